/** Finds the diagonals of a square matrix, and the groups of rows that repeat along them. */
import { planesOf } from '../../dense/planes.js'
import type { Pattern, SparseMatrix } from '../../sparse/matrix.js'
import { GROUP, groupCount } from '../geometry.js'

/** Past this, the diagonals are too many streams for the processor to follow. */
const MAX_DIAGONALS = 64

/** The distinct groups must stay in the nearest caches. */
const MAX_STENCIL_VALUES = 16_384

/** The offsets, column minus row, in rising order; nothing if there are too many. */
export const diagonalOffsets = (matrix: Pattern): number[] | undefined => {
  const { rows, indptr, indices } = matrix
  if (rows !== matrix.columns) return undefined
  const isSeen = new Uint8Array(2 * rows)
  const offsets: number[] = []
  for (let i = 0; i < rows; i++) {
    for (let k = indptr[i]; k < indptr[i + 1]; k++) {
      if (isSeen[indices[k] - i + rows]) continue
      isSeen[indices[k] - i + rows] = 1
      if (offsets.push(indices[k] - i) > MAX_DIAGONALS) return undefined
    }
  }
  return offsets.sort((a, b) => a - b)
}

export const reachOf = (offsets: readonly number[]): number => Math.max(...offsets.map(Math.abs))

/** Writes one group's values by diagonal, then plane, then row. */
const readGroup = (
  matrix: SparseMatrix,
  offsets: readonly number[],
  group: number,
  into: Float64Array,
): void => {
  const { rows, indptr, indices, re, im } = matrix
  const stride = im ? 2 * GROUP : GROUP
  into.fill(0)
  for (let lane = 0, i = group * GROUP; lane < GROUP && i < rows; lane++, i++) {
    for (let k = indptr[i], diagonal = 0; k < indptr[i + 1]; k++) {
      while (offsets[diagonal] < indices[k] - i) diagonal++
      into[diagonal * stride + lane] = re[k]
      if (im) into[diagonal * stride + GROUP + lane] = im[k]
    }
  }
}

const isAt = (values: Float64Array, among: Float64Array, start: number): boolean => {
  for (let k = 0; k < values.length; k++) if (values[k] !== among[start + k]) return false
  return true
}

const hashOf = (words: Int32Array): number => {
  let hash = 0
  for (let k = 0; k < words.length; k++) {
    hash = Math.imul(hash ^ words[k], 0x9e3779b1)
    hash ^= hash >>> 15
  }
  return hash
}

export interface Stencil {
  /** The distinct groups, each laid out by diagonal, then plane, then row. */
  readonly patterns: readonly Float64Array[]
  readonly patternOfGroup: Int32Array
}

/** A quick test that most matrices with varying coefficients fail: groups begin with few values. */
export const mayBeStencil = ({ rows, indptr, re }: SparseMatrix, diagonals: number): boolean => {
  const most = Math.min(MAX_STENCIL_VALUES / (diagonals * GROUP), 1 + 0.75 * groupCount(rows))
  const firsts = new Set<number>()
  for (let i = 0, last = 0; i < rows && firsts.size <= most; i += GROUP) {
    if (indptr[i] < indptr[i + 1] && re[indptr[i]] !== last) firsts.add((last = re[indptr[i]]))
  }
  return firsts.size <= most
}

/** A matrix with constant coefficients has only a few distinct groups, which differ at the edges. */
export const stencilOf = (
  matrix: SparseMatrix,
  offsets: readonly number[],
): Stencil | undefined => {
  const values = new Float64Array(offsets.length * planesOf(matrix).length * GROUP)
  const words = new Int32Array(values.buffer)
  const size = values.length
  const byHash = new Map<number, number>()
  const patternOfGroup = new Int32Array(groupCount(matrix.rows))
  const distinct = new Float64Array(Math.min(MAX_STENCIL_VALUES, size * patternOfGroup.length))
  let count = 0
  for (let group = 0, pattern = -1; group < patternOfGroup.length; group++) {
    readGroup(matrix, offsets, group, values)
    if (pattern < 0 || !isAt(values, distinct, pattern * size)) {
      const hash = hashOf(words)
      pattern = byHash.get(hash) ?? -1
      if (pattern < 0 || !isAt(values, distinct, pattern * size)) {
        if ((count + 1) * size > distinct.length) return undefined
        pattern = count++
        distinct.set(values, pattern * size)
        byHash.set(hash, pattern)
      }
    }
    patternOfGroup[group] = pattern
  }
  const patterns = Array.from({ length: count }, (_, k) =>
    distinct.subarray(k * size, (k + 1) * size),
  )
  return { patterns, patternOfGroup }
}
