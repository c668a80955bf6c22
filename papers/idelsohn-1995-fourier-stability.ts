import * as C from '../src/dense/complex.js'
import { boxMesh, bubble, divergence, grad, inner, P0, P1, P1Bubble, P2 } from '../src/fem.js'
import { plus, space, times, vectorOf, type Element, type Point } from '../src/fem.js'
import { fourierSymbol, infSup } from '../src/flow.js'
import { tiled, tileGrid } from '../src/flow/fourier/tiling.js'
import { langevin } from '../src/flow/transport/stabilisation.js'
import { add, adjoint, cg, compose, inverse, sub } from '../src/index.js'
import { brokenLinear, joined, linearOnSquares, nonconforming } from './element-pairs.js'
import { serendipity, threeBubbles } from './element-pairs.js'
import { above, below, recomputed, within, type Check, type Paper } from './paper.js'

const SQUARE = boxMesh({ cells: [1, 1] })
const TRIANGLES = boxMesh({ cells: [1, 1], split: 'rising' })

/** Spurious modes on m × m cells, with their wave vectors in units of π. */
type Modes = (m: number) => Point[]

/** "x,y x,y …" */
const at =
  (places: string): Modes =>
  () =>
    places ? places.split(' ').map((place) => place.split(',').map(Number)) : []

const NONE = at('')
const CHECKERBOARDS = at('1,0 0,1 1,1')

const bothAxes: Modes = (m) => {
  const steps = Array.from({ length: m }, (_, j) => (2 * (j + 1 - m / 2)) / m)
  return [...steps.map((k) => [k, 0]), ...steps.filter((k) => k !== 0).map((k) => [0, k])]
}

/** The paper has the checkerboards only; two more appear when 3 divides m. */
const linearModes: Modes = (m) => [...CHECKERBOARDS(m), ...[2 / 3, -2 / 3].map((k) => [k, k])]

/** The verdicts are the paper's. The values, for m = 12 and 24, are from a NumPy reconstruction. */
const PAIRS: readonly [string, Element, Element, Modes, number, number][] = [
  ['Q1/P0', P1, P0, at('1,1'), 0.311809, 0.159185],
  ['Q2/P1d', P2, linearOnSquares, NONE, 0.845154, 0.845154],
  ['Q2/Q1d', P2, brokenLinear, at('0,0'), 0.233703, 0.118818],
  ['Q2⁻/Q1d', serendipity, brokenLinear, bothAxes, 0.004983, 0.000614],
  ['Q2⁻/P1d', serendipity, linearOnSquares, at('1,0 0,1'), 0.138763, 0.069093],
  ['Q2⁻/P0', serendipity, P0, NONE, 0.940175, 0.940175],
  ['P1 non-conforming/P0', nonconforming, P0, NONE, 1, 1],
  ['P2/P1d', P2, brokenLinear, at('0,0 0,0'), 0.044665, 0.022317],
  ['P2/P0', P2, P0, NONE, 0.816497, 0.816497],
  ['P2+bubble/P1d', joined(P2, bubble), brokenLinear, NONE, 0.387298, 0.387298],
  ['P1/P1', P1, P1, linearModes, 0.116347, 0.071409],
  ['P1+bubble/P1', P1Bubble, P1, NONE, 0.387298, 0.387298],
  ['Q1/Q1', P1, P1, CHECKERBOARDS, 0.149349, 0.075357],
  ['Q1+bubble/Q1', P1Bubble, P1, at('1,1'), 0.392219, 0.211381],
  ['Q1+3/Q1', joined(P1, threeBubbles), P1, NONE, 0.518875, 0.518875],
  ['P2/P1', P2, P1, NONE, 0.946485, 0.944592],
  ['Q2/Q1', P2, P1, NONE, 0.953463, 0.953463],
  ['Q2⁻/Q1', serendipity, P1, NONE, 0.949778, 0.949778],
]

const tileOf = (pair: string) => (pair.startsWith('Q') ? SQUARE : TRIANGLES)

const modeCheck = (label: string, expected: readonly Point[], found: readonly Point[]): Check => {
  const listed = (waves: readonly Point[], unit: number): string =>
    String(waves.map((wave) => wave.map((k) => (k / unit).toFixed(6)).join(' ')).sort())
  return {
    label,
    paper: '',
    recomputed: expected.length,
    ours: found.length,
    rule: 'as many, at the same wave vectors',
    holds: listed(expected, 1) === listed(found, Math.PI),
  }
}

