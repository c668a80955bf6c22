/** Which cells meet at which sides. */
import { requireThat } from './arguments.js'
import { referenceCells } from './cells.js'
import { middleOf } from './geometry.js'
import { perMesh } from './memo.js'
import {
  boundaryNamed,
  cellsIn,
  describePoint,
  firstCells,
  placeOf,
  vertexCount,
  type Boundary,
  type Mesh,
} from './mesh.js'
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

/** The numbers of the vertices on a named boundary, rising. They index a snapshot's fields. */
export const boundaryVertices = (mesh: Mesh, name: string): number[] => {
  requireThat(mesh?.boundaries instanceof Map, 'boundaryVertices: mesh', 'a mesh', mesh)
  const { cells, sides } = boundaryNamed(mesh, name)
  const corners = Array.from(cells, (cell, k) => sideVertices(mesh, cell, sides[k])).flat()
  return [...new Set(corners)].sort((a, b) => a - b)
}

/** The sides of a boundary that pass a test. */
export const filterSides = (
  { cells, sides }: Boundary,
  isKept: (cell: number, side: number) => boolean,
): Boundary => {
  const kept = cells.map((_, k) => k).filter((k) => isKept(cells[k], sides[k]))
  return { cells: kept.map((k) => cells[k]), sides: kept.map((k) => sides[k]) }
}

/** No cell has so many sides. */
const SIDE_STRIDE = 8

const keysOf = ({ cells, sides }: Boundary): number[] =>
  Array.from(cells, (cell, k) => cell * SIDE_STRIDE + sides[k])

/** The sides that are in any of some boundaries, once each. */
export const unionOf = (parts: readonly Boundary[]): Boundary => {
  const keys = Int32Array.from(new Set(parts.flatMap(keysOf))).sort()
  return {
    cells: keys.map((key) => key / SIDE_STRIDE),
    sides: keys.map((key) => key % SIDE_STRIDE),
  }
}

/** A test of whether a boundary has a side. */
export const membershipOf = (boundary: Boundary): ((cell: number, side: number) => boolean) => {
  const keys = new Set(keysOf(boundary))
  return (cell, side) => keys.has(cell * SIDE_STRIDE + side)
}

/** Finds sides by their vertices. A side between two cells is found in the earlier one. */
export const sideFinder = (
  mesh: Mesh,
  table: SideTable = sideTable(mesh),
): ((vertices: readonly number[]) => [cell: number, side: number] | undefined) => {
  const owners = new Int32Array(table.sets.count).fill(-1)
  firstCells(mesh).forEach((first, block) => {
    const perCell = referenceCells[mesh.blocks[block].kind].sides.length
    table.numbers[block].forEach((side, k) => {
      if (owners[side] >= 0) return
      owners[side] = (first + Math.floor(k / perCell)) * SIDE_STRIDE + (k % perCell)
    })
  })
  const spans = [0, 1, 2, 3, 4].map((length) => Array.from({ length }, (_, k) => k))
  const total = vertexCount(mesh)
  return (vertices) => {
    if (vertices.length < 1 || vertices.length > 4) return undefined
    if (!vertices.every((vertex) => vertex >= 0 && vertex < total)) return undefined
    const found = table.sets.find(vertices, 0, spans[vertices.length])
    if (found < 0) return undefined
    const key = owners[found]
    return [Math.floor(key / SIDE_STRIDE), key % SIDE_STRIDE]
  }
}

export const boundaryOf = (pairs: readonly (readonly [cell: number, side: number])[]): Boundary =>
  unionOf([
    {
      cells: Int32Array.from(pairs, ([cell]) => cell),
      sides: Int32Array.from(pairs, ([, side]) => side),
    },
  ])

/** Says where more than two cells share a side, as repeated or overlapping cells do. */
export const overlapProblem = (mesh: Mesh, table: SideTable): string | undefined => {
  if (table.uses.every((count) => count <= 2)) return undefined
  const { cells, sides } = sidesWhere(mesh, table, (side) => table.uses[side] > 2)
  const place = describePoint(middleOf(mesh, sideVertices(mesh, cells[0], sides[0])))
  return `more than two cells share the side at ${place}, so some are repeated or overlap`
}
