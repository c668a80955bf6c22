/** Builds each front from the matrix's entries and the blocks that its children left on a stack. */
import type { SparseMatrix } from '../matrix.js'
import type { Scaling } from '../scaling.js'
import { Front, type Symmetry } from './front.js'
import type { KernelSource } from './kernels.js'
import { extend, NO_PLANE } from './lines.js'
import type { Supernodes } from './supernodes.js'
import type { Workspace } from './workspace.js'

/** Adds a column of a child's block, read from `at` on, to a column of the front. */
const addColumn = (
  front: Float64Array,
  offset: number,
  places: Int32Array,
  start: number,
  end: number,
  stack: Float64Array,
  at: number,
): void => {
  for (let i = start, p = at; i < end; i++, p++) front[offset + places[i]] += stack[p]
}

const copyRun = (to: Float64Array, at: number, from: Float64Array, start: number, end: number) => {
  for (let p = start, q = at; p < end; p++, q++) to[q] = from[p]
}

/**
 * A front lists the pivots that its children put off, then its own, then its border. A child's
 * block is in the same order, so its lower triangle lands in the parent's lower triangle.
 */
export class Assembler {
  private readonly plan: Supernodes
  private readonly re: Float64Array
  private readonly im: Float64Array
  private readonly symmetry: Symmetry
  private front: Front
  /** Where each label lies in the current front, and each row of the child being added. */
  private readonly placeOf: Int32Array
  private readonly places: Int32Array

  private stack: Float64Array
  private stackEnd = 0
  /** The front that left each waiting block, and how many pivots it put off. */
  private readonly blockFront: Int32Array
  private readonly blockDelays: Int32Array
  private blocks = 0
  private readonly delayedRows: Int32Array
  private readonly delayedColumns: Int32Array
  private delayedEnd = 0

  /** `scaling` is by label. */
  constructor(
    matrix: SparseMatrix,
    private readonly scaling: Scaling,
    plan: Supernodes,
    symmetry: Symmetry,
    private readonly kernels: KernelSource,
    private readonly workspace: Workspace,
  ) {
    this.plan = plan
    this.re = matrix.re
    this.im = matrix.im ?? NO_PLANE
    this.symmetry = symmetry
    this.front = new Front(plan.largestFront, matrix.im !== undefined, symmetry, kernels)
    this.placeOf = new Int32Array(matrix.rows)
    this.places = new Int32Array(matrix.rows)
    this.stack = workspace.numbers('stack', 2 * plan.largestFront * plan.largestFront)
    this.blockFront = new Int32Array(plan.childCount.length)
    this.blockDelays = new Int32Array(plan.childCount.length)
    this.delayedRows = new Int32Array(matrix.rows)
    this.delayedColumns = new Int32Array(matrix.rows)
  }

  /** How many pivots front s inherits. */
  delaysInto(s: number): number {
    let delays = 0
    for (let b = this.blocks - this.plan.childCount[s]; b < this.blocks; b++) {
      delays += this.blockDelays[b]
    }
    return delays
  }

  plannedSize(s: number): number {
    const { pivotStart, borderStart } = this.plan
    return pivotStart[s + 1] - pivotStart[s] + borderStart[s + 1] - borderStart[s]
  }

  assemble(s: number, delays: number): Front {
    const { pivotStart, childCount } = this.plan
    const size = delays + this.plannedSize(s)
    if (size > this.front.rowLabels.length) {
      this.front = new Front(size + (size >> 2), this.front.isComplex, this.symmetry, this.kernels)
    }
    this.front.reset(size, delays + pivotStart[s + 1] - pivotStart[s])
    this.label(s, delays)
    this.addEntries(s)
    for (let child = 0, place = delays; child < childCount[s]; child++) {
      place -= this.blockDelays[this.blocks - 1]
      this.popBlock(place)
    }
    return this.front
  }

  private label(s: number, delays: number): void {
    const { pivotStart, borderStart, border } = this.plan
    const { rowLabels, columnLabels, summed, size } = this.front
    this.delayedEnd -= delays
    for (let i = 0; i < delays; i++) {
      rowLabels[i] = this.delayedRows[this.delayedEnd + i]
      columnLabels[i] = this.delayedColumns[this.delayedEnd + i]
    }
    for (let i = delays; i < size; i++) {
      const label = i < summed ? pivotStart[s] + i - delays : border[borderStart[s] + i - summed]
      rowLabels[i] = columnLabels[i] = label
      this.placeOf[label] = i
    }
  }

  private addEntries(s: number): void {
    const { entryStart, entrySource, entryRow, entryColumn } = this.plan
    const { values, stride, isComplex } = this.front
    const { placeOf, re, im } = this
    const { rowScale, columnScale } = this.scaling
    for (let k = entryStart[s], end = entryStart[s + 1]; k < end; k++) {
      const entry = entrySource[k]
      const i = entryRow[entry]
      const j = entryColumn[entry]
      const at = placeOf[j] * stride + placeOf[i]
      values.re[at] = re[entry] * rowScale[i] * columnScale[j]
      if (isComplex) values.im[at] = im[entry] * rowScale[i] * columnScale[j]
    }
  }

  private blockLength(size: number): number {
    return this.front.isSymmetric ? (size * (size + 1)) / 2 : size * size
  }

  private popBlock(firstDelayedPlace: number): void {
    const { places, placeOf, front } = this
    const { borderStart, border } = this.plan
    const child = this.blockFront[--this.blocks]
    let size = 0
    for (; size < this.blockDelays[this.blocks]; size++) places[size] = firstDelayedPlace + size
    for (let k = borderStart[child]; k < borderStart[child + 1]; k++) {
      places[size++] = placeOf[border[k]]
    }
    if (front.isComplex) this.popPlane(front.values.im, size)
    this.popPlane(front.values.re, size)
  }

  private popPlane(plane: Float64Array, size: number): void {
    const { places, stack } = this
    const { stride, isSymmetric } = this.front
    this.stackEnd -= this.blockLength(size)
    for (let j = 0, at = this.stackEnd; j < size; j++) {
      const top = isSymmetric ? j : 0
      addColumn(plane, places[j] * stride, places, top, size, stack, at)
      at += size - top
    }
  }

  /** Leaves what remains of front s for its parent. */
  pushBlock(s: number): void {
    const { front } = this
    front.flush()
    if (front.done === front.size) return
    this.blockFront[this.blocks] = s
    this.blockDelays[this.blocks++] = front.summed - front.done
    for (let i = front.done; i < front.summed; i++) {
      this.delayedRows[this.delayedEnd] = front.rowLabels[i]
      this.delayedColumns[this.delayedEnd++] = front.columnLabels[i]
    }
    this.pushPlane(front.values.re)
    if (front.isComplex) this.pushPlane(front.values.im)
  }

  private pushPlane(plane: Float64Array): void {
    const { done, size, stride, isSymmetric } = this.front
    const needed = this.stackEnd + this.blockLength(size - done)
    if (needed > this.stack.length)
      this.stack = extend(this.stack, this.workspace.numbers('stack', 2 * needed))
    for (let j = done; j < size; j++) {
      const top = isSymmetric ? j : done
      copyRun(this.stack, this.stackEnd, plane, j * stride + top, j * stride + size)
      this.stackEnd += size - top
    }
  }
}
