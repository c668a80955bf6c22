/**
 * Triangular solves, whose speed is set by the chain from one unknown to the next. So rows are
 * divided by their diagonal beforehand, and their entries run from the farthest to the nearest.
 * Everything is stored by turn: the order in which the rows are solved.
 */
import type { Planes } from '../../dense/planes.js'
import { paddedLength } from '../../plan/geometry.js'
import { planesOfTriangle } from '../../plan/lower.js'
import type { ChunkStage } from '../../plan/plan.js'
import { chainedEntries, isScheduled, neighbourOf } from '../../plan/storage/triangles.js'
import type { Triangle } from '../../sparse/matrix.js'
import type { Precision } from '../../term/term.js'
import { integers, type Arena, type Handle, type Reals } from '../arena.js'
import type { Frame } from '../kernel/frame.js'
import { add, at, elementOf, less, load, mul, sub, times, zero } from '../kernel/ir.js'
import type { Expression, Local, Pointer } from '../kernel/ir.js'
import { cutsOf } from '../tasks.js'
import { field, openArrays } from './fields.js'
import { scheduleRows } from './schedule.js'

interface Packed {
  readonly ends: Int32Array
  readonly indices: Int32Array
  readonly values: Reals
  readonly diagonal: Reals
  /** Each turn's entry for the unknown of the turn before, and whether it has one. */
  readonly links: Reals
  readonly isLinked: Uint16Array
  readonly isComplex: boolean
}

/** Writes the entries from `start` towards `end`, times a factor, from `place` on. */
const writeRun = (
  into: Reals,
  place: number,
  { re, im }: Planes,
  start: number,
  end: number,
  byRe: number,
  byIm: number,
  isComplex: boolean,
): void => {
  const step = start < end ? 1 : -1
  for (let k = start, to = place; k !== end; k += step, to++) {
    if (!isComplex) into[to] = byRe * re[k]
    else {
      into[2 * to] = byRe * re[k] - byIm * (im ? im[k] : 0)
      into[2 * to + 1] = byRe * (im ? im[k] : 0) + byIm * re[k]
    }
  }
}

const writeRow = (triangle: Triangle, i: number, turn: number, packed: Packed): void => {
  const { strict, inverseDiagonal, side } = triangle
  const { ends, indices, diagonal, links, isComplex } = packed
  const { indptr, indices: columns } = strict
  const byRe = inverseDiagonal ? inverseDiagonal.re[i] : 1
  const byIm = inverseDiagonal?.im ? inverseDiagonal.im[i] : 0
  if (inverseDiagonal) diagonal[isComplex ? 2 * turn : turn] = byRe
  if (inverseDiagonal && isComplex) diagonal[2 * turn + 1] = byIm

  const step = side === 'lower' ? 1 : -1
  const start = step > 0 ? indptr[i] : indptr[i + 1] - 1
  let end = step > 0 ? indptr[i + 1] : indptr[i] - 1
  if (links.length > 0 && neighbourOf(triangle, i) >= 0) {
    packed.isLinked[turn] = 1
    writeRun(links, turn, strict, end - step, end, byRe, byIm, isComplex)
    end -= step
  }
  let place = ends[turn]
  writeRun(packed.values, place, strict, start, end, byRe, byIm, isComplex)
  for (let k = start; k !== end; k += step) indices[place++] = columns[k]
  ends[turn + 1] = place
}

/** `order` has the row of each turn, or is empty for the natural order. */
const writeRows = (triangle: Triangle, order: Int32Array, packed: Packed): void => {
  const { ends } = packed
  const [turns, isLower] = [ends.length - 1, triangle.side === 'lower']
  for (let turn = 0; turn < turns; turn++) {
    const i = order.length > 0 ? order[turn] : isLower ? turn : turns - 1 - turn
    if (i < triangle.strict.rows) writeRow(triangle, i, turn, packed)
    else ends[turn + 1] = ends[turn]
  }
}

