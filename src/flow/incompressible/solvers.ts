/** The default solvers: complete factors where they are cheap, kept for some steps. */
import { flow, identity, pipe } from 'fp-ts/lib/function.js'
import { gmres } from '../../methods/long/gmres.js'
import { relativeStep } from '../../nonlinear/criteria.js'
import { forcing } from '../../nonlinear/forcing.js'
import { anderson, innerSolver, laggedPreconditioner, lineSearch } from '../../nonlinear/solver.js'
import { newton, picard } from '../../nonlinear/solver.js'
import type { NonlinearCombinator, NonlinearSolver } from '../../nonlinear/solver.js'
import { lengthOf } from '../../nonlinear/vectors.js'
import { blockJacobi, direct, ilu } from '../../preconditioners/index.js'
import { automatic } from '../../solve/automatic.js'
import { precondition, restart, until } from '../../solver/combinators.js'
import { maxIterations, relativeResidual, stagnation } from '../../solver/criteria.js'
import { orElse } from '../../solver/strategy.js'
import type { Preconditioner, Solver } from '../../term/solver.js'
import { blockPreconditionerOf } from './block-preconditioner.js'
import type { FlowProblem } from './problem.js'
import type { FlowSetup } from './settings.js'

/** What solves a steady flow, and what solves each time step. */
export interface FlowSolvers {
  readonly steady: NonlinearSolver
  readonly unsteady: NonlinearSolver
}

/** The most unknowns to factor: in 2D; in 3D with equal orders, where ILU does well; and in 3D. */
const MOST_FACTORED = { plane: 400_000, equalOrder: 3000, mixed: 20_000 }

/** How many linear solves share one factorisation. */
const LAG = { steady: 5, unsteady: 12 }

const gmresWith = (M: Preconditioner): Solver => pipe(gmres, restart(45), precondition(M))

const linearSteps = (
  setup: FlowSetup,
  { space }: FlowProblem,
  regime: keyof FlowSolvers,
): NonlinearCombinator => {
  const { mesh, formulation, convection, viscosity, storage = 'assembled' } = setup
  const isEqualOrder = formulation.velocity === formulation.pressure
  const isLinear = !convection && typeof viscosity === 'number'
  const isPicard = setup.linearisation === 'picard' && !isLinear
  // Picard's steps gain little each, so a close linear solve would be wasted on them.
  const loosely = forcing(isLinear && regime === 'steady' ? 1e-8 : isPicard ? 0.02 : 1e-3)

  if (storage !== 'assembled' && isEqualOrder) {
    const inner = gmresWith(blockJacobi({ size: mesh.dimension + 1 }))
    return flow(innerSolver(until(maxIterations(450))(inner)), loosely)
  }
  const most = MOST_FACTORED[mesh.dimension === 2 ? 'plane' : isEqualOrder ? 'equalOrder' : 'mixed']
  if (space.size <= most || formulation.eliminatedPressure) {
    const lags = !formulation.eliminatedPressure && (isPicard || regime === 'unsteady')
    const inner = until(maxIterations(30))(gmresWith(direct()))
    return flow(innerSolver(inner), loosely, lags ? laggedPreconditioner(LAG[regime]) : identity)
  }
  const isStokes = isLinear && regime === 'steady' && !setup.rotation && !setup.resistance
  const M = isEqualOrder && !isStokes ? ilu() : blockPreconditionerOf(setup, space)
  return flow(
    innerSolver(pipe(gmresWith(M), until(stagnation(135, 0.5)), orElse(automatic))),
    loosely,
  )
}

export const defaultSolvers = (setup: FlowSetup, problem: FlowProblem): FlowSolvers => {
  // The pressure has other units, and may be large where the velocity is still wrong.
  const norm = (x: Float64Array): number => {
    const velocities = x.slice()
    const { algebraic = [] } = problem
    for (let k = 0; k < algebraic.length; k++) velocities[algebraic[k]] = 0
    return lengthOf(velocities)
  }
  const solverFor = (regime: keyof FlowSolvers, residual: number, step: number): NonlinearSolver =>
    pipe(
      setup.linearisation === 'newton' ? lineSearch()(newton) : anderson()(picard),
      linearSteps(setup, problem, regime),
      until(relativeResidual(residual), relativeStep(step, { norm })),
      setup.formulation.solver ?? identity,
    )
  return { steady: solverFor('steady', 1e-8, 1e-9), unsteady: solverFor('unsteady', 1e-4, 1e-6) }
}
