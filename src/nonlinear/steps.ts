/** A solve as users watch it. */
import * as E from 'fp-ts/lib/Either.js'
import type { Problem } from '../solve/evaluate.js'
import { Iteration } from './iteration.js'
import type { NonlinearProblem } from './problem.js'
import type { NonlinearResult, NonlinearStep } from './result.js'
import type { NonlinearSolver } from './solver.js'
import { NO_WORK, type Workspace } from './workspace.js'

/** The result of a solve that could not start. */
export const refusal = (problem: Problem, x: Float64Array): NonlinearResult =>
  E.left({
    ...problem,
    ...NO_WORK,
    ...{ x, iterations: 0, residual: Infinity, relativeResidual: Infinity },
    ...{ history: [], records: [] },
  })

/** Yields each iteration, numbered over the workspace's whole life, and returns the result. */
export function* stepsOf(
  problem: NonlinearProblem,
  start: Float64Array,
  solver: NonlinearSolver,
  workspace: Workspace,
  parameter?: number,
): Generator<NonlinearStep, NonlinearResult, void> {
  workspace.begin()
  const run = new Iteration(problem, start, solver, workspace)
  for (let made = 0; !run.result; made++) {
    run.advance()
    if (run.records.length === made) continue
    yield {
      iteration: workspace.account.counts.iterations,
      x: run.point.x.slice(),
      residual: run.history[made + 1],
      record: run.records[made],
      parameter,
    }
  }
  return run.result
}
