import { randomStream } from '../src/dense/random.js'
import { boxMesh, minus, power, times, type Point } from '../src/fem.js'
import { convectionDiffusion, galerkin, sucpg, supg } from '../src/flow.js'
import type { ConvectionDiffusionSettings, TransportStabilisation } from '../src/flow.js'
import { langevin } from '../src/flow/transport/stabilisation.js'
import {
  centredParameters,
  centredScales,
  coordinate,
  midway,
} from '../src/flow/transport/sucpg.js'
import { orThrow } from '../src/index.js'
import { exactly, largestError } from './exactly.js'
import { above, below, recomputed, shown, within, withinPercent } from './paper.js'
import type { Check, Paper } from './paper.js'

const CELLS = 20

/** Not the paper's: u, c, α, γ, and the largest nodal errors of SUPG and of Galerkin's method. */
const CASES = {
  A1: [200, 2000, 0.30624174, 0.48269905, 0.01261, 0.5802],
  A2: [-200, 2000, -0.30624174, 0.48269905, 0.004011, 0.000397],
  A3: [-400, 800, -0.42301537, 0.12857448, 0.000822, 0.1086],
  A4: [-40, 4000, -0.06535509, 1.11716046, 0.1133, 0.06042],
  A5: [-40, 20000, -0.01578138, 1.7585059, 0.2877, 0.1897],
}

const solved = (settings: ConvectionDiffusionSettings): Float64Array =>
  orThrow(convectionDiffusion(settings).solve(exactly)).fields.values

/** −φ″ + u φ′ + c φ = 0, from φ = 0 to φ = 1. */
const onLine = (
  cells: number | number[],
  u: number,
  c: number,
  stabilisation: TransportStabilisation,
) =>
  solved({
    mesh: boxMesh({ cells: [cells] }),
    velocity: [u],
    diffusivity: 1,
    reaction: c,
    boundaries: [{ on: ['left', 'right'], value: ([x]) => x }],
    stabilisation,
  })

function* nodalExactness(): Iterable<Check> {
  for (const [name, [u, c, alpha, gamma, upwind, plain]] of Object.entries(CASES)) {
    const [fast, slow] = [1, -1].map((sign) => u / 2 + sign * Math.sqrt((u * u) / 4 + c))
    const exact = (x: number): number =>
      (Math.exp(fast * (x - 1)) - Math.exp(slow * x - fast)) / (1 - Math.exp(slow - fast))
    const errorOf = (scheme: TransportStabilisation): number =>
      largestError(onLine(CELLS, u, c, scheme), (k) => exact(k / CELLS))
    const ours = centredParameters(u / (2 * CELLS), c / CELLS ** 2)
    yield { label: `${name}: α`, ...recomputed(within(1e-8, alpha, ours[0])) }
    yield { label: `${name}: γ`, ...recomputed(within(1e-8, gamma, ours[1])) }
    yield { label: `${name}: nodal error, (SU+C)PG`, ...below(1e-12, errorOf(sucpg)), paper: 0 }
    yield { label: `${name}: SUPG`, ...recomputed(withinPercent(1, upwind, errorOf(supg()))) }
    yield { label: `${name}: Galerkin`, ...recomputed(withinPercent(1, plain, errorOf(galerkin))) }
  }
}

/** SUPG obeys the maximum principle for every r once 3α ≥ 1. */
const criticalPeclet = (): number => {
  let [low, high] = [1, 10]
  while (high - low > 1e-9) {
    const middle = (low + high) / 2
    if (1.5 * langevin(middle) < 1) low = middle
    else high = middle
  }
  return low
}

function* monotonicity(): Iterable<Check> {
  const random = randomStream(1)
  const onMap = (): number => 0.2 * 50 ** random()
  const trials = Array.from({ length: 300 }, () => ({
    lines: Array.from({ length: CELLS + 1 }, (_, j) =>
      j % CELLS === 0 ? j / CELLS : (j + 0.95 * (random() - 0.5)) / CELLS,
    ),
    u: (random() < 0.5 ? -2 : 2) * CELLS * onMap(),
    c: CELLS ** 2 * onMap(),
  }))
  const worstFall = (scheme: TransportStabilisation, count: number): number =>
    Math.max(
      ...trials.slice(0, count).flatMap(({ lines, u, c }) => {
        const values = onLine(lines, u, c, scheme)
        return Array.from(values.subarray(1), (value, k) => values[k] - value)
      }),
    )
  yield { label: 'largest fall, (SU+C)PG, 300 meshes', ...below(1e-12, worstFall(sucpg, 300)) }
  yield { label: 'largest fall, SUPG, the first 30', ...above(1e-12, worstFall(supg(), 30)) }
  yield { label: "SUPG's critical Péclet number", ...within(5e-5, 2.9515, criticalPeclet()) }
}

/** The paper's 2D weight with no flow: w − γ (1 − ξ²)(1 − η²)/16. */
const printedBubble: TransportStabilisation = (terms) => {
  const { cell, v, residual } = terms
  const [, gamma] = centredScales(terms)
  const bubble = [0, 1].map((axis) => minus(1, power(coordinate(cell, axis), 2)))
  const sumOverNodes = times(4, midway(cell, midway(cell, v, 0), 1))
  return times(-1 / 16, gamma, ...bubble, sumOverNodes, residual)
}

function* inTwoDimensions(): Iterable<Check> {
  const mesh = boxMesh({ cells: [CELLS, CELLS] })
  const pointOf = (k: number): Point => [mesh.points[2 * k], mesh.points[2 * k + 1]]
  const reacting = (stabilisation: TransportStabilisation): Float64Array =>
    solved({
      mesh,
      diffusivity: 1e-8,
      reaction: 1,
      source: 1,
      boundaries: [
        { on: ['left', 'bottom'], value: 1 },
        { on: ['right', 'top'], value: 0 },
      ],
      stabilisation,
    })
  const ours = reacting(sucpg)
  const inside = ours.filter((_, k) => pointOf(k).every((x) => x > 0 && x < 1))
  const [, gamma] = centredParameters(0, 2.5e5)
  yield { label: 'reaction: γ', ...recomputed(within(1e-6, 1.999952, gamma)) }
  yield { label: 'tensor-product weights: max φ − 1', ...below(1e-9, Math.max(...ours) - 1) }
  yield { label: 'tensor-product weights: least inside', ...above(0.9999, Math.min(...inside)) }
  for (const [name, scheme, peak] of [
    ['Galerkin', galerkin, 1.6077],
    ["the paper's bubble", printedBubble, 1.4743],
  ] as const) {
    yield {
      label: `${name}: max φ`,
      ...recomputed(within(1e-3, peak, Math.max(...reacting(scheme)))),
    }
  }
  for (const [name, stabilisation] of Object.entries({ '(SU+C)PG': sucpg, SUPG: supg() })) {
    const values = solved({
      mesh,
      velocity: ([, y]) => [y * y, 0],
      diffusivity: 1e-8,
      reaction: 5,
      boundaries: [{ on: 'left', value: 1 }],
      stabilisation,
    })
    yield { label: `shear flow, ${name}: least φ`, ...shown('', Math.min(...values)) }
  }
}

export const paper: Paper = {
  citation:
    'Idelsohn, Nigro, Storti and Buscaglia, A Petrov-Galerkin formulation for ' +
    'advection-reaction-diffusion problems',
  tables: [
    { title: 'A. Nodal exactness on 20 equal cells', checks: nodalExactness },
    { title: 'A. Monotone solutions on random meshes', checks: monotonicity },
    { title: 'B. Reaction on 20 × 20 cells', checks: inTwoDimensions },
  ],
}
