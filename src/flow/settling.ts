/**
 * Default solvers that end when each field has settled. Where equations differ in their units, or
 * in their viscosity by many orders, one of them can hide the others' residuals.
 */
import { extentOf } from '../fem/mesh/geometry.js'
import { unknownsOf } from '../fem/space/fields.js'
import { allOf, relativeStep } from '../nonlinear/criteria.js'
import type { NonlinearSolver } from '../nonlinear/solver.js'
import { lengthOf } from '../nonlinear/vectors.js'
import { until } from '../solver/combinators.js'
import { relativeResidual } from '../solver/criteria.js'
import type { FlowProblem } from './incompressible/problem.js'
import type { FlowSetup } from './incompressible/settings.js'
import { defaultSolvers, type FlowSolvers } from './incompressible/solvers.js'

/** A flow slower than this share of what its pressure could drive is as good as at rest. */
const AT_REST = 1e-7

/** A residual that has fallen this far is rounding error. */
const ROUNDING = 1e-14

/** `scalarIn` picks a further field from x. */
export const settlingSolvers = (
  setup: FlowSetup,
  flow: FlowProblem,
  scalarIn?: (x: Float64Array) => Float64Array,
): FlowSolvers => {
  const { mesh, viscosity } = setup
  const [from, to] = extentOf(mesh)
  const width = Math.min(...to.map((end, axis) => end - from[axis]))
  const mobility = width / (typeof viscosity === 'number' ? viscosity : viscosity.reference)
  const [speed, pressure] = (['u', 'p'] as const).map((name) => {
    const places = unknownsOf(flow.space, name)
    return (x: Float64Array): number => Math.sqrt(places.reduce((sum, k) => sum + x[k] * x[k], 0))
  })
  const norms = [(x: Float64Array): number => speed(x) + AT_REST * mobility * pressure(x)]
  if (scalarIn) norms.push((x) => lengthOf(scalarIn(x)))

  const settling = (usual: NonlinearSolver, tolerance: number): NonlinearSolver =>
    until(
      allOf(...norms.map((norm) => relativeStep(tolerance, { norm }))),
      relativeResidual(ROUNDING),
    )({ ...usual, criterion: { tests: [] } })
  // No matrix here is that of Stokes flow, and a sweep has no direction for a line search.
  const linearisation = scalarIn ? 'picard' : setup.linearisation
  const usual = defaultSolvers({ ...setup, convection: true, linearisation }, flow)
  return { steady: settling(usual.steady, 1e-7), unsteady: settling(usual.unsteady, 1e-4) }
}
