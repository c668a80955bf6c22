/** The ways to run a nonlinear solver. */
import * as E from 'fp-ts/lib/Either.js'
import { attempt } from '../solve/evaluate.js'
import { together } from '../term/ranks.js'
import { continued, type Continuation } from './continuation.js'
import type { NonlinearProblem } from './problem.js'
import { reportOf, type NonlinearResult, type NonlinearStep } from './result.js'
import { newton, type NonlinearSolver } from './solver.js'
import { refusal, stepsOf } from './steps.js'
import { realCopy } from './vectors.js'
import { Workspace, type WorkOptions } from './workspace.js'

/** What belongs to one call. */
export interface NonlinearOptions extends WorkOptions {
  /** Called once after each iteration. */
  readonly onIteration?: ((step: NonlinearStep) => void) | undefined
}

type Subject = NonlinearProblem | Continuation

const isContinuation = (subject: Subject): subject is Continuation =>
  (subject as Partial<Continuation> | undefined)?._tag === 'Continuation'

function* run(
  subject: Subject,
  x0: ArrayLike<number>,
  solver: NonlinearSolver,
  options: NonlinearOptions,
): Generator<NonlinearStep, NonlinearResult, void> {
  const start = attempt(() => together(options.part?.ranks, () => realCopy('x0', x0)))
  if (E.isLeft(start)) return refusal(start.left, new Float64Array(0))
  const workspace = new Workspace(options)
  try {
    const steps = isContinuation(subject)
      ? continued(subject, start.right, solver, workspace)
      : stepsOf(subject, start.right, solver, workspace)
    for (let next = steps.next(); ; next = steps.next()) {
      if (next.done) return next.value
      options.onIteration?.(next.value)
      yield next.value
    }
  } finally {
    workspace.dispose()
  }
}

/** Solves F(x) = 0 from x0. */
export const solveNonlinear = (
  problem: NonlinearProblem | Continuation,
  x0: ArrayLike<number>,
  solver: NonlinearSolver = newton,
  options: NonlinearOptions = {},
): NonlinearResult => {
  const steps = run(problem, x0, solver, options)
  for (let next = steps.next(); ; next = steps.next()) if (next.done) return next.value
}

/** The iterations, computed as they are asked for, and then one more step with the `result`. */
export const nonlinearIterates = (
  problem: NonlinearProblem | Continuation,
  x0: ArrayLike<number>,
  solver: NonlinearSolver = newton,
  options: NonlinearOptions = {},
): Iterable<NonlinearStep> => ({
  *[Symbol.iterator]() {
    const result = yield* run(problem, x0, solver, options)
    const { iterations, x, residual } = reportOf(result)
    yield { iteration: iterations, x: x.slice(), residual, result }
  },
})
