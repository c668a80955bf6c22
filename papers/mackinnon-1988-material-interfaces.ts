import { boxMesh, type Point } from '../src/fem.js'
import { layeredDiffusion, type LayeredDiffusionSettings } from '../src/flow.js'
import { orThrow, solve, stencil } from '../src/index.js'
import { exactly, largestError } from './exactly.js'
import { below, between, recomputed, within, withinPercent } from './paper.js'
import type { Check, Paper } from './paper.js'

type Data = Omit<LayeredDiffusionSettings, 'mesh'>

/** With u = 0 at both ends. */
const onLine = (cells: number | number[], data: Data) => {
  const boundaries = [{ on: ['left', 'right'], value: 0 }]
  const problem = layeredDiffusion({ mesh: boxMesh({ cells: [cells] }), boundaries, ...data })
  const { mesh, fields } = orThrow(problem.solve(exactly)).snapshot
  const near = (x: number): number => mesh.points.findIndex((at) => Math.abs(at - x) < 1e-12)
  return { x: mesh.points, u: fields.u, flux: fields.flux[0], near }
}

/** Problem 1: f = 1, and k jumps from k1 to k2 at xb. */
const problemOne = (cells: number, xb: number, k1: number, k2: number) => {
  const s0 = -(xb ** 2 / k1 + (1 - xb ** 2) / k2) / (2 * (xb / k1 + (1 - xb) / k2))
  const exact = (x: number): number =>
    x < xb ? -(s0 * x + x ** 2 / 2) / k1 : (s0 * (1 - x) + (1 - x ** 2) / 2) / k2
  const withError = (data: Data) => {
    const found = onLine(cells, { source: 1, ...data })
    return { ...found, error: largestError(found.u, (k) => exact(found.x[k])) }
  }
  // The usual schemes make the cut cell a layer of its own, with a mean of k.
  const cut = Math.floor(xb * cells)
  const share = xb * cells - cut
  const averaged = (mean: number) => {
    const interfaces = [cut / cells, (cut + 1) / cells]
    const { u, error } = withError({ interfaces, diffusivity: [k1, mean, k2] })
    return { error, flux: mean * cells * (u[cut] - u[cut + 1]) }
  }
  return {
    corrected: withError({ interfaces: [xb], diffusivity: [k1, k2] }),
    harmonic: averaged(1 / (share / k1 + (1 - share) / k2)),
    arithmetic: averaged(share * k1 + (1 - share) * k2),
  }
}

/** Cells, and the plain flux in the paper; then, recomputed, that flux and two nodal errors. */
const PLAIN = [
  [3, 0.181818, 0.181818, 7.576e-2, 9.832e-2],
  [7, 0.200372, 0.200371, 1.789e-2, 7.292e-2],
  [11, 0.202854, 0.202855, 7.684e-3, 5.207e-2],
  [15, 0.203971, 0.203636, 4.242e-3, 4.015e-2],
]

function* condensation(): Iterable<Check> {
  for (const [cells, paper, flux, harmonicError, arithmeticError] of PLAIN) {
    const { corrected, harmonic, arithmetic } = problemOne(cells, 0.5, 0.1, 1)
    const [h, ours] = [`h = 1/${cells}`, corrected.flux[corrected.near(0.5)]]
    yield { label: `${h}, corrected: nodal error`, ...below(1e-12, corrected.error) }
    yield { label: `${h}, corrected: flux`, ...recomputed(within(1e-12, 9 / 44, ours)) }
    yield { label: `${h}, harmonic: flux`, ...recomputed(within(1e-6, flux, harmonic.flux)), paper }
    for (const [name, expected, { error }] of [
      ['harmonic', harmonicError, harmonic],
      ['arithmetic', arithmeticError, arithmetic],
    ] as const) {
      yield {
        label: `${h}, ${name}: nodal error`,
        ...recomputed(withinPercent(0.05, expected, error)),
      }
    }
  }
  const { corrected, harmonic } = problemOne(10, 0.37, 0.1, 10)
  yield { label: 'jump at 0.37, corrected: nodal error', ...below(1e-12, corrected.error) }
  yield { label: 'jump at 0.37, harmonic', ...recomputed(within(1e-6, 8.287e-3, harmonic.error)) }

  const data = {
    interfaces: [0.37],
    diffusivity: [0.1, 10],
    reaction: 5,
    source: ([x]: Point) => 1 + x,
  }
  const condensed = onLine(10, data)
  const withNode = onLine([...condensed.x], data)
  const gap = largestError(condensed.u, (k) => withNode.u[k])
  yield { label: 'b = 5: off the solve with a real node', ...below(1e-12, gap) }
  yield { label: 'b = 5: u(0.3)', ...recomputed(within(1e-10, 0.1014047436, condensed.u[3])) }
}

/** Cells; errors at 0.5, 0 and 1, and uncorrected at 0.5; what the paper prints for the first two. */
const FLUX_ERRORS = [
  [4, 0.01018, 0.009541, 0.012112, 0.0656, 0.01018, 0.009541],
  [8, 0.002549, 0.002388, 0.003034, 0.0303, 0.002549, 0.002388],
  [16, 0.000638, 0.000597, 0.000759, 0.0145, 0.000638, 0.000599],
]

