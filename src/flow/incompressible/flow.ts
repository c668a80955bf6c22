/** Incompressible flow, from its settings to its solvers. */
import type { FieldSplitSettings } from '../../preconditioners/field-split.js'
import type { Operator } from '../../term/operator.js'
import type { Preconditioner } from '../../term/solver.js'
import { blockPreconditionerOf } from './block-preconditioner.js'
import { driversOf, type FlowDrivers } from './drivers.js'
import { flowProblem, type FlowProblem } from './problem.js'
import { setupOf, type IncompressibleFlowSettings } from './settings.js'
import { defaultSolvers } from './solvers.js'
import { subgridScales } from './subgrid-scales.js'

/** A flow that can solve itself, and a problem for the nonlinear solvers and the time steppers. */
export interface IncompressibleFlow extends FlowProblem, FlowDrivers {
  /** The matrix of creeping flow at the reference viscosity, to precondition with. */
  readonly stokesMatrix: () => Operator
  /** A `fieldSplit` for slow flow: multigrid on the velocity, and the pressure mass matrix. */
  readonly blockPreconditioner: (settings?: FieldSplitSettings) => Preconditioner
}

/** The flow of an incompressible fluid. Bad settings, and a net inflow, throw at once. */
export const incompressibleFlow = (settings: IncompressibleFlowSettings): IncompressibleFlow => {
  const setup = setupOf('incompressibleFlow', settings, subgridScales())
  const problem = flowProblem(setup)
  return {
    ...problem,
    ...driversOf(setup, problem, defaultSolvers(setup, problem)),
    stokesMatrix: () =>
      problem.given({ inertia: 0, newtonian: 1 }).linearise(problem.start()).jacobian,
    blockPreconditioner: (split) => blockPreconditionerOf(setup, problem.space, split),
  }
}
