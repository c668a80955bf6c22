/** Where the entries of a space's matrices lie: all the unknowns of a cell are coupled. */
import type { Pattern } from '../../sparse/matrix.js'
import { memoise } from '../../sparse/memo.js'
import { Fault } from '../../term/fault.js'
import { cellsIn } from '../mesh/mesh.js'
import type { Space } from '../space/space.js'

/** The nodes that enter a matrix: all, or those that condensation keeps. */
export interface Coupling {
  readonly size: number
  /** The first unknown of each node, and `size` at the end. */
  readonly starts: Int32Array
  /** For each block: of each `stride` nodes, the first `kept` are a cell's. */
  readonly blocks: readonly {
    readonly nodes: Int32Array
    readonly cells: number
    readonly stride: number
    readonly kept: number
    /** For each unknown of those nodes, as in a `Layout`. */
    readonly holders: Int32Array
    readonly offsets: Int32Array
  }[]
}

const couplingOf = ({ mesh, numbering }: Space, isCondensed: boolean): Coupling => {
  const starts = numbering.starts.subarray(0, isCondensed ? numbering.shared + 1 : undefined)
  const blocks = numbering.layouts.map(({ nodes, starts: local, shared, holders, offsets }, k) => {
    const [cells, stride] = [cellsIn(mesh.blocks[k]), local.length - 1]
    const kept = isCondensed ? shared : stride
    return { nodes, cells, stride, kept, holders: holders.slice(0, local[kept]), offsets }
  })
  return { size: starts[starts.length - 1], starts, blocks }
}

export const fullCoupling = memoise((space: Space) => couplingOf(space, false))

export const condensedCoupling = memoise((space: Space) => couplingOf(space, true))

export interface CellPattern {
  readonly pattern: Pattern
  /** For each block, cell and pair of its nodes (a, b): where b's unknowns start in a's rows. */
  readonly slots: readonly (Uint16Array | Int32Array)[]
}

/** For each node, the places in a block's table at which it occurs. */
const occurrences = (count: number, { nodes }: Coupling['blocks'][number]) => {
  const first = new Int32Array(count + 2)
  for (let k = 0; k < nodes.length; k++) if (nodes[k] < count) first[nodes[k] + 2]++
  for (let node = 2; node < first.length; node++) first[node] += first[node - 1]
  const places = new Int32Array(first[count + 1])
  for (let k = 0; k < nodes.length; k++) if (nodes[k] < count) places[first[nodes[k] + 1]++] = k
  return { first, places }
}

const MOST_ENTRIES = 0x7fffffff

const build = ({ size, starts, blocks }: Coupling): CellPattern => {
  const count = starts.length - 1
  const tables = blocks.map((block) => ({ ...block, ...occurrences(count, block) }))
  let [longestRow, bound] = [0, 0]
  for (const { first, cells, nodes, kept } of tables) {
    let [busiest, width] = [0, 0]
    for (let node = 0; node < count; node++)
      busiest = Math.max(busiest, first[node + 1] - first[node])
    for (let a = 0; a < kept && cells > 0; a++) width += starts[nodes[a] + 1] - starts[nodes[a]]
    longestRow += busiest * width
    bound += cells * width * width
  }
  const Slots = longestRow <= 0xffff ? Uint16Array : Int32Array
  const slots = tables.map(({ cells, kept }) => new Slots(cells * kept * kept))
  // Pages that are never written cost nothing, so the bound saves a counting pass.
  const indices = new Int32Array(Math.min(bound, MOST_ENTRIES))
  const indptr = new Int32Array(size + 1)
  const [seenBy, position] = [new Int32Array(count), new Int32Array(count)]
  const neighbours = new Int32Array(longestRow)

  for (let node = 0, end = 0; node < count; node++) {
    let found = 0
    for (const { first, places, nodes, stride, kept } of tables) {
      for (let k = first[node]; k < first[node + 1]; k++) {
        for (let at = places[k] - (places[k] % stride), last = at + kept; at < last; at++) {
          const other = nodes[at]
          if (seenBy[other] === node + 1) continue
          seenBy[other] = node + 1
          let slot = found++
          for (; slot > 0 && neighbours[slot - 1] > other; slot--)
            neighbours[slot] = neighbours[slot - 1]
          neighbours[slot] = other
        }
      }
    }
    for (let row = starts[node]; row < starts[node + 1]; row++) {
      for (let k = 0; k < found; k++) {
        const other = neighbours[k]
        position[other] = end - indptr[row]
        for (let column = starts[other]; column < starts[other + 1]; column++)
          indices[end++] = column
      }
      if (end > MOST_ENTRIES) throw new Fault('memory', 'the matrix would have over 2³¹ entries')
      indptr[row + 1] = end
    }
    for (let b = 0; b < tables.length; b++) {
      const { first, places, nodes, stride, kept } = tables[b]
      for (let k = first[node]; k < first[node + 1]; k++) {
        const cell = Math.floor(places[k] / stride)
        const row = (cell * kept + places[k] - cell * stride) * kept
        for (let a = 0; a < kept; a++) slots[b][row + a] = position[nodes[cell * stride + a]]
      }
    }
  }
  const pattern = { rows: size, columns: size, indptr, indices: indices.subarray(0, indptr[size]) }
  return { pattern, slots }
}

export const patternOf: (coupling: Coupling) => CellPattern = memoise(build)
