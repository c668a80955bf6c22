/** The default solvers. */
import { pipe } from 'fp-ts/lib/function.js'
import { gmres } from '../../methods/long/gmres.js'
import { relativeStep } from '../../nonlinear/criteria.js'
import { forcing } from '../../nonlinear/forcing.js'
import { anderson, innerSolver, lineSearch, newton, picard } from '../../nonlinear/solver.js'
import type { NonlinearSolver } from '../../nonlinear/solver.js'
import { direct } from '../../preconditioners/direct.js'
import { precondition, until } from '../../solver/combinators.js'
import { maxIterations, relativeResidual } from '../../solver/criteria.js'
import type { FlowProblem } from './problem.js'
import type { FlowSetup } from './settings.js'

/** What solves a steady flow, and what solves each time step. */
export interface FlowSolvers {
  readonly steady: NonlinearSolver
  readonly unsteady: NonlinearSolver
}

export const defaultSolvers = (setup: FlowSetup, _problem: FlowProblem): FlowSolvers => {
  const inner = pipe(gmres, precondition(direct()), until(maxIterations(30)))
  const outer = setup.linearisation === 'newton' ? lineSearch()(newton) : anderson()(picard)
  const to = (tolerance: number): NonlinearSolver =>
    pipe(
      outer,
      innerSolver(inner),
      forcing(1e-4),
      until(relativeResidual(tolerance), relativeStep(tolerance / 100)),
    )
  return { steady: setup.formulation.solver?.(to(1e-8)) ?? to(1e-8), unsteady: to(1e-4) }
}
