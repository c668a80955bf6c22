/**
 * Incomplete Cholesky without fill, A + α·diag(A) ≈ L Lᴴ, from the upper triangle of a Hermitian A.
 *
 * J. A. Meijerink and H. A. van der Vorst, Math. Comp. 31 (1977). The modified form is from
 * I. Gustafsson, "A class of first order factorization methods", BIT 18 (1978), and the shift from
 * T. A. Manteuffel, "An incomplete factorization technique for positive definite linear systems",
 * Math. Comp. 34 (1980).
 */
import * as E from 'fp-ts/lib/Either.js'
import { conjugatePlanes } from '../../dense/planes.js'
import { transposeMatrix } from '../build.js'
import { entryCount, type Pattern, type SparseMatrix } from '../matrix.js'
import { gatherNumbers } from '../permute.js'
import { missingDiagonal, nonFinitePivot, notPositiveDefinite, type FactorError } from './error.js'
import { copyRuns, type TrianglePair } from './ilu0.js'
import { NO_PLANE } from './lines.js'

export interface Ic0Options {
  /**
   * The share of the dropped fill that is moved to the diagonal: 0 (the default) for IC(0), and 1
   * for modified IC, which keeps the real part of each row's sum.
   */
  readonly modification?: number | undefined
  /** The first α to try; the default is 0. It grows for as long as a pivot fails. */
  readonly shift?: number | undefined
}

/** `upper` is the adjoint of `lower`. */
export interface Ic0Factors extends TrianglePair {
  /** The α that succeeded. */
  readonly shift: number
}

export interface Ic0Analysis {
  /** The position of each diagonal entry in the matrix. */
  readonly diagonal: Int32Array
  readonly upper: Pattern
}

const NAME = 'IC(0)'
const FIRST_SHIFT = 1e-3

/** A pivot below this share of its diagonal entry is mostly rounding error. */
const LEAST_PIVOT = 1e-12

export const analyseIc0 = (pattern: Pattern): E.Either<FactorError, Ic0Analysis> => {
  const { rows: n, indptr, indices } = pattern
  const diagonal = new Int32Array(n)
  const upperStart = new Int32Array(n + 1)
  for (let i = 0; i < n; i++) {
    const end = indptr[i + 1]
    let k = indptr[i]
    while (k < end && indices[k] < i) k++
    if (k === end || indices[k] !== i) return E.left(missingDiagonal(NAME, i))
    diagonal[i] = k
    upperStart[i + 1] = upperStart[i] + end - k - 1
  }
  const upper = copyRuns(pattern, upperStart, 'tail')
  return E.right({ diagonal, upper })
}

const upperValues = (plane: Float64Array, { diagonal, upper }: Ic0Analysis): Float64Array => {
  const { rows, indptr } = upper
  const values = new Float64Array(entryCount(upper))
  for (let i = 0; i < rows; i++) {
    const offset = diagonal[i] + 1 - indptr[i]
    for (let k = indptr[i], end = indptr[i + 1]; k < end; k++) values[k] = plane[k + offset]
  }
  return values
}

/**
 * Turns the upper triangle into U = Lᴴ in place, one row at a time, and `pivots` into the inverse
 * of its diagonal. Returns the row whose pivot failed, or −1.
 *
 * Dropped fill is never formed. Instead `sums` follows what the row sums of the remaining matrix
 * would be had none been dropped, and the modified pivot is the one that restores that sum.
 */
