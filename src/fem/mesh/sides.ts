/** Which cells meet at which sides. */
import { referenceCells } from './cells.js'
import { perMesh } from './memo.js'
import { cellsIn, placeOf, vertexCount, type Boundary, type Mesh } from './mesh.js'
import { VertexSets } from './vertex-sets.js'

/** The distinct sides of a mesh. */
export interface SideTable {
  readonly sets: VertexSets
  /** For each block, the number of each side of each cell in turn. */
  readonly numbers: readonly Int32Array[]
  /** How many cells have each side. */
  readonly uses: Int32Array
}

export const sideTable = (mesh: Mesh): SideTable => {
  const sets = new VertexSets(vertexCount(mesh))
  const numbers = mesh.blocks.map((block) => {
    const { corners, sides } = referenceCells[block.kind]
    const { vertices } = block
    const found = new Int32Array(cellsIn(block) * sides.length)
    for (let start = 0, at = 0; start < vertices.length; start += corners.length) {
      for (let k = 0; k < sides.length; k++) found[at++] = sets.add(vertices, start, sides[k])
    }
    return found
  })
  const uses = new Int32Array(sets.count)
  for (const found of numbers) for (let k = 0; k < found.length; k++) uses[found[k]]++
  return { sets, numbers, uses }
}

/** The sides whose number passes a test, in the order of their cells. */
export const sidesWhere = (
  mesh: Mesh,
  { numbers }: SideTable,
  isChosen: (side: number) => boolean,
): Boundary => {
  const cells: number[] = []
  const sides: number[] = []
  let cell = 0
  numbers.forEach((found, block) => {
    const perCell = referenceCells[mesh.blocks[block].kind].sides.length
    for (let start = 0; start < found.length; start += perCell, cell++) {
      for (let side = 0; side < perCell; side++) {
        if (!isChosen(found[start + side])) continue
        cells.push(cell)
        sides.push(side)
      }
    }
  })
  return { cells: Int32Array.from(cells), sides: Int32Array.from(sides) }
}

/** The sides that belong to one cell only. */
export const outerBoundary: (mesh: Mesh) => Boundary = perMesh((mesh) => {
  const table = sideTable(mesh)
  return sidesWhere(mesh, table, (side) => table.uses[side] === 1)
})

/** The vertices of one side of a cell, in order round it. */
export const sideVertices = (mesh: Mesh, cell: number, side: number): number[] => {
  const [block, index] = placeOf(mesh, cell)
  const { kind, vertices } = mesh.blocks[block]
  const { corners, sides } = referenceCells[kind]
  return sides[side].map((corner) => vertices[index * corners.length + corner])
}
