/**
 * Level scheduling of a sweep, a window of rows at a time so that y stays in cache. The rows of a
 * level are independent, and are sorted by length. No row's arithmetic changes.
 */
import { SHORT_ROW } from '../../plan/storage/triangles.js'
import type { Triangle } from '../../sparse/matrix.js'

const WINDOW = 8192

/** A row's key is its level and then its length, which is cut off at `SHORT_ROW`. */
const LENGTHS = SHORT_ROW + 1

/** Finds the keys of a window's rows, which is those from `low` to `high`. Gives the largest. */
const findKeys = (
  { side, strict: { indptr, indices } }: Triangle,
  low: number,
  high: number,
  levels: Int32Array,
  keys: Int32Array,
): number => {
  const isLower = side === 'lower'
  let largest = 0
  for (let turn = 0; turn < high - low; turn++) {
    const i = isLower ? low + turn : high - 1 - turn
    let level = 0
    for (let k = indptr[i], end = indptr[i + 1]; k < end; k++) {
      const j = indices[k]
      if (j >= low && j < high) level = Math.max(level, levels[j - low] + 1)
    }
    levels[i - low] = level
    keys[i - low] = level * LENGTHS + Math.min(indptr[i + 1] - indptr[i], SHORT_ROW)
    largest = Math.max(largest, keys[i - low])
  }
  return largest
}

/** A counting sort of the rows from `low` on. `starts` is zero. */
const sortByKey = (keys: Int32Array, low: number, starts: Int32Array, into: Int32Array): void => {
  for (let k = 0; k < into.length; k++) starts[keys[k] + 1]++
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1]
  for (let k = 0; k < into.length; k++) into[starts[keys[k]]++] = low + k
}

/** Rearranges `order`, the row of each turn. No row crosses one of the `cuts` between threads. */
export const scheduleRows = (
  triangle: Triangle,
  cuts: readonly number[],
  order: Int32Array,
): void => {
  const [levels, keys] = [new Int32Array(WINDOW), new Int32Array(WINDOW)]
  const starts = new Int32Array(WINDOW * LENGTHS + 1)
  let low = 0
  for (const cut of [...cuts, triangle.strict.rows]) {
    while (low < cut) {
      const high = Math.min(cut, low + WINDOW)
      const largest = findKeys(triangle, low, high, levels, keys)
      const first = triangle.side === 'lower' ? low : order.length - high
      const turns = order.subarray(first, first + high - low)
      sortByKey(keys, low, starts.subarray(0, largest + 2).fill(0), turns)
      low = high
    }
  }
}
