/**
 * Freund, "A transpose-free quasi-minimal residual algorithm for non-Hermitian linear systems",
 * SIAM J. Sci. Comput. 14 (1993), doi:10.1137/0914029.
 *
 * CGS, taken in half steps along u and then q, and smoothed after each. v stands for A M p.
 */
import {
  add,
  apply,
  div,
  dot,
  method,
  scalar,
  scale,
  sub,
  zeroLike,
  type MethodContext,
  type Recurrence,
  type Scalar,
  type Solver,
  type Start,
  type Vector,
} from '../../solver/language.js'
import { withDefaults } from '../../solver/method.js'
import type { FullRecurrence } from '../../term/solver.js'
import { checkedPivot, checkedRho } from './shadow.js'
import { smoothed } from './smoothing.js'

type Halves = Start &
  Record<'shadow' | 'q' | 'Aq' | 'v', Vector> &
  Record<'rho' | 'alpha' | 'beta', Scalar>

const cgsByHalves = ({ A, M }: MethodContext): Recurrence<Halves> => ({
  init: ({ x, r }) => {
    const [zero, none] = [zeroLike(r), scalar(0)]
    return { x, r, shadow: r, q: zero, Aq: zero, v: zero, rho: dot(r, r), alpha: none, beta: none }
  },
  step: [
    (state) => {
      const { x, r, shadow, q, Aq, rho, beta } = state
      const u = add(r, scale(beta, q))
      const y = apply(M, u)
      const Au = apply(A, y)
      const v = add(Au, scale(beta, add(Aq, scale(beta, state.v))))
      const alpha = div(checkedRho(rho), checkedPivot(dot(shadow, v)))
      const moved = { x: add(x, scale(alpha, y)), r: sub(r, scale(alpha, Au)) }
      return { ...state, ...moved, q: sub(u, scale(alpha, v)), v, alpha }
    },
    (state) => {
      const { x, shadow, q, alpha } = state
      const y = apply(M, q)
      const Aq = apply(A, y)
      const r = sub(state.r, scale(alpha, Aq))
      const rho = dot(shadow, r)
      return { ...state, x: add(x, scale(alpha, y)), r, Aq, rho, beta: div(rho, state.rho) }
    },
  ],
})

/** Transpose-free QMR, for any square system. An iteration is two half steps, a product each. */
export const tfqmr: Solver = method('tfqmr', {}, (context) => {
  const halves = withDefaults(cgsByHalves(context)) as FullRecurrence
  const { init, step } = smoothed(context.A, halves, 'quasi-minimal')
  const [first, second] = step
  return { init, step: (state: ReturnType<typeof init>) => second(first(state)) }
})
