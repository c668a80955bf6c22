/**
 * O'Leary, "The block conjugate gradient algorithm and related methods", Linear Algebra Appl. 29
 * (1980), in the form of Ji and Li, "A breakdown-free block conjugate gradient method", BIT 57 (2017).
 *
 * The search directions P are kept orthonormal, and those that depend on the others are dropped, so
 * PᴴA P is never singular. Here they are orthonormalised a column at a time.
 */
import { solveDefinite } from '../../dense/definite.js'
import { blockMethod, largestNorm } from '../../solver/block-method.js'
import {
  apply,
  combine,
  gram,
  guard,
  host,
  mapColumns,
  scalar,
  sub,
  add,
} from '../../solver/language.js'
import type { Basis, Columns, Small, Solver } from '../../solver/language.js'
import { columnAt } from '../../solver/lookup.js'
import { independentColumns } from './independent.js'

const exists = (solution: Columns | undefined): boolean => solution !== undefined

const orNothing = (solution: Columns | undefined): Columns => solution ?? []

/** (PᴴA P)⁻¹ times a small matrix. */
const divided = (curvature: Small<Columns>, right: Small<Columns>): Small<Columns> => {
  const solution = host(solveDefinite, curvature, right)
  const isDefinite = scalar(host(exists, solution))
  return guard(
    isDefinite,
    host(orNothing, solution),
    'indefinite',
    'PᴴA P is not positive definite',
  )
}

const minus = (V: Basis, W: Basis, C: Small<Columns>): Basis =>
  mapColumns(V, (v, j) => sub(v, combine(W, columnAt(C, j))))

/** Block conjugate gradients: several right-hand sides share one search space. */
export const blockCg: Solver = blockMethod(
  'block-cg',
  { requires: ['hermitian'], minimises: 'energy', restart: Infinity },
  'rhs',
  ({ A, M, epsilon }) => ({
    init: ({ X, R }) => ({ X, R, P: independentColumns(apply(M, R), epsilon) }),
    step: ({ X, R, P }) => {
      const Q = apply(A, P)
      const curvature = gram(P, Q)
      const alpha = divided(curvature, gram(P, R))
      const R1 = minus(R, Q, alpha)
      const Z = apply(M, R1)
      return {
        X: mapColumns(X, (x, j) => add(x, combine(P, columnAt(alpha, j)))),
        R: R1,
        P: independentColumns(minus(Z, P, divided(curvature, gram(Q, Z))), epsilon),
      }
    },
    residualNorm: ({ R }) => largestNorm(R),
    solution: ({ X }) => X,
  }),
)
