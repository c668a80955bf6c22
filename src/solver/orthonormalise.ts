/**
 * Classical Gram-Schmidt, with a second pass only where the first is seen to have failed.
 *
 * If VᴴV = I + E, then ‖w − V h‖² + ‖h‖² − ‖w‖² = hᴴE h for h = Vᴴw. The gap in Pythagoras'
 * theorem therefore measures the lost orthogonality, at no cost. Two passes are enough: Giraud,
 * Langou and Rozložník, Comput. Math. Appl. 50 (2005), doi:10.1016/j.camwa.2005.08.009.
 */
import * as C from '../dense/complex.js'
import type { Complex } from '../dense/complex.js'
import { div, scale, sub } from '../operator/arithmetic.js'
import { combine, project } from '../term/basis.js'
import { when } from '../term/control.js'
import { less, mul, scalar, select } from '../term/scalar.js'
import { host, type Coefficients } from '../term/small.js'
import type { Basis, Small, Vector } from '../term/term.js'
import { norm } from '../term/vector.js'

/** About ε^⅔: well inside the √ε that keeps a projected problem accurate to working precision. */
const TOLERATED_LOSS = { double: 4e-11, single: 2.5e-5 }

/** Cancellation this deep magnifies the loss a hundredfold in one step. */
const DEEP_CANCELLATION = 0.01

const needsSecondPass = (
  h: Coefficients,
  before: Complex,
  after: Complex,
  loss: number,
): boolean => {
  let removed = 0
  for (let k = 0; k < h.length; k++) removed += h[k].re * h[k].re + h[k].im * h[k].im
  const gap = Math.abs(after.re * after.re + removed - before.re * before.re)
  return after.re < DEEP_CANCELLATION * before.re || gap > loss * before.re * after.re
}

const sumOf = (a: Coefficients, b: Coefficients): Coefficients => a.map((z, k) => C.add(z, b[k]))

const appended = (h: Coefficients, length: Complex): Coefficients => [...h, length]

/**
 * The unit vector v orthogonal to the orthonormal V, and the h for which w = [V v] h. If w lies
 * in the span of V, then v and the last entry of h are zero.
 */
export const orthonormalise = (V: Basis, w: Vector): { h: Small<Coefficients>; v: Vector } => {
  const h = project(V, w)
  const rest = sub(w, combine(V, h))
  const once = { h, rest, length: norm(rest) }

  const correction = project(V, rest)
  const corrected = sub(rest, combine(V, correction))
  // What a second pass cancels again was only rounding error.
  const isNew = less(mul(0.25, once.length), norm(corrected))
  const twice = {
    h: host(sumOf, h, correction),
    rest: corrected,
    length: select(isNew, norm(corrected), 0),
  }

  const loss = TOLERATED_LOSS[V.space.precision]
  const chosen = when(scalar(host(needsSecondPass, h, norm(w), once.length, loss)), twice, once)
  const reciprocal = select(less(0, chosen.length), div(1, chosen.length), 0)
  return { h: host(appended, chosen.h, chosen.length), v: scale(reciprocal, chosen.rest) }
}
