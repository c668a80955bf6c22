/** Part of a mesh. */
import { requireKeys, requireMesh, requireThat } from './arguments.js'
import { referenceCells } from './cells.js'
import { cellCount, cellsIn, firstCells, vertexCount, type CellBlock, type Mesh } from './mesh.js'
import { chosenCells, type RegionChoice } from './naming.js'
import { filterSides, membershipOf, outerBoundary, unionOf } from './sides.js'

/** Rows of a flat table. */
export const takeRows = <T extends Int32Array | Float64Array>(
  table: T,
  width: number,
  rows: Int32Array,
): T => {
  const taken = table.slice(0, rows.length * width) as T
  for (let k = 0, at = 0; k < rows.length; k++) {
    for (let column = 0; column < width; column++) taken[at++] = table[rows[k] * width + column]
  }
  return taken
}

/** Drops the points that no cell has. `numbers` gives the new number of each old point, or −1. */
export const dropUnusedPoints = (mesh: Mesh): { mesh: Mesh; numbers: Int32Array } => {
  const numbers = new Int32Array(vertexCount(mesh)).fill(-1)
  for (const { vertices } of mesh.blocks) for (const vertex of vertices) numbers[vertex] = vertex
  const used = numbers.filter((vertex) => vertex >= 0)
  used.forEach((vertex, k) => (numbers[vertex] = k))
  const blocks = mesh.blocks.map((block) => ({
    ...block,
    vertices: block.vertices.map((vertex) => numbers[vertex]),
  }))
  return { mesh: { ...mesh, points: takeRows(mesh.points, mesh.dimension, used), blocks }, numbers }
}

/**
 * Keeps the chosen cells, in their order, and drops the boundaries and regions that are left empty.
 * The sides that are laid bare join the boundary named `exposed`, which is "cut" by default.
 */
export const keepCells =
  (choice: RegionChoice, settings: { readonly exposed?: string | undefined } = {}) =>
  (mesh: Mesh): Mesh => {
    requireMesh('keepCells: the mesh', mesh)
    requireKeys('keepCells', settings, ['exposed'])
    const { exposed = 'cut' } = settings
    requireThat(typeof exposed === 'string', 'keepCells: exposed', 'a name', exposed)
    const kept = chosenCells(mesh, 'the part to keep', choice)
    const numbers = new Int32Array(cellCount(mesh)).fill(-1)
    kept.forEach((cell, k) => (numbers[cell] = k))

    const blocks = firstCells(mesh).flatMap((first, k): CellBlock[] => {
      const { kind, vertices, curved } = mesh.blocks[k]
      const count = cellsIn(mesh.blocks[k])
      const rows = kept.map((cell) => cell - first).filter((row) => row >= 0 && row < count)
      if (rows.length === 0) return []
      const corners = takeRows(vertices, referenceCells[kind].corners.length, rows)
      const curves = curved && { curved: takeRows(curved, curved.length / count, rows) }
      return [{ kind, vertices: corners, ...curves }]
    })
    const part = dropUnusedPoints({ ...mesh, blocks }).mesh

    const renumbered = (cells: Int32Array): Int32Array => cells.map((cell) => numbers[cell])
    const boundaries = new Map(
      [...mesh.boundaries].map(([name, { cells, sides }]) => [
        name,
        filterSides({ cells: renumbered(cells), sides }, (cell) => cell >= 0),
      ]),
    )
    const wasOuter = membershipOf(outerBoundary(mesh))
    const bare = filterSides(outerBoundary(part), (cell, side) => !wasOuter(kept[cell], side))
    boundaries.set(exposed, unionOf([boundaries.get(exposed) ?? bare, bare]))
    const regions = [...mesh.regions].map(
      ([name, cells]) => [name, renumbered(cells).filter((cell) => cell >= 0)] as const,
    )
    return {
      ...part,
      boundaries: new Map([...boundaries].filter(([, { cells }]) => cells.length > 0)),
      regions: new Map(regions.filter(([, cells]) => cells.length > 0)),
    }
  }
