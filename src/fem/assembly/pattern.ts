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

type Block = Coupling['blocks'][number]

/** A block, with the cells around each node and the slots that are being filled. */
interface Table extends Pick<Block, 'nodes' | 'stride' | 'kept'> {
  readonly first: Int32Array
  readonly around: Int32Array
  readonly slots: Uint16Array | Int32Array
}

/** For each node, the cells of a block that have it. */
const cellsAround = (count: number, { nodes, cells, stride, kept }: Block) => {
  const first = new Int32Array(count + 2)
  for (let k = 0; k < nodes.length; k++) if (nodes[k] < count) first[nodes[k] + 2]++
  let busiest = 0
  for (let node = 2; node < first.length; node++) {
    busiest = Math.max(busiest, first[node])
    first[node] += first[node - 1]
  }
  const around = new Int32Array(first[count + 1])
  for (let cell = 0; cell < cells; cell++) {
    for (let at = cell * stride, end = at + kept; at < end; at++)
      around[first[nodes[at] + 1]++] = cell
  }
  return { first, around, busiest }
}

/** Adds a node's neighbours in a block to the `found` that are known, in order, and counts all. */
const findNeighbours = (
  { first, around, nodes, stride, kept }: Table,
  node: number,
  seenBy: Int32Array,
  neighbours: Int32Array,
  found: number,
): number => {
  for (let k = first[node], end = first[node + 1]; k < end; k++) {
    for (let at = around[k] * stride, last = at + kept; at < last; at++) {
      const other = nodes[at]
      if (seenBy[other] === node + 1) continue
      seenBy[other] = node + 1
      let slot = found++
      for (; slot > 0 && neighbours[slot - 1] > other; slot--)
        neighbours[slot] = neighbours[slot - 1]
      neighbours[slot] = other
    }
  }
  return found
}

/** `position` says where each neighbour starts in the node's rows. */
const fillSlots = (
  { first, around, nodes, stride, kept, slots }: Table,
  node: number,
  position: Int32Array,
): void => {
  for (let k = first[node], end = first[node + 1]; k < end; k++) {
    const at = around[k] * stride
    // Across a periodic boundary a cell may have one node twice.
    for (let a = 0; a < kept; a++) {
      if (nodes[at + a] !== node) continue
      const row = (around[k] * kept + a) * kept
      for (let b = 0; b < kept; b++) slots[row + b] = position[nodes[at + b]]
    }
  }
}

const MOST_ENTRIES = 0x7fffffff

const build = ({ size, starts, blocks }: Coupling): CellPattern => {
  const count = starts.length - 1
  const lists = blocks.map((block) => cellsAround(count, block))
  let [longestRow, bound] = [0, 0]
  blocks.forEach(({ cells, holders: { length: width } }, k) => {
    longestRow += lists[k].busiest * width
    bound += cells * width * width
  })
  const Slots = longestRow <= 0xffff ? Uint16Array : Int32Array
  const tables = blocks.map(({ nodes, cells, stride, kept }, k): Table => {
    const { first, around } = lists[k]
    return { nodes, stride, kept, first, around, slots: new Slots(cells * kept * kept) }
  })
  // Pages that are never written cost nothing, so the bound saves a counting pass.
  const indices = new Int32Array(Math.min(bound, MOST_ENTRIES))
  const indptr = new Int32Array(size + 1)
  const [seenBy, position] = [new Int32Array(count), new Int32Array(count)]
  const neighbours = new Int32Array(longestRow)

  const writeRow = (row: number, found: number): void => {
    const start = indptr[row]
    let end = start
    for (let k = 0; k < found; k++) {
      const other = neighbours[k]
      position[other] = end - start
      for (let j = starts[other], last = starts[other + 1]; j < last; j++) indices[end++] = j
    }
    if (end > MOST_ENTRIES) throw new Fault('memory', 'the matrix would have over 2³¹ entries')
    indptr[row + 1] = end
  }
  const addNode = (node: number): void => {
    let found = 0
    for (let b = 0; b < tables.length; b++) {
      found = findNeighbours(tables[b], node, seenBy, neighbours, found)
    }
    for (let row = starts[node]; row < starts[node + 1]; row++) writeRow(row, found)
    for (let b = 0; b < tables.length; b++) fillSlots(tables[b], node, position)
  }
  for (let node = 0; node < count; node++) addNode(node)
  const pattern = { rows: size, columns: size, indptr, indices: indices.subarray(0, indptr[size]) }
  return { pattern, slots: tables.map(({ slots }) => slots) }
}

export const patternOf: (coupling: Coupling) => CellPattern = memoise(build)
