/** Richardson's iteration, x ← x + alpha M r. */
import * as C from '../../dense/complex.js'
import { amend, withKeys } from '../../solver/combinators.js'
import { add, apply, method, scale, sub, type Complex, type Solver } from '../../solver/language.js'
import { isNumber } from '../../term/scalar.js'

/** The settings of `richardson`. */
export interface RichardsonSettings {
  /** The step length; 1 by default. */
  readonly alpha?: number | Complex | undefined
}

/** Richardson's iteration. It converges if |1 − alpha λ| < 1 for every eigenvalue λ of M A. */
export const richardson = (settings: RichardsonSettings = {}): Solver => {
  const { alpha = 1 } = settings
  const solver = method(
    'richardson',
    { dependsOnScale: true },
    ({ A, M, epsilon }) => ({
      init: ({ x, r }) => ({ x, r }),
      step: ({ x, r }) => {
        const z = apply(M, r)
        if (epsilon > Number.EPSILON) {
          // In extreme units single precision can hold alpha M r, but not M r alone.
          const d = scale(alpha, z)
          return { x: add(x, d), r: sub(r, apply(A, d)) }
        }
        return { x: add(x, scale(alpha, z)), r: sub(r, scale(alpha, apply(A, z))) }
      },
    }),
    { alpha: settings.alpha },
  )
  if (isNumber(alpha) && C.isFinite(C.from(alpha)) && !C.isZero(C.from(alpha))) {
    return withKeys('richardson', settings, ['alpha'], solver)
  }
  const found = typeof alpha === 'number' ? alpha : JSON.stringify(alpha)
  return amend(solver, {}, `richardson's alpha must be a finite number, not zero, but is ${found}`)
}
