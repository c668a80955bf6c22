/** Nonlinear solvers as values, and their combinators. A bad setting is reported by the solve. */
import { automatic } from '../solve/automatic.js'
import { amend } from '../solver/combinators.js'
import { criterionMonoid } from '../solver/criteria.js'
import { isSolver, type Criterion, type Solver } from '../term/solver.js'
import type { ForcingTerm } from './forcing.js'
import { LINE_SEARCHES, type LineSearch } from './line-search.js'

/** `newton` or `picard`, with everything that has been said about how to run it. */
export interface NonlinearSolver {
  readonly _tag: 'NonlinearSolver'
  readonly name: string
  /** The iteration limit, unless the criterion has one. */
  readonly patience: number
  readonly criterion: Criterion
  readonly inner: Solver
  readonly forcing?: ForcingTerm | undefined
  readonly lineSearch?: LineSearch | undefined
  readonly relaxation?: number | undefined
  readonly andersonDepth?: number | undefined
  readonly lag?: number | 'solve' | undefined
  readonly usesDifferences?: boolean | undefined
  /** What is wrong with the settings. A solve reports it as `invalid-input`. */
  readonly problem?: string | undefined
}

export type NonlinearCombinator = (solver: NonlinearSolver) => NonlinearSolver

/** Solves J d = −F(x) and moves to x + d, at most 50 times unless told otherwise. */
export const newton: NonlinearSolver = {
  _tag: 'NonlinearSolver',
  name: 'newton',
  patience: 50,
  criterion: criterionMonoid.empty,
  inner: automatic,
}

/** The same steps, for a linearisation with lagged coefficients. It allows 500 of them. */
export const picard: NonlinearSolver = { ...newton, name: 'picard', patience: 500 }

export const unless = (isValid: boolean, problem: string): string | undefined =>
  isValid ? undefined : problem

export const isWhole = (value: unknown, least: number): boolean =>
  Number.isInteger(value) && (value as number) >= least

/** The linear solver of each step. Its `maxIterations` is a cap: the step is taken as it stands. */
export const innerSolver =
  (inner: Solver): NonlinearCombinator =>
  (solver) =>
    isSolver(inner)
      ? amend(solver, { inner }, inner.problem)
      : amend(solver, {}, 'innerSolver takes a linear solver, such as gmres')

/** Shortens each step until it lowers ‖F‖. */
export const lineSearch =
  (kind: 'backtracking' | 'parabolic' = 'backtracking'): NonlinearCombinator =>
  (solver) =>
    Object.hasOwn(LINE_SEARCHES, kind)
      ? amend(solver, { lineSearch: LINE_SEARCHES[kind] })
      : amend(solver, {}, `lineSearch must be 'backtracking' or 'parabolic', but is ${kind}`)

export const relaxationProblem = (factor: number): string | undefined =>
  unless(factor > 0 && factor < 2, `relaxation must lie between 0 and 2, but is ${factor}`)

/** Multiplies each step by a factor. */
export const relaxation =
  (factor: number): NonlinearCombinator =>
  (solver) =>
    amend(solver, { relaxation: factor }, relaxationProblem(factor))

/** Anderson acceleration: combines each step with the last `depth` to make the next one least. */
export const anderson =
  (depth = 5): NonlinearCombinator =>
  (solver) =>
    amend(
      solver,
      { andersonDepth: depth },
      unless(isWhole(depth, 1), `anderson's depth must be a whole number, 1 or more, not ${depth}`),
    )

/**
 * Sets the inner solver's preconditioner up only at every so many linear solves, counted across
 * stages and time steps; with `Infinity`, once; with `'solve'`, once for each stage or time step.
 */
export const laggedPreconditioner =
  (lag: number | 'solve'): NonlinearCombinator =>
  (solver) =>
    amend(
      solver,
      { lag },
      unless(
        lag === 'solve' || lag === Infinity || isWhole(lag, 1),
        `laggedPreconditioner takes a whole number, 1 or more, Infinity or 'solve', not ${lag}`,
      ),
    )

/** Takes products with J from differences of F. The linearisation only feeds the preconditioner. */
export const finiteDifferences: NonlinearCombinator = (solver) =>
  amend(solver, { usesDifferences: true })
