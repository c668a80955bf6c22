/**
 * Sliced rows: the k-th entries of a group's rows lie side by side, so a group is one short loop
 * with no work per row. After Kreutzer and others, SIAM J. Sci. Comput. 36 (2014),
 * doi:10.1137/130930352, with indices counted from each slice's least column.
 *
 * Each pair of a group's rows has its own array of values, since a processor prefetches four
 * streams faster than it does one.
 */
import { chunkLength, GROUP, PAIRS } from '../../plan/geometry.js'
import { planeCount } from '../../plan/lower.js'
import type { Storage } from '../../plan/storage/choose.js'
import type { Slices } from '../../plan/storage/slices.js'
import type { SparseMatrix } from '../../sparse/matrix.js'
import { filled, integers, type Arena, type Handle, type Reals } from '../arena.js'
import {
  at,
  div,
  elementOf,
  gather,
  lane,
  load,
  loadPair,
  mul,
  times,
  type Pointer,
} from '../kernel/ir.js'
import { field, openArrays, zeroGroup, type GroupProduct, type ProductSite } from './fields.js'

/** Each slice's first entry and least column, in turn. */
const directoryOf = ({ widths, origins }: Slices): Int32Array => {
  const directory = new Int32Array(2 * widths.length + 1)
  for (let slice = 0; slice < widths.length; slice++) {
    directory[2 * slice + 1] = origins[slice]
    directory[2 * slice + 2] = directory[2 * slice] + GROUP * widths[slice]
  }
  return directory
}

/** Where a matrix's arrays go. The planes of `values` alternate by pair. */
interface Packed {
  readonly indices: Uint16Array | Int32Array
  readonly values: readonly Reals[]
  readonly planes: number
}

/** Writes a row from `position` on, with its indices counted from `origin`. */
const writeRow = (
  { indices, values: streams, planes }: Packed,
  matrix: SparseMatrix,
  row: number,
  position: number,
  origin: number,
): void => {
  const { indptr, indices: columns, re, im } = matrix
  const lane = position & (GROUP - 1)
  const values = streams[lane >> 1]
  let place = planes * ((position - lane) / PAIRS) + (lane & 1)
  for (let k = indptr[row], end = indptr[row + 1]; k < end; k++) {
    indices[position] = columns[k] - origin
    values[place] = re[k]
    if (im) values[place + 2] = im[k]
    position = (position + GROUP) | 0
    place = (place + 2 * planes) | 0
  }
}

const writeSlice = (
  into: Packed,
  matrix: SparseMatrix,
  order: Int32Array,
  directory: Int32Array,
  slice: number,
): void => {
  for (let lane = 0, place = slice * GROUP; lane < GROUP; lane++, place++) {
    const row = place < order.length ? order[place] : place
    if (row >= matrix.rows) continue
    writeRow(into, matrix, row, directory[2 * slice] + lane, directory[2 * slice + 1])
  }
}

export const packSliced = (arena: Arena, storage: Storage, slices: Slices): Handle => {
  const { entries, widths, isNarrow, order = new Int32Array(0) } = slices
  const { rows, columns, indptr, indices, re, im } = storage.matrix
  // Hot loops are compiled again for each shape of object that they meet.
  const matrix = { rows, columns, indptr, indices, re, im }
  const planes = planeCount(matrix)
  const [index, real] = [isNarrow ? 'u16' : 'i32', elementOf(storage.precision)] as const
  const directory = directoryOf(slices)
  const share = (entries * planes) / PAIRS
  const handles = [
    integers(arena, directory),
    arena.allocate(index, entries),
    filled(arena, 'u16', order.length, (array) => placeInChunks(array, order, chunkLength(rows))),
    ...times(PAIRS, () => arena.allocate(real, share)),
  ]
  const packed = {
    indices: arena.view(index, handles[1], entries),
    values: handles.slice(3).map((handle) => arena.view(real, handle, share) as Reals),
    planes,
  }
  for (let slice = 0; slice < widths.length; slice++) {
    writeSlice(packed, matrix, order, directory, slice)
  }
  return integers(arena, handles)
}

const placeInChunks = (into: Uint16Array, order: Int32Array, chunk: number): void => {
  for (let place = 0; place < order.length; place++) into[place] = order[place] % chunk
}

export const emitSliced = ({ frame, shape, descriptor, x, table }: ProductSite): GroupProduct => {
  const { code } = frame
  const [directory, allIndices] = openArrays(
    frame,
    descriptor,
    'i32',
    shape.isNarrow ? 'u16' : 'i32',
  )
  const slice = code.shifted(directory, div(frame.start, GROUP / 2))
  const k = code.let(load(at(slice, 0)))
  const indices = code.shifted(allIndices, k)
  const values = times(PAIRS, (pair) => {
    const stream = code.open(elementOf(shape.precision), field(descriptor, 3 + pair))
    return code.shifted(stream, mul(div(k, PAIRS), shape.planes))
  })
  return () => {
    const totals = zeroGroup(frame)
    const near = x.map((plane) => code.shifted(plane, load(at(slice, 1))))
    code.advance(k, code.let(load(at(slice, 2))), GROUP, () => {
      totals.forEach((total, pair) => {
        const [first, second] = times(2, (half) => code.let(load(at(indices, 2 * pair + half))))
        const xs = near.map((plane) => code.let(gather(at(plane, first), at(plane, second))))
        const a = times(shape.planes, (plane) => code.let(loadPair(at(values[pair], 2 * plane))))
        code.accumulate(total, table, a, xs)
      })
      code.point(indices, at(indices, GROUP))
      for (const stream of values) code.point(stream, at(stream, 2 * shape.planes))
    })
    code.point(slice, at(slice, 2))
    return totals
  }
}

/** Rows that are sorted by length need little padding, but their results must be put back in order. */
export const emitSorted = (site: ProductSite, y: readonly Pointer[]): void => {
  const { frame, descriptor } = site
  const { code } = frame
  const product = emitSliced(site)
  const rowInChunk = code.open('u16', field(descriptor, 2))
  const chunk = y.map((plane) => code.shifted(plane, frame.start))
  code.for(frame.start, frame.end, GROUP, (place) => {
    product(place).forEach((totals, pair) => {
      for (const half of [0, 1] as const) {
        const row = code.let(load(at(rowInChunk, place, 2 * pair + half)))
        totals.forEach((total, plane) => code.store(at(chunk[plane], row), lane(total, half)))
      }
    })
  })
}