const eliminate = (
  { rows: n, indptr, indices }: Pattern,
  re: Float64Array,
  im: Float64Array,
  diagonal: Float64Array,
  pivots: Float64Array,
  modification: number,
): number => {
  const isComplex = im.length > 0
  const isModified = modification !== 0
  const sums = isModified ? rowSums(indptr, indices, re, pivots) : NO_PLANE
  const rowRe = new Float64Array(n)
  const rowIm = new Float64Array(isComplex ? n : 0)
  for (let i = 0; i < n; i++) {
    const start = indptr[i]
    const end = indptr[i + 1]
    let pivot = pivots[i]
    if (isModified) pivot += modification * (sums[i] - sumOf(re, start, end) - pivot)
    if (!(pivot > LEAST_PIVOT * diagonal[i] && pivot < Infinity)) return i
    const root = Math.sqrt(pivot)
    const inverse = (pivots[i] = 1 / root)
    for (let k = start; k < end; k++) rowRe[indices[k]] = re[k] *= inverse
    if (isComplex) for (let k = start; k < end; k++) rowIm[indices[k]] = im[k] *= inverse

    for (let k = start; k < end; k++) {
      const j = indices[k]
      const x = re[k]
      // The rows that follow need only the entries to the right of this one.
      rowRe[j] = 0
      pivots[j] -= x * x
      const last = k + 1 < end ? indptr[j + 1] : 0
      for (let p = indptr[j]; p < last; p++) re[p] -= x * rowRe[indices[p]]
      if (!isComplex) continue
      const y = im[k]
      rowIm[j] = 0
      pivots[j] -= y * y
      for (let p = indptr[j]; p < last; p++) {
        re[p] -= y * rowIm[indices[p]]
        im[p] -= x * rowIm[indices[p]] - y * rowRe[indices[p]]
      }
    }

    if (!isModified) continue
    const sumRe = root + sumOf(re, start, end)
    const sumIm = isComplex ? sumOf(im, start, end) : 0
    for (let k = start; k < end; k++) {
      sums[indices[k]] -= re[k] * sumRe + (isComplex ? im[k] * sumIm : 0)
    }
  }
  return -1
}

const sumOf = (values: Float64Array, start: number, end: number): number => {
  let sum = 0
  for (let k = start; k < end; k++) sum += values[k]
  return sum
}

const rowSums = (
  indptr: Int32Array,
  indices: Int32Array,
  upper: Float64Array,
  diagonal: Float64Array,
): Float64Array => {
  const sums = diagonal.slice()
  for (let i = 0; i < sums.length; i++) {
    for (let k = indptr[i]; k < indptr[i + 1]; k++) {
      sums[i] += upper[k]
      sums[indices[k]] += upper[k]
    }
  }
  return sums
}

const firstNotPositive = (values: Float64Array): number => {
  for (let i = 0; i < values.length; i++) if (!(values[i] > 0 && values[i] < Infinity)) return i
  return -1
}

/** The numerical stage, for any values on the pattern that was analysed. */
export const factorIc = (
  matrix: SparseMatrix,
  analysis: Ic0Analysis,
  { modification = 0, shift: firstShift = 0 }: Ic0Options = {},
): E.Either<FactorError, Ic0Factors> => {
  const diagonal = gatherNumbers(matrix.re, analysis.diagonal)
  const bad = firstNotPositive(diagonal)
  if (bad >= 0)
    return E.left((diagonal[bad] <= 0 ? notPositiveDefinite : nonFinitePivot)(NAME, bad))

  for (let shift = firstShift; ; shift = Math.max(2 * shift, FIRST_SHIFT)) {
    const re = upperValues(matrix.re, analysis)
    const im = matrix.im && upperValues(matrix.im, analysis)
    const pivots = shift === 0 ? diagonal.slice() : diagonal.map((entry) => entry + shift * entry)
    const failed = eliminate(analysis.upper, re, im ?? NO_PLANE, diagonal, pivots, modification)
    if (failed < 0) {
      const inverseDiagonal = { re: pivots, im: im && new Float64Array(matrix.rows) }
      const upper = { ...analysis.upper, re, im }
      const lower = transposeMatrix({ ...upper, ...conjugatePlanes(upper) })
      return E.right({
        lower: { side: 'lower', strict: lower, inverseDiagonal },
        upper: { side: 'upper', strict: upper, inverseDiagonal },
        shift,
      })
    }
    // Scaled to a unit diagonal, a positive definite matrix is dominant once α reaches its order.
    // The modified form depends on the scaling, and may need more.
    if (!(shift <= (modification === 0 ? matrix.rows : 1 / Number.EPSILON))) {
      const error = Number.isFinite(pivots[failed]) ? notPositiveDefinite : nonFinitePivot
      return E.left(error(NAME, failed))
    }
  }
}

export const factorIc0 = (
  matrix: SparseMatrix,
  options: Ic0Options = {},
): E.Either<FactorError, Ic0Factors> =>
  E.flatMap(analyseIc0(matrix), (analysis) => factorIc(matrix, analysis, options))