export const packTriangle = (arena: Arena, triangle: Triangle, precision: Precision): Handle => {
  const { strict, inverseDiagonal, side } = triangle
  const planes = planesOfTriangle(triangle)
  const rows = paddedLength(strict.rows)
  const count = strict.indices.length - chainedEntries(triangle)
  const linked = chainedEntries(triangle) > 0 ? rows : 0
  const divided = inverseDiagonal ? rows : 0
  const element = elementOf(precision) as 'f64' | 'f32'
  const [ends, indices, order] = [rows + 1, count, rows - linked].map((length) =>
    arena.allocate('i32', length),
  )
  const [values, diagonal, links] = [count, divided, linked].map((length) =>
    arena.allocate(element, length * planes),
  )
  const isLinked = arena.allocate('u16', linked)
  const rowOfTurn = arena.view('i32', order, rows - linked)
  for (let turn = 0; turn < rowOfTurn.length; turn++) {
    rowOfTurn[turn] = side === 'lower' ? turn : rows - 1 - turn
  }
  if (isScheduled(triangle)) {
    scheduleRows(triangle, arena.threads > 1 ? cutsOf(triangle) : [], rowOfTurn)
  }
  writeRows(triangle, rowOfTurn, {
    ends: arena.view('i32', ends, rows + 1),
    indices: arena.view('i32', indices, count),
    values: arena.view(element, values, count * planes),
    diagonal: arena.view(element, diagonal, divided * planes),
    links: arena.view(element, links, linked * planes),
    isLinked: arena.view('u16', isLinked, linked),
    isComplex: planes === 2,
  })
  return integers(arena, [ends, indices, values, diagonal, links, isLinked, order, rows])
}

export const emitSweep = (frame: Frame, { left, right, target, table }: ChunkStage): void => {
  const { code } = frame
  const { precision, side, isUnit, isChained } = frame.shape<'triangle'>(left)
  const planes = 1 + Math.max(...table.map((entry) => entry.left))
  const descriptor = frame.descriptor(left)
  const real = elementOf(precision)
  const [ends, indices, values, diagonal, links, isLinked, order] = openArrays(
    frame,
    descriptor,
    'i32',
    'i32',
    real,
    real,
    real,
    'u16',
    'i32',
  )
  const [b, y] = [frame.vector(right), frame.vector(target)]
  const valueAt = (array: Pointer, index: Local): Expression[] =>
    times(planes, (plane) => load(at(array, planes === 1 ? index : mul(index, planes), plane)))
  const rowOf = (vector: readonly Pointer[], row: Expression): Expression[] =>
    vector.map((plane) => load(at(plane, row)))

  const rows = code.let(field(descriptor, 7))
  const rowAt = (turn: Expression): Expression =>
    side === 'lower' ? turn : sub(sub(rows, 1), turn)
  const first = side === 'lower' ? frame.start : code.let(sub(rows, frame.end))
  const last = side === 'lower' ? frame.end : code.let(sub(rows, frame.start))
  const k = code.let(load(at(ends, first)))
  const previous = y.map(() => code.let(zero('float')))
  // Without a link, the row before may be another thread's.
  const recall = (): void =>
    rowOf(y, rowAt(sub(first, 1))).forEach((part, plane) => code.set(previous[plane], part))
  if (isChained) code.if(less(0, load(at(isLinked, first))), recall)

  code.for(first, last, 1, (turn) => {
    const row = code.let(isChained ? rowAt(turn) : load(at(order, turn)))
    // Starting from +0 keeps the sign of a zero from depending on an unlinked row.
    const rest = rowOf(b, row).map((part) =>
      code.let(isUnit ? add(part, zero('float')) : zero('float')),
    )
    if (!isUnit) code.accumulate(rest, table, valueAt(diagonal, turn), rowOf(b, row))
    code.advance(k, code.let(load(at(ends, turn, 1))), 1, () => {
      code.accumulate(rest, table, valueAt(values, k), rowOf(y, code.let(load(at(indices, k)))), -1)
    })
    if (isChained) code.accumulate(rest, table, valueAt(links, turn), previous, -1)
    rest.forEach((part, plane) => {
      code.store(at(y[plane], row), part)
      // In single precision the next row must see the rounded value, wherever a chunk begins.
      if (isChained)
        code.set(previous[plane], precision === 'double' ? part : load(at(y[plane], row)))
    })
  })
}
