import type { Planes } from '../dense/planes.js'

/** Where the entries of a matrix lie, in compressed rows. Each row is sorted, with no repeats. */
export interface Pattern {
  readonly rows: number
  readonly columns: number
  readonly indptr: Int32Array
  readonly indices: Int32Array
}

/** The one form in which set-up routines exchange matrices. Nothing changes one once it is built. */
export interface SparseMatrix extends Pattern, Planes {}

/**
 * A triangular matrix, in the form that a sweep solves with:
 * yᵢ = inverseDiagonalᵢ · (bᵢ − Σⱼ strictᵢⱼ yⱼ).
 */
export interface Triangle {
  readonly side: 'lower' | 'upper'
  /** The entries off the diagonal. */
  readonly strict: SparseMatrix
  /** Absent for a unit diagonal. */
  readonly inverseDiagonal?: Planes | undefined
}

export const entryCount = (pattern: Pattern): number => pattern.indptr[pattern.rows]

/** The position of entry (row, column) in `indices`, or −1. */
export const positionOf = ({ indptr, indices }: Pattern, row: number, column: number): number => {
  let low = indptr[row]
  let high = indptr[row + 1] - 1
  while (low <= high) {
    const middle = (low + high) >>> 1
    if (indices[middle] === column) return middle
    if (indices[middle] < column) low = middle + 1
    else high = middle - 1
  }
  return -1
}

export const sameIntegers = (a: Int32Array, b: Int32Array): boolean => {
  if (a === b) return true
  if (a.length !== b.length) return false
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false
  return true
}

export const samePattern = (a: Pattern, b: Pattern): boolean =>
  a.columns === b.columns && sameIntegers(a.indptr, b.indptr) && sameIntegers(a.indices, b.indices)
