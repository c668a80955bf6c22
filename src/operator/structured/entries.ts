/** The sparse matrices behind structured operators. */
import { zeroPlanes } from '../../dense/planes.js'
import { entryCount, type SparseMatrix } from '../../sparse/matrix.js'
import { identityOrder } from '../../sparse/permute.js'
import type { BlockLayout } from '../../term/operator.js'

/** Room for `count` entries, which the caller fills in row by row. */
export const blankMatrix = (
  rows: number,
  columns: number,
  count: number,
  isComplex: boolean,
): SparseMatrix => ({
  rows,
  columns,
  indptr: new Int32Array(rows + 1),
  indices: new Int32Array(count),
  ...zeroPlanes(count, isComplex),
})

/** Row i picks entry `indices[i]`. */
export const selectionMatrix = (indices: Int32Array, columns: number): SparseMatrix => ({
  rows: indices.length,
  columns,
  indptr: identityOrder(indices.length + 1),
  indices,
  re: new Float64Array(indices.length).fill(1),
})

export const kroneckerMatrix = (a: SparseMatrix, b: SparseMatrix): SparseMatrix => {
  const [count, isComplex] = [entryCount(a) * entryCount(b), Boolean(a.im ?? b.im)]
  const product = blankMatrix(a.rows * b.rows, a.columns * b.columns, count, isComplex)
  const { indptr, indices, re, im } = product
  for (let row = 0, at = 0; row < product.rows; indptr[++row] = at) {
    const [i, p] = [Math.floor(row / b.rows), row % b.rows]
    for (let k = a.indptr[i]; k < a.indptr[i + 1]; k++) {
      for (let l = b.indptr[p]; l < b.indptr[p + 1]; l++, at++) {
        indices[at] = a.indices[k] * b.columns + b.indices[l]
        re[at] = a.re[k] * b.re[l]
        if (!im) continue
        const [aIm, bIm] = [a.im?.[k] ?? 0, b.im?.[l] ?? 0]
        re[at] -= aIm * bIm
        im[at] = a.re[k] * bIm + aIm * b.re[l]
      }
    }
  }
  return product
}

export const blockMatrix = (
  { places, rowStarts, columnStarts }: BlockLayout,
  blocks: readonly SparseMatrix[],
): SparseMatrix => {
  const [rows, columns] = [rowStarts, columnStarts].map((starts) => starts[starts.length - 1])
  const count = blocks.reduce((total, block) => total + entryCount(block), 0)
  const isComplex = blocks.some((block) => block.im)
  const whole = blankMatrix(rows, columns, count, isComplex)
  for (let band = 0, end = 0, at = 0; band + 1 < rowStarts.length; band++) {
    const first = end
    while (end < places.length && places[end][0] === band) end++
    for (let i = 0, row = rowStarts[band]; row < rowStarts[band + 1]; i++) {
      for (let block = first; block < end; block++) {
        const { indptr, indices, re, im } = blocks[block]
        for (let k = indptr[i]; k < indptr[i + 1]; k++, at++) {
          whole.indices[at] = columnStarts[places[block][1]] + indices[k]
          whole.re[at] = re[k]
          if (whole.im && im) whole.im[at] = im[k]
        }
      }
      whole.indptr[++row] = at
    }
  }
  return whole
}
