/** Shape functions, as products of affine functions of the reference coordinates. */
import type { Point } from '../mesh/cells.js'

/** c₀ + c₁ ξ₁ + … + c_d ξ_d. */
export type Affine = readonly number[]

/** A derivative of a product of affine factors, of the given order along each axis. */
export const productAt = (factors: readonly Affine[], point: Point, orders?: Point): number => {
  const axis = orders?.findIndex((order) => order > 0) ?? -1
  if (!orders || axis < 0) {
    return factors.reduce(
      (product, affine) =>
        product * point.reduce((sum, x, k) => sum + affine[k + 1] * x, affine[0]),
      1,
    )
  }
  const lower = orders.map((order, k) => order - Number(k === axis))
  return factors.reduce((sum, affine, k) => {
    if (affine[axis + 1] === 0) return sum
    const others = factors.filter((_, other) => other !== k)
    return sum + affine[axis + 1] * productAt(others, point, lower)
  }, 0)
}
