import { log } from '../dense/elementary.js'

/** A standard normal variate from uniform ones in [0, 1), by Marsaglia's polar method. */
export const normal = (uniform: () => number): number => {
  for (;;) {
    const u = 2 * uniform() - 1
    const v = 2 * uniform() - 1
    const s = u * u + v * v
    if (s > 0 && s < 1) return u * Math.sqrt((-2 * log(s)) / s)
  }
}
