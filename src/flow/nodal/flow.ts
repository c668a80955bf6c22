/** Incompressible flow with no loop over the cells after its set-up. */
import type { Operator } from '../../term/operator.js'
import { driversOf, type FlowDrivers } from '../incompressible/drivers.js'
import type { FlowProblem } from '../incompressible/problem.js'
import { settlingSolvers } from '../settling.js'
import { CONSISTENT, type Placement } from './algebra.js'
import { nodalIntegrals } from './integrals.js'
import { nodalProblem } from './problem.js'
import { nodalSetupOf, type NodalFlowSettings } from './settings.js'

/** A flow that can solve itself, and a problem for the nonlinear solvers and the time steppers. */
export interface NodalFlow extends FlowProblem, FlowDrivers {
  /**
   * The steady Picard matrix at x, for unit density and with no essential condition imposed, as a
   * lazy sum of diagonal · stored matrix · diagonal.
   */
  readonly matrix: (x: Float64Array) => Operator
}

/** The method, or a variant that takes its coefficients elsewhere. */
export const placedFlow = (settings: NodalFlowSettings, place: Placement): NodalFlow => {
  const setup = nodalSetupOf('nodalFlow', settings)
  const integrals = nodalIntegrals(setup.mesh, setup.formulation.velocity)
  const problem = nodalProblem(setup, integrals, place)()
  return { ...problem, ...driversOf(setup, problem, settlingSolvers(setup, problem)) }
}

/**
 * Algebraic sub-grid scales, with each matrix made of nodal coefficients and of integrals that are
 * computed once. Bad settings, and a net inflow, throw at once.
 */
export const nodalFlow = (settings: NodalFlowSettings): NodalFlow =>
  placedFlow(settings, CONSISTENT)
