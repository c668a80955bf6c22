/** Completes a matrix from its lower triangle, in the room that the triangle's arrays have left. */
import { swap } from '../../sparse/factor/kernels.js'
import { extend } from '../../sparse/factor/lines.js'
import type { SparseMatrix } from '../../sparse/matrix.js'
import { accumulate } from '../../sparse/ordering/graph.js'
import type { Symmetry } from './level.js'

/** Moves each diagonal entry to the end of its row, and finds where the whole rows will start. */
const wholeStarts = ({ rows, indptr: start, indices, re, im }: SparseMatrix): Int32Array => {
  const indptr = new Int32Array(rows + 1)
  for (let i = 0; i < rows; i++) {
    const last = start[i + 1] - 1
    indptr[i + 1] += last + 1 - start[i]
    for (let k = start[i]; k <= last; k++) {
      if (indices[k] === i) {
        indices[k] = indices[last]
        indices[last] = i
        swap(re, k, last)
        if (im) swap(im, k, last)
      }
      if (indices[k] !== i) indptr[indices[k] + 1]++
    }
  }
  return accumulate(indptr)
}

/** Moves the rows that start at `start` to their places, and gives where each then ends. */
const spread = ({ rows, indptr, indices, re, im }: SparseMatrix, start: Int32Array): Int32Array => {
  const ends = new Int32Array(rows)
  for (let i = rows - 1; i >= 0; i--) {
    const shift = indptr[i] - start[i]
    ends[i] = start[i + 1] + shift
    for (let k = start[i + 1] - 1, first = start[i]; k >= first; k--) {
      indices[k + shift] = indices[k]
      re[k + shift] = re[k]
      if (im) im[k + shift] = im[k]
    }
  }
  return ends
}

/** Deals the entries from `starts[i]` to `ends[i]` of each row i to the rows of their columns. */
const deal = (
  { rows, indices, re, im }: SparseMatrix,
  starts: Int32Array,
  ends: Int32Array,
  next: Int32Array,
  imaginarySign: number,
): void => {
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i], end = ends[i]; k < end; k++) {
      const j = indices[k]
      if (j === i) {
        if (im && imaginarySign < 0) im[k] = 0
        continue
      }
      const at = next[j]++
      indices[at] = i
      re[at] = re[k]
      if (im) im[at] = imaginarySign * im[k]
    }
  }
}

const lengthened = <A extends Int32Array | Float64Array>(
  Type: { new (length: number): A; new (buffer: ArrayBuffer, offset: number, length: number): A },
  array: A,
  length: number,
): A =>
  array.buffer.byteLength >= length * array.BYTES_PER_ELEMENT
    ? new Type(array.buffer as ArrayBuffer, 0, length)
    : extend(array, new Type(length))

/**
 * The triangle is dealt up and then down, and so sorted. Each of its arrays must start a buffer of
 * its own, which is taken over.
 */
export const mirrored = (triangle: SparseMatrix, symmetry: Symmetry): SparseMatrix => {
  const { rows } = triangle
  const indptr = wholeStarts(triangle)
  const indices = lengthened<Int32Array>(Int32Array, triangle.indices, indptr[rows])
  const re = lengthened<Float64Array>(Float64Array, triangle.re, indptr[rows])
  const im = triangle.im && lengthened<Float64Array>(Float64Array, triangle.im, indptr[rows])
  const whole = { rows, columns: rows, indptr, indices, re, im }
  const middles = spread(whole, triangle.indptr)
  const sign = symmetry === 'hermitian' ? -1 : 1
  deal(whole, indptr, middles, middles.slice(), sign)
  deal(whole, middles, indptr.subarray(1), indptr.slice(), sign)
  return whole
}
