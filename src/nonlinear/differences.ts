/**
 * Products with a Jacobian from differences of the residual. Knoll and Keyes, "Jacobian-free
 * Newton-Krylov methods", J. Comput. Phys. 193 (2004).
 */
import type { Operator } from '../term/operator.js'
import { lengthOver, type Unknowns } from './unknowns.js'
import { blend } from './vectors.js'

type Residual = (x: Float64Array) => Float64Array

/** Moves one operator from point to point, so that a solver prepared for it serves them all. */
export type Differences = (residual: Residual, x: Float64Array, value: Float64Array) => Operator

export const movingDifferences = (unknowns: Unknowns): Differences => {
  const { ranks, own, extended, acting, lengthOf } = unknowns
  let product: (v: Float64Array, y: Float64Array) => void
  const operator = acting((v, y) => product(v, y))
  return (residual, x, value) => {
    const distance = Math.sqrt(Number.EPSILON) * (1 + lengthOf(x))
    const base = own(value)
    product = (v, y) => {
      const h = distance / lengthOver(ranks, v)
      if (h === Infinity) return
      const moved = own(residual(blend(1, x, h, extended(v))))
      for (let i = 0; i < y.length; i++) y[i] = (moved[i] - base[i]) / h
    }
    return operator
  }
}
