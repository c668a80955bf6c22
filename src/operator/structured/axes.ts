import type { Axis } from '../../term/term.js'

export const productOf = (sizes: readonly number[]): number => sizes.reduce((a, b) => a * b, 1)

/** The axis of one of several indices with these extents. */
export const axisAmong = (sizes: readonly number[], index: number): Axis => ({
  outer: productOf(sizes.slice(0, index)),
  inner: productOf(sizes.slice(index + 1)),
})
