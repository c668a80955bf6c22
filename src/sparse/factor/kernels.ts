/** The real dense loops of a frontal matrix. */

/** How many pivots are gathered before they update the front. */
export const PANEL = 32

/** Updates go by square tiles of this order, which start at its multiples. */
export const TILE = 4

/** So a tile may run this far past the last row and column. */
export const OVERHANG = TILE - 1

/** A panel's numbers to a row. A power of two would make the tiles collide in the cache. */
export const PANEL_WIDTH = PANEL + 2

/** Where row i of a panel starts. A tile's rows interleave, so its entries are `TILE` apart. */
export const panelRow = (i: number): number => (i & -TILE) * PANEL_WIDTH + (i & OVERHANG)

/** The loop that takes most of the arithmetic, and the memory that it works in. */
export interface DenseKernels {
  /** Of any content. */
  readonly numbers: Float64Array
  /**
   * out[i, j] −= sign · Σₜ left[i, t] · right[j, t], for t below `depth`, on 1 or `TILE` columns,
   * and on whole tiles of rows from `start`. `out`, `left` and `right` are positions in `numbers`:
   * of the first column, of a panel, and of that column's row in another panel.
   */
  readonly subtract: (
    width: number,
    out: number,
    stride: number,
    start: number,
    end: number,
    left: number,
    right: number,
    depth: number,
    sign: number,
  ) => void
}

/** Gives kernels with room for so many numbers. They serve until it is next called. */
export type KernelSource = (length: number) => DenseKernels

/** The sums are spelled out so that they stay in registers, and `| 0` spares overflow tests. */
// prettier-ignore
export const plainKernels: KernelSource = (length) => {
  const numbers = new Float64Array(length)
  const subtract: DenseKernels['subtract'] = (
    width, out, stride, start, end, left, right, depth, sign,
  ) => {
    for (let i = start; i < end; i += TILE) {
      for (let j = 0; j < width; j += 2) {
        let a0 = 0, a1 = 0, a2 = 0, a3 = 0
        let b0 = 0, b1 = 0, b2 = 0, b3 = 0
        const beside = width > 1 ? 1 : 0
        let p = left + i * PANEL_WIDTH
        for (let q = right + j, last = q + TILE * depth; q < last; q = (q + TILE) | 0) {
          const x0 = numbers[p], x1 = numbers[(p + 1) | 0]
          const x2 = numbers[(p + 2) | 0], x3 = numbers[(p + 3) | 0]
          const y = numbers[q], z = numbers[(q + beside) | 0]
          a0 += x0 * y; a1 += x1 * y; a2 += x2 * y; a3 += x3 * y
          b0 += x0 * z; b1 += x1 * z; b2 += x2 * z; b3 += x3 * z
          p = (p + TILE) | 0
        }
        const at = out + j * stride + i
        subtractFour(numbers, at, sign, a0, a1, a2, a3)
        if (beside) subtractFour(numbers, at + stride, sign, b0, b1, b2, b3)
      }
    }
  }
  return { numbers, subtract }
}

const subtractFour = (
  out: Float64Array,
  at: number,
  sign: number,
  x0: number,
  x1: number,
  x2: number,
  x3: number,
): void => {
  out[at] -= sign * x0
  out[at + 1] -= sign * x1
  out[at + 2] -= sign * x2
  out[at + 3] -= sign * x3
}

/** out[i] = factor · from[offset + i · stride]. */
export const readStrided = (
  out: Float64Array,
  start: number,
  end: number,
  from: Float64Array,
  offset: number,
  stride: number,
  factor: number,
): void => {
  for (let i = start, p = offset + start * stride; i < end; i++, p += stride) {
    out[i] = factor * from[p]
  }
}

/** panel[i, slot] = factor · from[i]. */
export const writeToPanel = (
  panel: Float64Array,
  slot: number,
  from: Float64Array,
  start: number,
  end: number,
  factor: number,
): void => {
  for (let i = start; i < end; i++) panel[panelRow(i) + TILE * slot] = factor * from[i]
}

/** Exchanges two strided runs, multiplying both by `sign`. */
export const swapRuns = (
  values: Float64Array,
  first: number,
  firstStride: number,
  second: number,
  secondStride: number,
  length: number,
  sign: number,
): void => {
  for (let k = 0, p = first, q = second; k < length; k++, p += firstStride, q += secondStride) {
    const held = values[p]
    values[p] = sign * values[q]
    values[q] = sign * held
  }
}

export const swap = (values: Float64Array | Int32Array, i: number, j: number): void => {
  const held = values[i]
  values[i] = values[j]
  values[j] = held
}
