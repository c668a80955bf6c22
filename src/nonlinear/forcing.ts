/**
 * How exactly each step of an inexact Newton method is solved: ‖F + J d‖ ≤ η ‖F‖.
 *
 * Eisenstat and Walker, "Choosing the forcing terms in an inexact Newton method", SIAM J. Sci.
 * Comput. 17 (1996), choice 2; Kelley, "Iterative Methods for Linear and Nonlinear Equations"
 * (SIAM, 1995); Papadrakakis, "Solving Large-Scale Problems in Mechanics" (Wiley, 1993).
 */
import { amend } from '../solver/combinators.js'
import { unless, type NonlinearCombinator } from './solver.js'

/** η from the norms of F so far, of which the last is the current one, and from the last η. */
export type ForcingTerm = (history: readonly number[], previous: number | undefined) => number

const GAMMA = 0.9

const eisenstatWalker: ForcingTerm = (history) => {
  if (history.length < 2) return 1
  const ratio = history[history.length - 1] / history[history.length - 2]
  return GAMMA * ratio * ratio
}

const RULES = {
  papadrakakis: (history) => Math.sqrt(history[history.length - 1] / history[0]),
  'eisenstat-walker': eisenstatWalker,
  kelley: (history, previous = 0) => {
    const safeguard = GAMMA * previous * previous
    return Math.max(eisenstatWalker(history, previous), safeguard > 0.1 ? safeguard : 0)
  },
} satisfies Record<string, ForcingTerm>

/** The bounds of an adaptive forcing term. */
export interface ForcingSettings {
  /** Default 0.9999. It is also the first. */
  readonly largest?: number | undefined
  /** Default 1e-8. */
  readonly least?: number | undefined
}

/** The relative tolerance of each linear solve, fixed or adaptive. It replaces the inner goals. */
export const forcing =
  (
    term: number | 'papadrakakis' | 'kelley' | 'eisenstat-walker',
    { largest = 0.9999, least = Math.min(1e-8, largest) }: ForcingSettings = {},
  ): NonlinearCombinator =>
  (solver) => {
    if (typeof term === 'number') {
      const problem = `a forcing term must lie between 0 and 1, but is ${term}`
      return amend(solver, { forcing: () => term }, unless(term > 0 && term < 1, problem))
    }
    if (!Object.hasOwn(RULES, term)) {
      const names = Object.keys(RULES).join(', ')
      return amend(solver, {}, `forcing takes a number or one of ${names}, but not ${term}`)
    }
    const bounded: ForcingTerm = (history, previous) =>
      Math.max(least, Math.min(largest, RULES[term](history, previous)))
    const problem = `forcing needs 0 < least ≤ largest < 1, but has ${least} and ${largest}`
    const isValid = least > 0 && least <= largest && largest < 1
    return amend(solver, { forcing: bounded }, unless(isValid, problem))
  }
