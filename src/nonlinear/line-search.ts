/**
 * Step lengths that lower ‖F‖.
 *
 * Backtracking follows Kelley, "Iterative Methods for Linear and Nonlinear Equations" (SIAM, 1995).
 * The three-point search is that of Carey, Wang and Joubert, Int. J. Numer. Methods Fluids
 * 9 (1989).
 */

/**
 * A length in (0, 1], or none if the search fails. `merit` is ‖F‖ at a length over ‖F‖ at 0, and is
 * infinite where x is not admissible. `gain` is the part of ‖F‖ that the linear model removes.
 */
export type LineSearch = (merit: (length: number) => number, gain: number) => number | undefined

const SUFFICIENT_DECREASE = 1e-4
const SHORTEST = 1e-8

const backtracking: LineSearch = (merit, gain) => {
  for (let length = 1; length >= SHORTEST;) {
    const value = merit(length)
    if (value < 1 - SUFFICIENT_DECREASE * gain * length) return length
    // The least of the parabola with the value and slope of merit² at 0, and its value here.
    const vertex = (gain * length * length) / (value * value - 1 + 2 * gain * length)
    const isModelled = value < Infinity && vertex > 0
    length = isModelled ? Math.min(length / 2, Math.max(length / 10, vertex)) : length / 2
  }
  return undefined
}

/** It settles for 1/32 even if that gains nothing, which often gets Newton's method past a fold. */
const parabolic: LineSearch = (merit) => {
  const [half, whole] = [merit(0.5), merit(1)]
  if (half < 1 && whole <= half) return 1
  if (half < 1)
    return whole < Infinity ? (3 - 4 * half + whole) / (4 * (1 - 2 * half + whole)) : 0.5
  return [1 / 4, 1 / 8, 1 / 16].find((length) => merit(length) < 1) ?? 1 / 32
}

export const LINE_SEARCHES = { backtracking, parabolic }
