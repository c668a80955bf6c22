/** Measures a matrix in slices: groups of rows, each padded to its longest row. */
import type { Pattern } from '../../sparse/matrix.js'
import { CHUNK, chunkLength, GROUP, groupCount, paddedLength } from '../geometry.js'

export interface Slices {
  /** The row in each place, padding included, if the rows are not in their own order. */
  readonly order: Int32Array | undefined
  /** Each slice's longest row. */
  readonly widths: Int32Array
  /** Each slice's least column, from which its indices count. */
  readonly origins: Int32Array
  /** Entries, with the padding. */
  readonly entries: number
  /** Whether 16 bits hold every index. */
  readonly isNarrow: boolean
}

/** Rows are sorted only among their neighbours, which read the same part of x, and in one chunk. */
const WINDOW = CHUNK / 16

/** Writes the rows of the window that starts at `first`, whose lengths are given, to `order`. */
const sortWindow = (
  lengths: Int32Array,
  count: number,
  first: number,
  order: Int32Array,
  starts: Int32Array,
) => {
  let shortest = lengths[0]
  let longest = 0
  for (let k = 0; k < count; k++) {
    shortest = Math.min(shortest, lengths[k])
    longest = Math.max(longest, lengths[k])
  }
  if (longest - shortest >= WINDOW) return sortUneven(lengths, count, first, order)
  starts.fill(0)
  for (let k = 0; k < count; k++) starts[longest - lengths[k] + 1]++
  for (let rank = 0; rank < longest - shortest; rank++) starts[rank + 1] += starts[rank]
  for (let k = 0; k < count; k++) order[first + starts[longest - lengths[k]]++] = first + k
}

const sortUneven = (lengths: Int32Array, count: number, first: number, order: Int32Array): void => {
  const places = Array.from({ length: count }, (_, k) => k).sort((a, b) => lengths[b] - lengths[a])
  places.forEach((place, k) => (order[first + k] = first + place))
}

const readLengths = (indptr: Int32Array, first: number, lengths: Int32Array): void => {
  const count = Math.min(WINDOW, indptr.length - 1 - first)
  lengths.fill(0)
  for (let k = 0; k < count; k++) lengths[k] = indptr[first + k + 1] - indptr[first + k]
}

/** Within each window, the rows from the longest to the shortest, and otherwise as they were. */
export const orderByLength = ({ rows, indptr }: Pattern): Int32Array => {
  const order = new Int32Array(paddedLength(rows))
  const lengths = new Int32Array(WINDOW)
  const starts = new Int32Array(WINDOW + 1)
  const chunk = chunkLength(rows)
  for (let first = 0, count; first < order.length; first += count) {
    count = Math.min(WINDOW, chunk - (first % chunk), order.length - first)
    readLengths(indptr, first, lengths)
    sortWindow(lengths, count, first, order, starts)
  }
  return order
}

/** Stands for the rows in their own order, so that hot loops meet one kind of value. */
const UNSORTED: Int32Array = new Int32Array(0)

/** Records a slice's width and origin, and gives the span of its columns. */
const measureSlice = (
  indptr: Int32Array,
  indices: Int32Array,
  order: Int32Array,
  slice: number,
  widths: Int32Array,
  origins: Int32Array,
): number => {
  let width = 0
  let least = 0x7fffffff
  let greatest = 0
  for (let place = slice * GROUP; place < (slice + 1) * GROUP; place++) {
    const i = Math.min(place < order.length ? order[place] : place, indptr.length - 1)
    const start = indptr[i]
    const end = indptr[Math.min(i + 1, indptr.length - 1)]
    if (start === end) continue
    width = Math.max(width, end - start)
    least = Math.min(least, indices[start])
    greatest = Math.max(greatest, indices[end - 1])
  }
  widths[slice] = width
  origins[slice] = Math.min(least, greatest)
  return greatest - least
}

export const slicesOf = ({ rows, indptr, indices }: Pattern, order?: Int32Array): Slices => {
  const widths = new Int32Array(groupCount(rows))
  const origins = new Int32Array(widths.length)
  const slices = { order, widths, origins, entries: 0, isNarrow: true }
  const rowAt = order ?? UNSORTED
  for (let slice = 0; slice < widths.length; slice++) {
    const span = measureSlice(indptr, indices, rowAt, slice, widths, origins)
    slices.isNarrow = span <= 0xffff && slices.isNarrow
    slices.entries += GROUP * widths[slice]
  }
  return slices
}
