/**
 * A dense frontal matrix, real or complex, stored by columns.
 *
 * Accepted pivots wait in two panels and update the front together. A row or column is brought up
 * to date only in a copy, so a candidate that is turned down leaves nothing to undo.
 */
import { complex, type Complex } from '../../dense/complex.js'
import {
  OVERHANG,
  PANEL,
  PANEL_WIDTH,
  panelRow,
  readStrided,
  swap,
  swapRuns,
  TILE,
  writeToPanel,
  type DenseKernels,
  type KernelSource,
} from './kernels.js'
import { NO_PLANE, type Values } from './lines.js'

/** With either symmetry, only the lower triangle is kept. */
export type Symmetry = 'general' | 'symmetric' | 'hermitian'

/** Values within the kernels' memory, and where each plane starts there. */
export interface Placed extends Values {
  readonly reAt: number
  readonly imAt: number
}

export class Front {
  readonly isComplex: boolean
  readonly isSymmetric: boolean
  /** The factor on an imaginary part that crosses the diagonal. */
  readonly mirror: number

  size = 0
  stride = 0
  /** Rows and columns before this are fully summed, and so may be pivots. */
  summed = 0
  /** Rows and columns before this are eliminated. */
  done = 0
  private pending = 0

  readonly values: Placed
  readonly rowLabels: Int32Array
  readonly columnLabels: Int32Array
  /** Work space for the rows and columns under consideration, and for multipliers. */
  readonly first: Placed
  readonly second: Placed
  readonly multipliers: Placed
  private readonly left: Placed
  private readonly right: Placed
  private readonly subtract: DenseKernels['subtract']

  /** It takes the place of any earlier front from the same source. */
  constructor(capacity: number, isComplex: boolean, symmetry: Symmetry, source: KernelSource) {
    const padded = (capacity + 2 * OVERHANG) & -TILE
    this.isComplex = isComplex
    this.isSymmetric = symmetry !== 'general'
    this.mirror = symmetry === 'hermitian' ? -1 : 1
    this.rowLabels = new Int32Array(capacity)
    this.columnLabels = new Int32Array(capacity)
    const planes = isComplex ? 2 : 1
    const { numbers, subtract } = source(planes * padded * (3 + 2 * PANEL_WIDTH + padded))
    this.subtract = subtract
    let end = 0
    const place = (length: number): Placed => {
      const [reAt, imAt] = [end, end + length]
      end += planes * length
      const im = isComplex ? numbers.subarray(imAt, end) : NO_PLANE
      return { re: numbers.subarray(reAt, imAt), im, reAt, imAt }
    }
    this.first = place(padded)
    this.second = place(padded)
    this.multipliers = place(padded)
    this.left = place(padded * PANEL_WIDTH)
    this.right = place(padded * PANEL_WIDTH)
    numbers.fill(0, 0, end)
    this.values = place(padded * padded)
  }

  /** Starts again as a zero matrix, of a size within the capacity. */
  reset(size: number, summed: number): void {
    this.size = size
    this.stride = (size + OVERHANG) & -TILE
    this.summed = summed
    this.done = 0
    this.values.re.fill(0, 0, size * this.stride)
    if (this.isComplex) this.values.im.fill(0, 0, size * this.stride)
  }

  /** The current values of a column, from row `done` on. */
  loadColumn(column: number, out: Placed): void {
    this.readColumn(column, out.re, this.values.re, 1)
    if (this.isComplex) this.readColumn(column, out.im, this.values.im, this.mirror)
    this.applyPending(1, out, 0, this.done, this.left, this.right, column)
    if (this.isComplex && this.mirror < 0) out.im[column] = 0
  }

  private readColumn(column: number, out: Float64Array, plane: Float64Array, sign: number): void {
    const { done, size, stride } = this
    const stored = this.isSymmetric ? column : done
    readStrided(out, done, stored, plane, column, stride, sign)
    readStrided(out, stored, size, plane, column * stride, 1, 1)
  }

  /** The current values of a row of a general front, from column `done` on. */
  loadRow(row: number, out: Placed): void {
    const { done, size, stride, values } = this
    readStrided(out.re, done, size, values.re, row, stride, 1)
    if (this.isComplex) readStrided(out.im, done, size, values.im, row, stride, 1)
    this.applyPending(1, out, 0, done, this.right, this.left, row)
  }

  /**
   * Updates `width` lines from `line` on, which start at `offset` in `out`. The first tile may
   * reach above `top`, where nothing is read again.
   */
  private applyPending(
    width: number,
    out: Placed,
    offset: number,
    top: number,
    along: Placed,
    across: Placed,
    line: number,
  ): void {
    const { size, stride, pending, subtract } = this
    if (pending === 0) return
    const start = top & -TILE
    const re = out.reAt + offset
    const yRe = across.reAt + panelRow(line)
    subtract(width, re, stride, start, size, along.reAt, yRe, pending, 1)
    if (!this.isComplex) return
    const im = out.imAt + offset
    const yIm = across.imAt + panelRow(line)
    subtract(width, re, stride, start, size, along.imAt, yIm, pending, -1)
    subtract(width, im, stride, start, size, along.reAt, yIm, pending, 1)
    subtract(width, im, stride, start, size, along.imAt, yRe, pending, 1)
  }