function* classification(): Iterable<Check> {
  for (const [pair, velocity, pressure, modes, ...values] of PAIRS) {
    const found = [12, 24].map((copies) =>
      infSup({ velocity, pressure, tile: tileOf(pair), copies }),
    )
    for (const [k, m] of [12, 24].entries()) {
      yield modeCheck(`${pair}, m = ${m}: spurious modes`, modes(m), found[k].spurious)
      const verdict = recomputed(within(1e-5, values[k], found[k].reducedConstant))
      yield { label: `${pair}, m = ${m}: √λ`, ...verdict }
    }
    const fall = found[0].reducedConstant / found[1].reducedConstant
    const isStable = modes === NONE
    yield {
      label: `${pair}: ${isStable ? 'change' : 'fall'} from 12 to 24`,
      ...(isStable ? below(0.005, Math.abs(fall - 1)) : above(1.6, fall)),
      paper: isStable ? 'stable' : 'unstable',
    }
  }
}

/** |p̂/f̂| of stabilised Q1/Q1 for waves along x, from the symbols, with h = ν = 1 and β = 0. */
const pressureResponse = (gamma: number, angles: readonly number[]): number[] => {
  const fields = space(SQUARE, { u: vectorOf(P1), p: P1, f: vectorOf(P1) })
  const block = tiled(fields, ({ u, p, f }, { u: v, p: q }) =>
    plus(
      inner(grad(u), grad(v)),
      times(q, divergence(u)),
      inner(f, v),
      times(gamma / 16, inner(plus(grad(p), f), grad(q))),
    ),
  )
  const toPressure = compose(block('p', 'u'), inverse(block('u', 'u'), cg))
  const S = add(compose(toPressure, adjoint(block('p', 'u'))), block('p', 'p'))
  const load = sub(block('p', 'f'), compose(toPressure, block('u', 'f')))
  const symbol = fourierSymbol(compose(inverse(S, cg), load), tileGrid(2))
  return angles.map((theta) => C.abs(symbol([theta, 0])[0][0]))
}

const closedResponse = (gamma: number, theta: number): number => {
  const [sine, half] = [Math.sin(theta), Math.sin(theta / 2) ** 2]
  return (sine * ((2 + Math.cos(theta)) / 3 + (gamma / 4) * half)) / (gamma * half ** 2 + sine ** 2)
}

function* stabilised(): Iterable<Check> {
  for (const [pair, value] of Object.entries({ 'Q1/Q1': 1.002335, 'P1/P1': 0.956183 })) {
    const found = infSup({ velocity: P1, pressure: P1, tile: tileOf(pair), pressureDiffusion: 0.1 })
    yield modeCheck(`${pair}, α = 0.1: spurious modes`, [], found.spurious)
    yield { label: `${pair}, α = 0.1: √λ`, ...recomputed(within(1e-5, value, found.constant)) }
  }
  const angles = Array.from({ length: 1000 }, (_, k) => (Math.PI * (k + 1)) / 1000)
  for (const gamma of [8, 1, 0.4, 0.08, 0.01]) {
    const response = pressureResponse(gamma, angles)
    const misfits = response.map((value, k) => Math.abs(value - closedResponse(gamma, angles[k])))
    yield {
      label: `γ = ${gamma}: |p̂/f̂| off the paper's formula`,
      ...below(1e-6, Math.max(...misfits)),
    }
    const peaks = response.filter((value, k) => value >= response[k - 1] && value > response[k + 1])
    yield {
      label: `γ = ${gamma}: further peaks`,
      ...recomputed(within(0, gamma < 0.4 ? 1 : 0, peaks.length)),
    }
    if (gamma >= 0.4) {
      const rises = response.slice(1).map((value, k) => value - response[k])
      yield { label: `γ = ${gamma}: largest rise with θ`, ...below(0, Math.max(...rises)) }
    }
    if (gamma === 0.01) yield { label: 'its height', ...recomputed(within(5e-4, 1.692, peaks[0])) }
  }
  const gammas = Array.from({ length: 241 }, (_, k) => {
    const s = 10 ** (k / 20 - 6)
    const xi = langevin(1 / (2 * s))
    return ((4 / 3) * xi * (xi + 6 * s)) / (1 + 12 * s * xi)
  })
  yield {
    label: "least γ of the authors' scheme",
    ...above(0.4, Math.min(...gammas)),
    paper: '> 0.4',
  }
}

export const paper: Paper = {
  citation:
    'Idelsohn, Storti and Nigro, Stability analysis of mixed finite element formulations with ' +
    'special mention of equal-order interpolations',
  tables: [
    { title: 'A. The 18 pairs on m × m periodic cells', checks: classification },
    { title: 'B. Stabilised equal-order pairs', checks: stabilised },
  ],
}
