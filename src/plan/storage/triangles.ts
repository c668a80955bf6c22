import type { Triangle } from '../../sparse/matrix.js'
import { memoise } from '../../sparse/memo.js'

/** The position of row i's entry beside the diagonal, or −1. */
export const neighbourOf = ({ side, strict: { indptr, indices } }: Triangle, i: number): number => {
  if (indptr[i] === indptr[i + 1]) return -1
  const nearest = side === 'lower' ? indptr[i + 1] - 1 : indptr[i]
  return Math.abs(indices[nearest] - i) === 1 ? nearest : -1
}

/** The processor learns the lengths of fewer rows than this by heart. */
const LEAST_SCHEDULED = 8192

/** In longer rows, a misjudged end costs little beside the arithmetic. */
export const SHORT_ROW = 15

/**
 * Whether the rows are short and of unpredictable length, as on an unstructured mesh. A sweep then
 * takes them out of order, so that independent rows of one length follow each other.
 */
export const isScheduled: (triangle: Triangle) => boolean = memoise(({ strict }) => {
  const { rows, indptr } = strict
  if (rows < LEAST_SCHEDULED || indptr[rows] > SHORT_ROW * rows) return false
  let changes = 0
  for (let i = 1; i < rows; i++) {
    changes += Number(indptr[i + 1] - indptr[i] !== indptr[i] - indptr[i - 1])
  }
  return changes > rows / 4
})

/**
 * How many entries are stored apart, as the diagonal beside the main one: all of those, or none if
 * they are few. A sweep then takes the unknown that it has just found from a register.
 */
export const chainedEntries: (triangle: Triangle) => number = memoise((triangle) => {
  if (isScheduled(triangle)) return 0
  let count = 0
  for (let i = 0; i < triangle.strict.rows; i++) if (neighbourOf(triangle, i) >= 0) count++
  return count > triangle.strict.rows / 3 ? count : 0
})