function* fluxRecovery(): Iterable<Check> {
  const exact = (x: number): number => Math.cosh(x) / Math.sinh(1) - 1
  for (const [cells, middle, left, right, plain, ...printed] of FLUX_ERRORS) {
    const { u, flux, near } = onLine(cells, { diffusivity: [1], reaction: 1, source: ([x]) => x })
    for (const [k, x] of [0.5, 0, 1].entries()) {
      const verdict = within(1e-6, [middle, left, right][k], Math.abs(flux[near(x)] - exact(x)))
      yield {
        label: `h = 1/${cells}: at x = ${x}`,
        ...recomputed(verdict),
        paper: printed[k] ?? '',
      }
    }
    const error = Math.abs(cells * (u[cells / 2] - u[cells / 2 + 1]) - exact(0.5))
    yield {
      label: `h = 1/${cells}: uncorrected, at 0.5`,
      ...recomputed(within(5e-5, plain, error)),
    }
  }
}

const RATIO = 10
const heated = (x: number): number => 400 * x * (1 - x)

/** Problem 3 by its sine series, with k = 1 below y = ½ and `RATIO` above. */
const series = (x: number, y: number): { u: number; flux: number } => {
  const reflection = (1 - RATIO) / (1 + RATIO)
  let [u, flux] = [0, 0]
  for (let n = 1; n < (y === 0 ? 20000 : 20 / y); n += 2) {
    const w = n * Math.PI
    const decay = (distance: number): number => Math.exp(-w * distance)
    const echo = (reflection - decay(1)) / (1 - reflection * decay(1))
    const size = ((3200 / w ** 3) * Math.sin(w * x)) / (1 + echo * decay(1))
    const above = ((1 + echo) * (decay(y) - decay(2 - y))) / (1 - decay(1))
    u += size * (y < 0.5 ? decay(y) + echo * decay(1 - y) : above)
    flux += size * w * (1 - echo * decay(1))
  }
  return { u, flux }
}

const onSquare = (cells: number) => {
  const problem = layeredDiffusion({
    mesh: boxMesh({ cells: [cells, cells] }),
    axis: 1,
    interfaces: [0.5],
    diffusivity: [1, RATIO],
    boundaries: [{ on: () => true, value: ([x, y]) => (y === 0 ? heated(x) : 0) }],
  })
  return orThrow(problem.solve(exactly))
}

/** The inner values from the five-point scheme with the arithmetic mean on the cut links. */
const arithmeticLinks = (cells: number): Float64Array => {
  const side = cells - 1
  const k = (row: number): number => [1, (1 + RATIO) / 2, RATIO][1 + Math.sign(2 * row - cells)]
  const rows = Array.from({ length: side * side }, (_, node) => 1 + Math.floor(node / side))
  const coefficients = rows.flatMap((row) => {
    const links = [k(row), k(row), k(row - 0.5), k(row + 0.5)]
    return [links.reduce((a, b) => a + b), ...links.map((link) => -link)]
  })
  const offsets = [0, -1, 1, 0, 0].map((step, n) => [step, [0, 0, 0, -1, 1][n]])
  const load = rows.map((row, node) => (row === 1 ? heated((node + 1) / cells) : 0))
  return orThrow(
    solve(stencil({ grid: [side, side], offsets, coefficients }), load, exactly.solver),
  ).x
}

function* inTwoDimensions(): Iterable<Check> {
  for (const [cells, harmonic, arithmetic] of [
    [15, 0.0846, 2.7],
    [31, 0.0209, 1.34],
    [63, 0.00521, 0.67],
  ]) {
    const side = cells - 1
    const exact = (k: number): number =>
      series((1 + (k % side)) / cells, (1 + Math.floor(k / side)) / cells).u
    const [ours, rival] = [onSquare(cells).x, arithmeticLinks(cells)].map((u) =>
      largestError(u, exact),
    )
    yield {
      label: `h = 1/${cells}: nodal error`,
      ...recomputed(withinPercent(0.5, harmonic, ours)),
    }
    yield {
      label: `h = 1/${cells}: arithmetic links`,
      ...recomputed(withinPercent(0.5, arithmetic, rival)),
    }
  }
  const errors = []
  for (const [cells, paper, expected] of [
    [4, 5.98, 15.5],
    [8, 1.15, 3.53],
    [12, 0.505, 1.54],
  ]) {
    const error = Math.abs(onSquare(cells).snapshot.fields.flux[1][cells / 2] - series(0.5, 0).flux)
    errors.push(error)
    const verdict = { ...recomputed(withinPercent(0.5, expected, error)), paper }
    yield { label: `h = 1/${cells}: flux error at (0.5, 0)`, ...verdict }
  }
  const order = Math.log(errors[1] / errors[2]) / Math.log(1.5)
  yield { label: 'its order', ...between(1.9, 2.1, order), paper: 2 }
}

export const paper: Paper = {
  citation:
    'MacKinnon and Carey, Analysis of material interface discontinuities and superconvergent ' +
    'fluxes in finite difference theory',
  tables: [
    {
      title: "A. Condensation (the paper's flux for h = 1/15 is a misprint)",
      checks: condensation,
    },
    { title: 'B. Errors in the flux (the paper labels x = 0 as x = 1)', checks: fluxRecovery },
    {
      title: 'Two layers in a square (the paper does not give its layout)',
      checks: inTwoDimensions,
    },
  ],
}