  entry({ re, im }: Values, i: number): Complex {
    return complex(re[i], this.isComplex ? im[i] : 0)
  }

  /** Entries are scaled to about 1, so the squares are safe. */
  magnitude({ re, im }: Values, i: number): number {
    return this.isComplex ? Math.sqrt(re[i] * re[i] + im[i] * im[i]) : Math.abs(re[i])
  }

  /** The largest magnitude in a loaded line outside two positions; NaN if it holds one. */
  largest(line: Values, skip: number, skipToo: number): number {
    let largest = 0
    for (let i = this.done, end = this.size; i < end; i++) {
      const size = this.magnitude(line, i)
      if (!(size <= largest) && i !== skip && i !== skipToo) largest = Math.max(largest, size)
    }
    return largest
  }

  /** The fully summed position, other than `skip`, where a loaded line is largest; or −1. */
  bestSummed(line: Values, skip: number): number {
    let best = -1
    let largest = 0
    for (let i = this.done; i < this.summed; i++) {
      const size = this.magnitude(line, i)
      if (size <= largest || i === skip) continue
      best = i
      largest = size
    }
    return best
  }

  /** Exchanges two rows of a general front, and their entries in the loaded column `first`. */
  swapRows(i: number, j: number): void {
    if (i === j) return
    const { done, size, stride, values } = this
    const at = done * stride
    swapRuns(values.re, at + i, stride, at + j, stride, size - done, 1)
    if (this.isComplex) swapRuns(values.im, at + i, stride, at + j, stride, size - done, 1)
    this.swapAttached(this.rowLabels, this.left, this.first, i, j)
  }

  /** Exchanges two columns of a general front, and their entries in the loaded row `second`. */
  swapColumns(i: number, j: number): void {
    if (i === j) return
    const { done, size, stride, values } = this
    const [p, q] = [i * stride + done, j * stride + done]
    swapRuns(values.re, p, 1, q, 1, size - done, 1)
    if (this.isComplex) swapRuns(values.im, p, 1, q, 1, size - done, 1)
    this.swapAttached(this.columnLabels, this.right, this.second, i, j)
  }

  /** Exchanges rows and columns i ≤ j of a symmetric front, and in `first` and `second` too. */
  swapBoth(i: number, j: number): void {
    if (i === j) return
    this.swapInTriangle(this.values.re, i, j, 1)
    if (this.isComplex) this.swapInTriangle(this.values.im, i, j, this.mirror)
    this.swapAttached(this.rowLabels, this.left, this.first, i, j)
    this.swapAttached(this.columnLabels, this.right, this.second, i, j)
  }

  private swapInTriangle(plane: Float64Array, i: number, j: number, sign: number): void {
    const { done, size, stride } = this
    swapRuns(plane, done * stride + i, stride, done * stride + j, stride, i - done, 1)
    swapRuns(plane, i * stride + i + 1, 1, (i + 1) * stride + j, stride, j - i - 1, sign)
    swapRuns(plane, i * stride + j + 1, 1, j * stride + j + 1, 1, size - j - 1, 1)
    swap(plane, i * stride + i, j * stride + j)
    plane[i * stride + j] *= sign
  }

  private swapAttached(labels: Int32Array, panel: Values, line: Values, i: number, j: number) {
    swap(labels, i, j)
    swap(line.re, i, j)
    swapRuns(panel.re, panelRow(i), TILE, panelRow(j), TILE, this.pending, 1)
    if (!this.isComplex) return
    swap(line.im, i, j)
    swapRuns(panel.im, panelRow(i), TILE, panelRow(j), TILE, this.pending, 1)
  }

  /** Sets the multipliers to (re + i·im) · line. */
  setMultipliers(line: Values, re: number, im: number): void {
    const { done, size, multipliers } = this
    readStrided(multipliers.re, done, size, line.re, 0, 1, re)
    if (!this.isComplex) return
    readStrided(multipliers.im, done, size, line.im, 0, 1, re)
    this.addMultipliers(line, 0, im)
  }

  addMultipliers(line: Values, re: number, im: number): void {
    const out = this.multipliers
    for (let i = this.done; i < this.size; i++) {
      out.re[i] += re * line.re[i]
      if (!this.isComplex) continue
      out.re[i] -= im * line.im[i]
      out.im[i] += re * line.im[i] + im * line.re[i]
    }
  }

  /** Queues the subtraction of multipliers × row. A symmetric front gives the row as a column. */
  queueUpdate(row: Values): void {
    const { done, size, multipliers, left, right } = this
    const slot = this.pending++
    writeToPanel(left.re, slot, multipliers.re, done, size, 1)
    writeToPanel(right.re, slot, row.re, done, size, 1)
    if (!this.isComplex) return
    writeToPanel(left.im, slot, multipliers.im, done, size, 1)
    writeToPanel(right.im, slot, row.im, done, size, this.mirror)
  }

  /** Keeps room in the panels for a 2 × 2 pivot. */
  flushIfFull(): void {
    if (this.pending + 2 > PANEL) this.flush()
  }

  flush(): void {
    const { done, size, stride, pending, values, left, right } = this
    if (pending === 0) return
    for (let j = done & -TILE; j < size; j += TILE) {
      this.applyPending(TILE, values, j * stride, this.isSymmetric ? j : done, left, right, j)
    }
    this.pending = 0
  }
}
