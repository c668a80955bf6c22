import { magnitudeAt } from '../dense/planes.js'
import { transposeMatrix } from './build.js'
import { positionOf, type SparseMatrix, type Triangle } from './matrix.js'
import { memoise } from './memo.js'

export type Degree = 'exactly' | 'to-rounding' | 'no'

/** Assembly sums a few dozen terms an entry, in an order that differs across the diagonal. */
const ROUNDING = 256 * Number.EPSILON

const rowScale = (matrix: SparseMatrix, row: number): number => {
  let largest = 0
  for (let k = matrix.indptr[row]; k < matrix.indptr[row + 1]; k++) {
    largest = Math.max(largest, magnitudeAt(matrix, k))
  }
  return largest
}

/** The common case, in one pass: rows are sorted, so a row's mirror images are met in its order. */
const mirrorsExactly = ({ rows, indptr, indices, re, im }: SparseMatrix, sign: 1 | -1): boolean => {
  const next = indptr.slice(0, rows)
  for (let i = 0; i < rows; i++) {
    for (let k = next[i]; k < indptr[i + 1]; k++) {
      const j = indices[k]
      const mirror = j === i ? k : next[j]++
      if (j < i || mirror >= indptr[j + 1] || indices[mirror] !== i || re[mirror] !== re[k])
        return false
      if (im && sign * im[mirror] !== im[k]) return false
    }
  }
  return true
}

/** Compares A with its transpose, whose imaginary parts are first multiplied by `sign`. */
const mirrors = (matrix: SparseMatrix, sign: 1 | -1): Degree => {
  if (matrix.rows !== matrix.columns) return 'no'
  if (mirrorsExactly(matrix, sign)) return 'exactly'
  const { indptr, indices, re, im } = matrix
  let scales: Float64Array | undefined
  for (let i = 0; i < matrix.rows; i++) {
    for (let k = indptr[i]; k < indptr[i + 1]; k++) {
      const j = indices[k]
      const mirror = positionOf(matrix, j, i)
      let gap = Math.abs(re[k] - (mirror < 0 ? 0 : re[mirror]))
      if (im) gap += Math.abs(im[k] - (mirror < 0 ? 0 : sign * im[mirror]))
      if (gap === 0) continue
      // An entry that cancelled to almost nothing keeps the error of its rows' larger terms.
      scales ??= new Float64Array(matrix.rows)
      scales[i] ||= rowScale(matrix, i) || Number.MIN_VALUE
      scales[j] ||= rowScale(matrix, j) || Number.MIN_VALUE
      if (!(gap <= ROUNDING * Math.min(scales[i], scales[j]))) return 'no'
    }
  }
  return scales ? 'to-rounding' : 'exactly'
}

/** Whether Aᵀ = A. */
export const isSymmetric: (matrix: SparseMatrix) => Degree = memoise((matrix) => mirrors(matrix, 1))

/** Whether Aᴴ = A. */
export const isHermitian: (matrix: SparseMatrix) => Degree = memoise((matrix) =>
  matrix.im ? mirrors(matrix, -1) : isSymmetric(matrix),
)

/** Whether each diagonal entry is positive and outweighs the rest of its row, rounding included. */
export const isPositiveDominant = (matrix: SparseMatrix): boolean => {
  for (let i = 0; i < matrix.rows; i++) {
    let others = 0
    let diagonal = 0
    for (let k = matrix.indptr[i]; k < matrix.indptr[i + 1]; k++) {
      if (matrix.indices[k] !== i) others += magnitudeAt(matrix, k)
      else diagonal = matrix.re[k]
    }
    const length = matrix.indptr[i + 1] - matrix.indptr[i]
    if (!(diagonal > others * (1 + length * ROUNDING))) return false
  }
  return true
}

/** Aᵀ, formed once. An exactly symmetric matrix is its own, so it is stored only once. */
export const transposed: (matrix: SparseMatrix) => SparseMatrix = memoise((matrix) =>
  isSymmetric(matrix) === 'exactly' ? matrix : transposeMatrix(matrix),
)

export const transposedTriangle: (triangle: Triangle) => Triangle = memoise((triangle) => ({
  side: triangle.side === 'lower' ? 'upper' : 'lower',
  strict: transposeMatrix(triangle.strict),
  inverseDiagonal: triangle.inverseDiagonal,
}))
