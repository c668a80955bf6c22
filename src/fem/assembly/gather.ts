/** Copies a cell's coordinates and values into a kernel's memory. */
import { memoise } from '../../sparse/memo.js'
import { geometryShapes } from '../element/geometry.js'
import type { CellBlock, Mesh } from '../mesh/mesh.js'
import type { Space } from '../space/space.js'

/** Where a cell's numbers are found, and where the kernel wants them. */
export interface Gather {
  readonly values: Float64Array
  readonly address: number
  readonly nodes: Int32Array
  readonly stride: number
  readonly starts: Int32Array
  readonly holders: Int32Array
  readonly offsets: Int32Array
}

export const gatherOfValues = (
  { numbering }: Space,
  block: number,
  values: Float64Array,
  address: number,
): Gather => {
  const { nodes, starts: local, holders, offsets } = numbering.layouts[block]
  const { starts } = numbering
  return { values, address, nodes, stride: local.length - 1, starts, holders, offsets }
}

const multiples = (count: number, step: number): Int32Array => {
  const values = new Int32Array(count)
  for (let k = 0; k < count; k++) values[k] = k * step
  return values
}

const coordinateTables = memoise((mesh: Mesh) =>
  memoise((block: CellBlock) => {
    const { dimension } = mesh
    const values = block.curved ?? mesh.points
    const [count, stride] = [values.length / dimension, geometryShapes(block).length]
    const entries = multiples(stride * dimension, 1)
    return {
      values,
      nodes: block.curved ? multiples(count, 1) : block.vertices,
      stride,
      starts: multiples(count, dimension),
      holders: entries.map((k) => Math.floor(k / dimension)),
      offsets: entries.map((k) => k % dimension),
    }
  }),
)

export const gatherOfCoordinates = (mesh: Mesh, block: CellBlock, address: number): Gather => {
  const { values, nodes, stride, starts, holders, offsets } = coordinateTables(mesh)(block)
  return { values, address, nodes, stride, starts, holders, offsets }
}

export const gather = (from: Gather, cell: number, memory: Float64Array): void => {
  const { values, address, nodes, starts, holders, offsets } = from
  for (let i = 0, first = cell * from.stride; i < holders.length; i++) {
    memory[address + i] = values[starts[nodes[first + holders[i]]] + offsets[i]]
  }
}
