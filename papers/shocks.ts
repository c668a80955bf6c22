/** What the papers on compressible flow share: two steady shocks, and values at a point. */
import { eigenvalues } from '../src/dense/eigen.js'
import { boxMesh, probe, sample, type Expression, type Mesh, type Point } from '../src/fem.js'
import { flatten } from '../src/fem/form/tensor.js'
import { compressibleFlow, type CompressibleFlow } from '../src/flow.js'
import type { CompressibleFlowSettings, CompressibleBoundary, GasState } from '../src/flow.js'
import type { FlowPoint } from '../src/flow/compressible/choices.js'
import { discretisationOf } from '../src/flow/compressible/flow.js'
import { flowPoint } from '../src/flow/compressible/point.js'
import { blockJacobi, gmres, innerSolver, maxIterations, newton, pipe } from '../src/index.js'
import { precondition, preconditionedResidual, restart, until } from '../src/index.js'
import type { NonlinearSolver } from '../src/index.js'
import { recomputed, within, withinPercent, type Check } from './paper.js'

export const turned = (degrees: number, [x, y]: Point): Point => {
  const [cosine, sine] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180))
  return [cosine * x - sine * y, sine * x + cosine * y]
}

export const OBLIQUE_STREAM = { density: 1, velocity: turned(-10, [1, 0]), pressure: 1 / 5.6 }
export const REGION_1 = { density: 1, velocity: [2.9, 0], pressure: 1 / 1.4 }
export const REGION_2 = { density: 1.69997, velocity: [2.61934, -0.50632], pressure: 1.52819 }

/** A box that the gas enters at the left and the top, with a wall below. */
export const channel = (left: GasState, top: GasState): CompressibleBoundary[] => [
  { on: 'left', inflow: left },
  { on: 'top', inflow: top },
  { on: 'bottom', wall: 'slip' },
  { on: 'right', outflow: {} },
]

/** Newton's method with GMRES, and the inverses of the nodal blocks on the left. */
export const blockGmres = (length: number, tolerance: number): NonlinearSolver =>
  innerSolver(
    pipe(
      gmres,
      restart(length),
      precondition(blockJacobi({ size: 4 }), 'left'),
      until(preconditionedResidual(tolerance), maxIterations(500)),
    ),
  )(newton)

/** The density at some points, interpolated between its values at the vertices. */
export const densities = (flow: CompressibleFlow, x: Float64Array, points: Point[]): number[] => {
  const { Y } = probe(flow.fields(x), points)
  return points.map((_, k) => flow.quantities({ Y: Y.map((part) => part[k]) }).rho as number)
}

/** n + 1 numbers from 0 to `end`. */
export const ticks = (n: number, end = 1): number[] =>
  Array.from({ length: n + 1 }, (_, k) => (end * k) / n)

/** Where a broken line first crosses a level. */
export const crossing = (x: readonly number[], y: readonly number[], level: number): number => {
  const k = y.findIndex((value) => value < level !== y[0] < level)
  return x[k - 1] + ((x[k] - x[k - 1]) * (level - y[k - 1])) / (y[k] - y[k - 1])
}

/** The entries of a quantity in a uniform stream, by default on one square. */
export const inStream = (
  initial: GasState,
  quantity: (point: FlowPoint) => Expression,
  settings: Partial<CompressibleFlowSettings> = {},
): number[] => {
  const mesh: Mesh = settings.mesh ?? boxMesh({ cells: [1, 1] })
  const boundaries = [{ on: [...mesh.boundaries.keys()], outflow: {} }]
  const all = { ...settings, mesh, boundaries, initial }
  const [{ model }, flow] = [discretisationOf(all), compressibleFlow(all)]
  const { fields } = sample(flow.fields(flow.start), ({ Y }, cell) => ({
    entries: flatten(quantity(flowPoint(model, cell, Y))),
  }))
  return (fields.entries as Float64Array[]).map(([first]) => first)
}

/** The real parts of the eigenvalues of a square matrix, in rising order. */
export const spectrumOf = (entries: readonly number[]): number[] => {
  const indices = ticks(Math.sqrt(entries.length) - 1).map((_, k) => k)
  const rows = indices.map((i) =>
    indices.map((j) => ({ re: entries[i * indices.length + j], im: 0 })),
  )
  return eigenvalues(rows)
    .map(({ re }) => re)
    .sort((a, b) => a - b)
}

/** A row for each of some recomputed values, to an absolute or a relative tolerance. */
export const agreeing = (
  label: string,
  expected: readonly number[],
  ours: readonly number[],
  tolerance: { readonly absolute: number } | { readonly percent: number },
): Check[] =>
  expected.map((value, k) => ({
    label: expected.length > 1 ? `${label}, ${k + 1}` : label,
    ...recomputed(
      'percent' in tolerance
        ? withinPercent(tolerance.percent, value, ours[k])
        : within(tolerance.absolute, value, ours[k]),
    ),
  }))
