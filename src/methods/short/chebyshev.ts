/**
 * Chebyshev iteration, as in Saad, "Iterative Methods for Sparse Linear Systems", 2nd edition,
 * SIAM (2003), section 12.3. The test for a poor interval is after Hageman and Young, "Applied
 * Iterative Methods", Academic Press (1981).
 *
 * d is the next correction. The polynomial is 1 at zero, and at most `bound` on the interval.
 */
import { amend, withKeys } from '../../solver/combinators.js'
import {
  abs,
  add,
  apply,
  div,
  dot,
  host,
  less,
  max,
  method,
  min,
  mul,
  positive,
  real,
  scalar,
  scale,
  sqrt,
  sub,
  when,
  type MethodContext,
  type Scalar,
  type ScalarLike,
  type Solver,
  type Start,
  type Vector,
} from '../../solver/language.js'
import { lanczosRitzValues } from '../../solver/processes/lanczos.js'

/** The settings of `chebyshev`. */
export interface ChebyshevSettings {
  /** Bounds on the eigenvalues of M A, both on one side of zero. By default they are estimated. */
  readonly interval?: readonly [number, number] | undefined
}

const LANCZOS_STEPS = 12

/** Ritz values lie inside the spectrum, so the interval reaches a little beyond them. */
const lowEnd = (ritz: number[]): number => 0.8 * (ritz.at(0) ?? 0)
const highEnd = (ritz: number[]): number => 1.05 * (ritz.at(-1) ?? 0)

/** The next correction is `keep` · d + `weight` · M r, and lowers the bound by the factor rho. */
type Polynomial = Record<'low' | 'high' | 'rho' | 'bound' | 'keep' | 'weight', Scalar>

const firstDegree = (low: Scalar, high: Scalar): Polynomial => {
  const rho = div(sub(high, low), add(high, low))
  return { low, high, rho, bound: abs(rho), keep: scalar(0), weight: div(2, add(high, low)) }
}

const nextDegree = ({ low, high, rho, bound }: Polynomial): Polynomial => {
  const radius = div(sub(high, low), 2)
  const divisor = sub(add(high, low), mul(radius, rho))
  const rho1 = div(radius, divisor)
  const [keep, weight] = [mul(rho1, rho), div(2, divisor)]
  return { low, high, rho: rho1, bound: mul(bound, abs(rho1)), keep, weight }
}

const correction = ({ keep, weight }: Polynomial, d: Vector, z: Vector): Vector =>
  add(scale(real(keep), d), scale(real(weight), z))

const onInterval = (low: number, high: number, { A, M }: MethodContext) => ({
  init: ({ x, r }: Start) => {
    const polynomial = firstDegree(scalar(low), scalar(high))
    return { x, r, d: scale(polynomial.weight, apply(M, r)), polynomial }
  },
  step: ({ x, r, d, polynomial }: Start & { d: Vector; polynomial: Polynomial }) => {
    const r1 = sub(r, apply(A, d))
    const next = nextDegree(polynomial)
    return { x: add(x, d), r: r1, d: correction(next, d, apply(M, r1)), polynomial: next }
  },
})

/**
 * A residual that falls behind the bound is rich in the eigenvectors that the interval misses.
 * Lanczos from that residual finds them, and the polynomial starts again on a wider interval.
 */
const adaptive = ({ A, M }: MethodContext) => {
  const lengthOf = (r: Vector): Scalar => sqrt(abs(dot(r, apply(M, r))))
  const widened = (r: Vector, low: ScalarLike, high: ScalarLike) => {
    const ritz = lanczosRitzValues(A, r, LANCZOS_STEPS, M)
    const cause = 'an estimate of the least eigenvalue is not positive'
    const least = positive(scalar(host(lowEnd, ritz)), 'indefinite', cause)
    return firstDegree(min(low, least), max(high, scalar(host(highEnd, ritz))))
  }
  const init = ({ x, r }: Start) => {
    const polynomial = widened(r, Infinity, 0)
    const d = scale(real(polynomial.weight), apply(M, r))
    return { x, r, d, polynomial, initial: lengthOf(r) }
  }
  const step = ({ x, r, d, polynomial, initial }: ReturnType<typeof init>) => {
    const r1 = sub(r, apply(A, d))
    const length = lengthOf(r1)
    const root = sqrt(polynomial.bound)
    const isBehind = less(mul(mul(2, initial), mul(root, sqrt(root))), length)
    const next = when(
      isBehind,
      { polynomial: widened(r1, polynomial.low, polynomial.high), initial: length },
      { polynomial: nextDegree(polynomial), initial },
    )
    return { x: add(x, d), r: r1, d: correction(next.polynomial, d, apply(M, r1)), ...next }
  }
  return { init, step }
}

const isInterval = (ends: readonly number[]): boolean =>
  Array.isArray(ends) &&
  ends.length === 2 &&
  ends.every(Number.isFinite) &&
  ends[0] <= ends[1] &&
  (ends[0] > 0 || ends[1] < 0)

/** Chebyshev iteration, for a Hermitian definite A. Given an interval, it is a polynomial. */
export const chebyshev = (settings: ChebyshevSettings = {}): Solver => {
  const { interval } = settings
  const traits = { requires: ['hermitian'] } as const
  const checked = (solver: Solver): Solver => withKeys('chebyshev', settings, ['interval'], solver)
  if (interval === undefined) return checked(method('chebyshev', traits, adaptive))
  if (!isInterval(interval)) {
    const rule = 'must be [low, high], finite and on one side of zero'
    return amend(chebyshev(), {}, `chebyshev's interval ${rule}, but is ${String(interval)}`)
  }
  const [low, high] = interval
  return checked(
    method(
      'chebyshev',
      { ...traits, dependsOnScale: true },
      (context) => onInterval(low, high, context),
      { interval: [low, high] },
    ),
  )
}
