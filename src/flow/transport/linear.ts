/** A linear problem with the solver that suits it. */
import * as E from 'fp-ts/lib/Either.js'
import { requireKeys } from '../../fem/mesh/arguments.js'
import type { WeakProblem } from '../../fem/problem.js'
import { solveLinear, type LinearSolution } from '../../fem/solve-linear.js'
import type { Elements } from '../../fem/space/space.js'
import { attempt, type Problem } from '../../solve/evaluate.js'
import type { Failure } from '../../solve/result.js'
import type { SolveOptions } from '../../solve/solve.js'
import type { Solver } from '../../term/solver.js'

const KEYS = ['solver', 'onIteration', 'signal', 'backend', 'threads'] as const

/** Another solver, and the options of its run. */
export type LinearOptions = Pick<
  SolveOptions<Float64Array> & { readonly solver?: Solver | undefined },
  (typeof KEYS)[number]
>

type Outcome<Answer> = E.Either<Problem | Failure<Float64Array>, Answer>

/** The way to the steady solution. */
export interface LinearDriver<Answer> {
  /** The default solver. */
  readonly solver: Solver
  readonly solve: (options?: LinearOptions) => Outcome<Answer>
}

export const driverOf = <Answer>(
  usual: Solver,
  run: (solver: Solver, options: SolveOptions<Float64Array>) => Outcome<Answer>,
): LinearDriver<Answer> => ({
  solver: usual,
  solve: (options = {}) => {
    const refusal = attempt(() => requireKeys('solve', options, KEYS))
    if (E.isLeft(refusal)) return refusal
    const { solver = usual, ...rest } = options
    return run(solver, rest)
  },
})

/** A weak problem that one linear solve answers. */
export type LinearProblem<S extends Elements> = WeakProblem<S> & LinearDriver<LinearSolution<S>>

export const solvedBy = <S extends Elements>(
  problem: WeakProblem<S>,
  usual: Solver,
): LinearProblem<S> => ({
  ...problem,
  ...driverOf(usual, (solver, options) => solveLinear(problem, solver, options)),
})
