import { mapPlanes, planesOf, zeroPlanes, type Planes } from '../dense/planes.js'
import { entryCount, type SparseMatrix } from './matrix.js'

/** Entries in any order, numbered from 0 and known to be in range. */
export interface Triplets extends Planes {
  readonly rows: number
  readonly columns: number
  readonly row: Int32Array
  readonly column: Int32Array
}

/** Where each line starts, once the entries are grouped by the lines that are given for them. */
const startsOf = (lineOfEntry: Int32Array, lines: number): Int32Array => {
  const starts = new Int32Array(lines + 1)
  for (let k = 0; k < lineOfEntry.length; k++) starts[lineOfEntry[k] + 1]++
  for (let line = 0; line < lines; line++) starts[line + 1] += starts[line]
  return starts
}

/** A stable counting sort by row. The rows come out in the order given, so not yet sorted. */
const groupByRow = ({ rows, columns, row, column, re, im }: Triplets): SparseMatrix => {
  const count = row.length
  const indptr = startsOf(row, rows)
  const next = indptr.slice(0, rows)
  const indices = new Int32Array(count)
  const values = zeroPlanes(count, im !== undefined)
  for (let k = 0; k < count; k++) {
    const at = next[row[k]]++
    indices[at] = column[k]
    values.re[at] = re[k]
    if (im && values.im) values.im[at] = im[k]
  }
  return { rows, columns, indptr, indices, ...values }
}

/** The row of each stored entry. */
export const rowsOfEntries = (matrix: SparseMatrix): Int32Array => {
  const row = new Int32Array(entryCount(matrix))
  for (let i = 0; i < matrix.rows; i++) {
    for (let k = matrix.indptr[i]; k < matrix.indptr[i + 1]; k++) row[k] = i
  }
  return row
}

/** The plain transpose, without conjugation. Its rows are sorted even if the input's are not. */
export const transposeMatrix = (matrix: SparseMatrix): SparseMatrix => {
  const { rows, columns, indptr: from, indices: column, re, im } = matrix
  const indptr = startsOf(column, columns)
  const next = indptr.slice(0, columns)
  const indices = new Int32Array(column.length)
  const { re: toRe, im: toIm } = zeroPlanes(column.length, im !== undefined)
  const transpose = { rows: columns, columns: rows, indptr, indices, re: toRe, im: toIm }
  for (let i = 0; i < rows; i++) {
    for (let k = from[i], end = from[i + 1]; k < end; k++) {
      const at = next[column[k]]++
      indices[at] = i
      toRe[at] = re[k]
      if (im && toIm) toIm[at] = im[k]
    }
  }
  return transpose
}

const LONGEST_INSERTION_SORT = 48

const sortRow = (indices: Int32Array, planes: Float64Array[], start: number, end: number): void => {
  if (end - start > LONGEST_INSERTION_SORT) {
    const order = Array.from({ length: end - start }, (_, k) => start + k)
    order.sort((a, b) => indices[a] - indices[b])
    for (const array of [indices, ...planes]) {
      const sorted = order.map((k) => array[k])
      array.set(sorted, start)
    }
    return
  }
  for (let k = start + 1; k < end; k++) {
    const column = indices[k]
    let at = k
    for (; at > start && indices[at - 1] > column; at--) indices[at] = indices[at - 1]
    indices[at] = column
    for (const plane of planes) {
      const value = plane[k]
      for (let from = k; from > at; from--) plane[from] = plane[from - 1]
      plane[at] = value
    }
  }
}

/** Whether each row is sorted, with no repeats. */
export const isCanonical = (indptr: Int32Array, indices: Int32Array): boolean => {
  for (let i = 1; i < indptr.length; i++) {
    for (let k = indptr[i - 1] + 1, end = indptr[i]; k < end; k++) {
      if (indices[k] <= indices[k - 1]) return false
    }
  }
  return true
}

/** Sorts each row and sums repeated entries. It takes over the arrays that it is given. */
export const canonicalise = (matrix: SparseMatrix): SparseMatrix => {
  const { rows, indptr, indices, re, im } = matrix
  const planes = planesOf(matrix)
  let kept = 0
  for (let i = 0, start = 0; i < rows; i++) {
    const end = indptr[i + 1]
    let sortedTo = start + 1
    while (sortedTo < end && indices[sortedTo - 1] <= indices[sortedTo]) sortedTo++
    if (sortedTo < end) sortRow(indices, planes, start, end)
    for (let k = start; k < end; k++) {
      if (k > start && indices[k] === indices[kept - 1]) {
        re[kept - 1] += re[k]
        if (im) im[kept - 1] += im[k]
      } else {
        indices[kept] = indices[k]
        re[kept] = re[k]
        if (im) im[kept] = im[k]
        kept++
      }
    }
    indptr[i + 1] = kept
    start = end
  }
  if (kept === indices.length) return matrix
  const values = mapPlanes(matrix, (plane) => plane.slice(0, kept))
  return { ...matrix, indices: indices.slice(0, kept), ...values }
}

/** Repeated entries are summed. */
export const fromTriplets = (triplets: Triplets): SparseMatrix => canonicalise(groupByRow(triplets))

/** The entries for which `keep` holds; its last argument is the entry's position. */
export const filterEntries = (
  matrix: SparseMatrix,
  keep: (row: number, column: number, position: number) => boolean,
): SparseMatrix => {
  const { rows, columns } = matrix
  const indptr = new Int32Array(rows + 1)
  const positions = new Int32Array(entryCount(matrix))
  let count = 0
  for (let i = 0; i < rows; i++) {
    for (let k = matrix.indptr[i]; k < matrix.indptr[i + 1]; k++) {
      if (keep(i, matrix.indices[k], k)) positions[count++] = k
    }
    indptr[i + 1] = count
  }
  const gather = <A extends Int32Array | Float64Array>(from: A, to: A): A => {
    for (let k = 0; k < count; k++) to[k] = from[positions[k]]
    return to
  }
  const indices = gather<Int32Array>(matrix.indices, new Int32Array(count))
  const values = mapPlanes(matrix, (plane) => gather(plane, new Float64Array(count)))
  return { rows, columns, indptr, indices, ...values }
}
