/**
 * Products with a Jacobian from differences of the residual. Knoll and Keyes, "Jacobian-free
 * Newton-Krylov methods", J. Comput. Phys. 193 (2004).
 */
import { matrixFree } from '../operator/functions.js'
import type { Operator } from '../term/operator.js'
import { blend, lengthOf } from './vectors.js'

type Residual = (x: Float64Array) => Float64Array

/** Moves one operator from point to point, so that a solver prepared for it serves them all. */
export type Differences = (residual: Residual, x: Float64Array, value: Float64Array) => Operator

export const movingDifferences = (size: number): Differences => {
  let product: (v: Float64Array, y: Float64Array) => void
  const operator = matrixFree({ shape: [size, size], apply: (v, y) => product(v, y) })
  return (residual, x, value) => {
    const distance = Math.sqrt(Number.EPSILON) * (1 + lengthOf(x))
    product = (v, y) => {
      const h = distance / lengthOf(v)
      if (h === Infinity) return
      const moved = residual(blend(1, x, h, v))
      for (let i = 0; i < size; i++) y[i] = (moved[i] - value[i]) / h
    }
    return operator
  }
}
