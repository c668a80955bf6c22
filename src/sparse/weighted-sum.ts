/**
 * Multiplies out sums of diagonal · matrix · diagonal on one pattern. It takes a few rows at a time,
 * so that the partial sums stay in the cache and each matrix comes from memory once.
 */
import type { Pattern, SparseMatrix } from './matrix.js'
import { memoise } from './memo.js'

/** factor · left · source · right. */
export interface WeightedTerm {
  readonly factor: number
  readonly left: Float64Array | undefined
  /** Entries on the pattern, or the index of an earlier sum. */
  readonly source: Float64Array | number
  readonly right: Float64Array | undefined
}

export interface WeightedSum {
  readonly pattern: Pattern
  readonly sums: readonly (readonly WeightedTerm[])[]
  /** Each entry of the pattern becomes a block of this order. */
  readonly size: number
  /** For each place in a block, row after row: which sum fills it. */
  readonly blocks: readonly number[]
}

/** How many entries are taken at a time, unless a row is longer. */
const CHUNK = 512

const widen = ({ rows, columns, indptr, indices }: Pattern, size: number): Pattern => {
  const starts = new Int32Array(rows * size + 1)
  const wide = new Int32Array(indptr[rows] * size * size)
  for (let row = 0, at = 0; row < rows * size; starts[++row] = at) {
    const i = Math.floor(row / size)
    for (let k = indptr[i]; k < indptr[i + 1]; k++) {
      for (let j = 0; j < size; j++) wide[at++] = indices[k] * size + j
    }
  }
  return { rows: rows * size, columns: columns * size, indptr: starts, indices: wide }
}

const widenings = memoise<Pattern, Pattern[]>(() => [])

/** The pattern with a dense block for each entry. It is made once, so analyses can be kept. */
const widened = (pattern: Pattern, size: number): Pattern =>
  size === 1 ? pattern : (widenings(pattern)[size] ??= widen(pattern, size))

/** Adds a term to the first `count` entries of a chunk, whose rows and columns are listed. */
const accumulate = (
  into: Float64Array,
  { factor, left, right }: WeightedTerm,
  from: Float64Array,
  start: number,
  count: number,
  row: Int32Array,
  column: Int32Array,
): void => {
  if (left && right) {
    for (let k = 0; k < count; k++) {
      into[k] += factor * from[start + k] * left[row[k]] * right[column[k]]
    }
  } else if (left) {
    for (let k = 0; k < count; k++) into[k] += factor * from[start + k] * left[row[k]]
  } else if (right) {
    for (let k = 0; k < count; k++) into[k] += factor * from[start + k] * right[column[k]]
  } else {
    for (let k = 0; k < count; k++) into[k] += factor * from[start + k]
  }
}

const scatter = (
  into: Float64Array,
  offset: number,
  places: Int32Array,
  from: Float64Array,
  count: number,
): void => {
  for (let k = 0; k < count; k++) into[offset + places[k]] = from[k]
}

export const multiplyOut = ({ pattern, sums, size, blocks }: WeightedSum): SparseMatrix => {
  const { rows, indptr, indices } = pattern
  let room = CHUNK
  for (let i = 0; i < rows; i++) room = Math.max(room, indptr[i + 1] - indptr[i])
  const partial = sums.map(() => new Float64Array(room))
  const [row, column, places] = [0, 1, 2].map(() => new Int32Array(room))
  const re = new Float64Array(indptr[rows] * size * size)

  for (let first = 0, end = 0; first < rows; first = end) {
    const start = indptr[first]
    for (; end < rows && indptr[end + 1] - start <= room; end++) {
      for (let k = indptr[end]; k < indptr[end + 1]; k++) row[k - start] = end
    }
    const count = indptr[end] - start
    column.set(indices.subarray(start, start + count))
    for (let s = 0; s < sums.length; s++) {
      const into = partial[s].fill(0)
      for (const term of sums[s]) {
        const { source } = term
        if (typeof source === 'number')
          accumulate(into, term, partial[source], 0, count, row, column)
        else accumulate(into, term, source, start, count, row, column)
      }
    }
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < count; k++) {
        const before = indptr[row[k]]
        const length = indptr[row[k] + 1] - before
        places[k] = size * (size * before + i * length + start + k - before)
      }
      for (let j = 0; j < size; j++) scatter(re, j, places, partial[blocks[i * size + j]], count)
    }
  }
  return { ...widened(pattern, size), re, im: undefined }
}
