/** Runs a kernel on each cell of its block. */
import { invalidInput } from '../../term/fault.js'
import { geometryShapes, imageOf } from '../element/geometry.js'
import { centreOf } from '../mesh/cells.js'
import { cellsIn, describePoint, firstCells, type Mesh } from '../mesh/mesh.js'
import type { Kernel } from './kernel.js'
import { COMPLAINT } from './program.js'

/** The numbers that an evaluation reads. What is absent is zero. */
export interface Bindings {
  readonly unknown: Float64Array
  readonly rate?: Float64Array | undefined
  readonly given: ReadonlyMap<string, Float64Array>
  readonly parameters: ReadonlyMap<string, number>
}

export const describeCell = (mesh: Mesh, block: number, cell: number): string => {
  const centre = imageOf(mesh, mesh.blocks[block], centreOf(mesh.blocks[block].kind))(cell)
  return `cell ${firstCells(mesh)[block] + cell}, at ${describePoint(centre)}`
}

/** Calls `visit` for each cell, with the kernel's outputs. */
export const sweep = (
  { lowering, masks, outputs, ready }: Kernel,
  bindings: Bindings,
  visit: (cell: number, results: Float64Array) => void,
): void => {
  const { mesh } = lowering.spaces.unknown
  const block = mesh.blocks[lowering.block]
  const { memory, run } = ready()
  const results = memory.subarray(outputs)
  for (const [name, address] of lowering.parameters) {
    memory[address] = bindings.parameters.get(name) ?? 0
  }
  const varying = masks.flatMap(({ address, bits }) => {
    if (typeof bits !== 'number') return { address, bits }
    memory[address] = bits
    return []
  })
  const inputs = [...lowering.inputs.values()].flatMap(({ role, name, space, address }) => {
    const values = role === 'given' ? bindings.given.get(name) : bindings[role]
    const { nodes, starts } = space.numbering.layouts[lowering.block]
    const perCell = starts.length - 1
    return values ? { values, address, nodes, perCell, starts: space.numbering.starts } : []
  })
  const { points, dimension } = mesh
  const { vertices, curved } = block
  const [corners, coordinates] = [geometryShapes(block).length, curved ?? points]

  for (let cell = 0, cells = cellsIn(block); cell < cells; cell++) {
    let isVisited = varying.length < masks.length
    for (const { address, bits } of varying)
      isVisited = (memory[address] = bits[cell]) > 0 || isVisited
    if (isVisited) {
      for (let a = cell * corners, at = lowering.geometry; a < (cell + 1) * corners; a++) {
        const first = dimension * (curved ? a : vertices[a])
        for (let i = 0; i < dimension; i++) memory[at++] = coordinates[first + i]
      }
      for (const { values, address, nodes, perCell, starts } of inputs) {
        for (let a = cell * perCell, at = address; a < (cell + 1) * perCell; a++) {
          for (let k = starts[nodes[a]], end = starts[nodes[a] + 1]; k < end; k++) {
            memory[at++] = values[k]
          }
        }
      }
    }
    run()
    if (memory[COMPLAINT] !== 0) {
      const complaint = lowering.program.complaints[memory[COMPLAINT] - 1]
      throw invalidInput(`${complaint}: ${describeCell(mesh, lowering.block, cell)}`)
    }
    visit(cell, results)
  }
}
