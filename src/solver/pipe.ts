import type { pipe as typedPipe } from 'fp-ts/lib/function.js'
import { isPreconditioner } from '../term/solver.js'

const adviceFor = (step: unknown): string => {
  if (isPreconditioner(step)) return ': a preconditioner goes inside precondition(…)'
  const isCriterion = typeof step === 'object' && step !== null && 'tests' in step
  return isCriterion ? ': a criterion goes inside until(…)' : ''
}

/** Passes a value through functions in turn: `pipe(a, f, g)` is `g(f(a))`. It has fp-ts's types. */
export const pipe: typeof typedPipe = (first: unknown, ...steps: unknown[]): never =>
  steps.reduce((value, step, k) => {
    if (typeof step === 'function') return step(value)
    throw new TypeError(`pipe's argument ${k + 2} is not a function${adviceFor(step)}`)
  }, first) as never
