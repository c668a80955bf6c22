/**
 * Walker and Ni, "Anderson acceleration for fixed-point iterations", SIAM J. Numer. Anal.
 * 49 (2011).
 */
import type { Unknowns } from './unknowns.js'
import { blend, times } from './vectors.js'

/** An iterate and the plain step from it, or a difference of two such. */
interface Pair {
  readonly x: Float64Array
  readonly d: Float64Array
}

/** A difference that keeps less than this part of its length adds only noise. */
const LEAST_REMAINDER = 1e-7

const minus = (pair: Pair, weight: number, other: Pair): Pair => ({
  x: blend(1, pair.x, -weight, other.x),
  d: blend(1, pair.d, -weight, other.d),
})

/** A function from each iterate and its plain step to the accelerated step. It has a memory. */
export const accelerator = (
  depth: number,
  mixing: number,
  { innerProduct, lengthOf }: Unknowns,
): ((x: Float64Array, d: Float64Array) => Float64Array) => {
  /** Removes from d its part along each orthonormal d, and moves x to match. */
  const reduced = (pair: Pair, basis: readonly Pair[]): Pair =>
    basis.reduce((rest, unit) => minus(rest, innerProduct(unit.d, rest.d), unit), pair)
  let last: Pair | undefined
  let differences: Pair[] = []
  return (x, d) => {
    const current = { x, d }
    if (last) differences = [minus(current, 1, last), ...differences].slice(0, depth)
    last = current
    const basis: Pair[] = []
    for (const difference of differences) {
      const rest = reduced(difference, basis)
      const size = lengthOf(rest.d)
      if (size > LEAST_REMAINDER * lengthOf(difference.d))
        basis.push({ x: times(1 / size, rest.x), d: times(1 / size, rest.d) })
    }
    const best = reduced({ x: new Float64Array(x.length), d }, basis)
    return blend(1, best.x, mixing, best.d)
  }
}
