/** The preconditioned flux Jacobian along a vector, and its absolute value, in the symmetrising basis. */
import { inner, magnitude, minus, over, plus, product, times } from '../../fem/form/tensor.js'
import { unitMatrix, type Expression } from '../../fem/form/tensor.js'
import type { FlowPoint } from './choices.js'
import { inverseRootOf } from './matrix-functions.js'
import { along } from './point.js'

/** P Aᵢ kᵢ. */
export const wavesAlong = (point: FlowPoint, k: Expression): Expression => {
  const { basis, preconditioner, jacobians } = point
  const left = product(basis.to, preconditioner.matrix)
  return along(
    k,
    jacobians.map((A) => product(left, A, basis.from)),
  )
}

/** The inverse root sees waves slower than this part of the fastest as if they had that speed. */
const SLOWEST = 1e-4

/** |P Aᵢ kᵢ|: with three known eigenvalues, the parabola in the matrix that matches |λ| at them. */
export const absoluteWaves = (point: FlowPoint, k: Expression): Expression => {
  const { preconditioner, state, conserved } = point
  const [A, identity] = [wavesAlong(point, k), unitMatrix(conserved.length)]
  if (!preconditioner.sound) {
    const [square, least] = [product(A, A), times(SLOWEST, preconditioner.speed(k))]
    return product(square, inverseRootOf(plus(square, times(least, least, identity))))
  }
  const [[low, high], middle] = [preconditioner.sound(k), inner(state.velocity, k)]
  const slope = (a: Expression, b: Expression): Expression =>
    over(minus(magnitude(b), magnitude(a)), minus(b, a))
  const bend = over(minus(slope(middle, high), slope(low, middle)), minus(high, low))
  const less = (speed: Expression): Expression => minus(A, times(speed, identity))
  const factor = plus(times(slope(low, middle), identity), times(bend, less(low)))
  return plus(times(magnitude(middle), identity), product(less(middle), factor))
}
