/**
 * Dense square blocks of a real matrix, with one index a block. A block is laid out so that all of
 * it goes through in pairs: first each row's even number of columns, then any last column.
 *
 * In half storage, a block below the diagonal also stands for its mirror image if both lie in one
 * chunk. Its products are scattered within that chunk, so each row still belongs to one thread.
 */
import { chunkLength, paddedLength } from '../../plan/geometry.js'
import type { Format, Storage } from '../../plan/storage/choose.js'
import { integers, type Arena, type Handle } from '../arena.js'
import {
  add,
  at,
  div,
  elementOf,
  lane,
  load,
  loadPair,
  mul,
  splat,
  sumOfLanes,
  times,
  zero,
} from '../kernel/ir.js'
import type { Address, Expression, Local, Pointer } from '../kernel/ir.js'
import { openArrays, type ProductSite } from './fields.js'

const positionInBlock = (size: number, row: number, column: number): number => {
  const paired = size & ~1
  return column < paired ? row * paired + column : size * paired + row
}

/** How many of a block's numbers go in each of two arrays, which are prefetched side by side. */
const sharesOf = (size: number): [number, number] => {
  const first = 2 * ((size * size) >> 2)
  return [first, size * size - first]
}

/** Where an entry of the current block lies. */
type Block = (row: number, column: number) => Address

/** A block row is two lists of blocks: those that stand for their mirror images, and the rest. */
export const packBlocks = (
  arena: Arena,
  { matrix, precision }: Storage,
  { size, count, isHalf }: Format & { kind: 'blocks' },
): Handle => {
  const { rows, indptr, indices, re } = matrix
  const blockRows = Math.ceil(paddedLength(rows) / size)
  const element = elementOf(precision)
  const shares = sharesOf(size)
  const handles = [
    arena.allocate('i32', 2 * blockRows + 1),
    arena.allocate('i32', count),
    ...shares.map((share) => arena.allocate(element, count * share)),
  ]
  const ends = arena.view('i32', handles[0], 2 * blockRows + 1)
  const columns = arena.view('i32', handles[1], count)
  const [front, back] = shares.map((share, k) => arena.view(element, handles[2 + k], count * share))
  const blockAt = new Int32Array(Math.ceil(matrix.columns / size)).fill(-1)
  let next = 0

  /** Adds the entries of the block row that starts at `first`, in the columns `from` to `to`. */
  const take = (first: number, from: number, to: number, rowStart: number): void => {
    for (let i = first; from < to && i < Math.min(rows, first + size); i++) {
      for (let k = indptr[i], end = indptr[i + 1]; k < end && indices[k] < to; k++) {
        if (indices[k] < from) continue
        const blockColumn = (indices[k] / size) | 0
        if (blockAt[blockColumn] < rowStart) {
          columns[next] = blockColumn * size
          blockAt[blockColumn] = next++
        }
        const within = positionInBlock(size, i - first, indices[k] - blockColumn * size)
        if (within < shares[0]) front[blockAt[blockColumn] * shares[0] + within] = re[k]
        else back[blockAt[blockColumn] * shares[1] + within - shares[0]] = re[k]
      }
    }
  }

  const chunk = isHalf ? chunkLength(rows) : size
  for (let blockRow = 0; blockRow < blockRows; blockRow++) {
    const [first, rowStart] = [blockRow * size, next]
    const chunkStart = first - (first % chunk)
    take(first, chunkStart, first, rowStart)
    ends[2 * blockRow + 1] = next
    if (isHalf) {
      take(first, 0, chunkStart, rowStart)
      take(first, first, first + size, rowStart)
    }
    take(first, isHalf ? chunkStart + chunk : 0, matrix.columns, rowStart)
    ends[2 * blockRow + 2] = next
  }
  return integers(arena, handles)
}

/** The partial sums of one block row against one plane of x. */
const blockSums = ({ frame: { code }, shape: { count: size } }: ProductSite, x: Pointer) => {
  const isOdd = size % 2 === 1
  const alongRows = times(size, () => code.let(zero('pair')))
  const downLast = times(isOdd ? size >> 1 : 0, () => code.let(zero('pair')))
  const corner = code.let(zero('float'))
  const gain = (total: Local, a: Expression, b: Expression): void =>
    code.set(total, add(total, mul(a, b)))
  return {
    take: (block: Block, column: Local): void => {
      for (let j = 0; j + 1 < size; j += 2) {
        const xs = code.let(loadPair(at(x, column, j)))
        alongRows.forEach((total, i) => gain(total, loadPair(block(i, j)), xs))
      }
      if (!isOdd) return
      const last = code.let(splat(load(at(x, column, size - 1))))
      const inLast = (i: number) => block(i, size - 1)
      downLast.forEach((total, pair) => gain(total, loadPair(inLast(2 * pair)), last))
      gain(corner, load(inLast(size - 1)), lane(last, 0))
    },
    total: (i: number): Expression => {
      const paired = sumOfLanes(alongRows[i])
      if (!isOdd) return paired
      return add(paired, i === size - 1 ? corner : lane(downLast[i >> 1], i % 2 ? 1 : 0))
    },
  }
}

/** Emits what adds a block's transpose, times the rows of x from `row`, to the rows of y. */
const mirrorInto = (site: ProductSite, x: Pointer, y: Pointer, row: Local) => {
  const { code } = site.frame
  const size = site.shape.count
  const xs = times(size, (i) => code.let(splat(load(at(x, row, i)))))
  return (block: Block, column: Local): void => {
    for (let j = 0; j < size; j += 2) {
      const isPair = j + 1 < size
      const read = isPair ? loadPair : load
      const products = xs.map((own, i) => mul(read(block(i, j)), isPair ? own : lane(own, 0)))
      const total = products.reduce((sum, product) => add(sum, product))
      code.store(at(y, column, j), add(read(at(y, column, j)), total))
    }
  }
}

export const emitBlocks = (site: ProductSite, y: readonly Pointer[]): void => {
  const { frame, shape, descriptor, x } = site
  const { code } = frame
  const size = shape.count
  const [shares, element] = [sharesOf(size), elementOf(shape.precision)]
  const [ends, columns, ...values] = openArrays(frame, descriptor, 'i32', 'i32', element, element)
  const blockRow = code.shifted(ends, mul(div(frame.start, size), 2))
  const k = code.let(load(at(blockRow, 0)))
  const streams = shares.map((share, which) => code.shifted(values[which], mul(k, share)))
  const block: Block = (i, j) => {
    const within = positionInBlock(size, i, j)
    return within < shares[0] ? at(streams[0], within) : at(streams[1], within - shares[0])
  }
  code.for(frame.start, frame.end, size, (row) => {
    const sums = x.map((plane) => blockSums(site, plane))
    const through = (list: 1 | 2, uses: readonly ((block: Block, column: Local) => void)[]) =>
      code.advance(k, code.let(load(at(blockRow, list))), 1, () => {
        const column = code.let(load(at(columns, k)))
        for (const use of uses) use(block, column)
        streams.forEach((stream, which) => code.point(stream, at(stream, shares[which])))
      })
    const takes = sums.map(({ take }) => take)
    if (shape.isHalf) {
      through(1, [...takes, ...x.map((plane, which) => mirrorInto(site, plane, y[which], row))])
    }
    through(2, takes)
    code.point(blockRow, at(blockRow, 2))
    sums.forEach(({ total }, plane) => {
      for (let i = 0; i < size; i++) code.store(at(y[plane], row, i), total(i))
    })
  })
}
