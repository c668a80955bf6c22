/**
 * Jegerlehner, "Krylov space solvers for shifted linear systems", arXiv:hep-lat/9612014 (1996).
 *
 * CG runs on one seed system, and every other residual stays a multiple zeta of the seed's, so one
 * product an iteration serves all shifts. The seed has the least shift, and so converges last.
 * If the residuals at a start are not parallel, the largest is the seed's, and the driver's next
 * start deals with what that leaves.
 */
import { blockMethod } from '../../solver/block-method.js'
import {
  add,
  apply,
  column,
  complex as C,
  div,
  dot,
  foldColumns,
  host,
  less,
  mapColumns,
} from '../../solver/language.js'
import {
  mul,
  norm,
  positive,
  project,
  real,
  scalar,
  scale,
  sqrt,
  sub,
  when,
} from '../../solver/language.js'
import type { Coefficients, Complex, Solver } from '../../solver/language.js'
import { numberAt } from '../../solver/lookup.js'

/** One shifted system: its residual over the seed's, and that factor's last ratio. */
interface Follower {
  readonly zeta: Complex
  readonly ratio: Complex
}

const startFollowers = (overlaps: Coefficients, rho: Complex): Follower[] =>
  overlaps.map((overlap) => ({ zeta: C.div(C.conj(overlap), rho), ratio: C.one }))

/** The recurrence for zeta, in ratios so that a system that converged long ago just fades to zero. */
const advance = (
  followers: readonly Follower[],
  offsets: Coefficients,
  alpha: Complex,
  carry: Complex,
): Follower[] =>
  followers.map(({ zeta, ratio }, j) => {
    const memory = C.mul(C.mul(alpha, carry), C.sub(C.one, ratio))
    const next = C.div(C.one, C.add(C.add(C.one, C.mul(alpha, offsets[j])), memory))
    return { zeta: C.mul(zeta, next), ratio: next }
  })

const zetas = (followers: readonly Follower[]): Coefficients => followers.map(({ zeta }) => zeta)

const ratios = (followers: readonly Follower[]): Coefficients => followers.map(({ ratio }) => ratio)

const largestZeta = (followers: readonly Follower[]): number =>
  Math.max(...zetas(followers).map(C.abs))

/** CG for (A + σI) x = b at several shifts σ, with the products of one. See `solveShifted`. */
export const multishiftCg: Solver = blockMethod(
  'multishift-cg',
  { requires: ['hermitian'], minimises: 'energy', restart: Infinity },
  'shift',
  ({ A, shifts }) => {
    const all = shifts.length > 0 ? shifts : [C.zero]
    const least = Math.min(...all.map(({ re }) => re))
    const offsets = all.map((shift) => C.sub(shift, C.complex(least)))
    return {
      init: ({ X, R }) => {
        const r = foldColumns(R, column(R, 0), (largest, v) =>
          when(less(norm(largest), norm(v)), v, largest),
        )
        const rho = dot(r, r)
        const followers = host(startFollowers, project(R, r), rho)
        const P = mapColumns(R, (_, j) => scale(numberAt(host(zetas, followers), j), r))
        return { X, P, r, p: r, rho, carry: scalar(0), followers }
      },
      step: ({ X, P, r, p, rho, carry, followers }) => {
        const q = least === 0 ? apply(A, p) : add(apply(A, p), scale(least, p))
        const alpha = div(
          real(rho),
          positive(dot(p, q), 'indefinite', 'pᴴ(A + σI) p is not positive'),
        )
        const r1 = sub(r, scale(alpha, q))
        const rho1 = dot(r1, r1)
        const beta = div(rho1, real(rho))
        const next = host(advance, followers, offsets, alpha, carry)
        const [zeta, ratio] = [host(zetas, next), host(ratios, next)]
        return {
          X: mapColumns(X, (x, j) => add(x, scale(mul(alpha, numberAt(ratio, j)), column(P, j)))),
          P: mapColumns(P, (direction, j) => {
            const fading = mul(beta, mul(numberAt(ratio, j), numberAt(ratio, j)))
            return add(scale(numberAt(zeta, j), r1), scale(fading, direction))
          }),
          ...{
            r: r1,
            p: add(r1, scale(beta, p)),
            rho: rho1,
            carry: div(beta, alpha),
            followers: next,
          },
        }
      },
      residualNorm: ({ rho, followers }) => mul(sqrt(rho), scalar(host(largestZeta, followers))),
      solution: ({ X }) => X,
    }
  },
)
