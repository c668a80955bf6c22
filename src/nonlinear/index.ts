export { continuation, type Continuation, type ContinuationSettings } from './continuation.js'
export { allOf, passes, relativeStep } from './criteria.js'
export { forcing, type ForcingSettings } from './forcing.js'
export type { Linearisation, NonlinearProblem, SegregatedField } from './problem.js'
export { pseudoTime, type PseudoTimeSettings } from './pseudo-time.js'
export type {
  NonlinearFailure,
  NonlinearResult,
  NonlinearSolution,
  NonlinearStep,
} from './result.js'
export { segregated } from './segregated.js'
export { nonlinearIterates, solveNonlinear, type NonlinearOptions } from './solve.js'
export {
  anderson,
  finiteDifferences,
  innerSolver,
  laggedPreconditioner,
  lineSearch,
  newton,
  picard,
  relaxation,
  type NonlinearSolver,
} from './solver.js'
