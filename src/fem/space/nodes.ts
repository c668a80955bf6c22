/** Walks over the points at which a field takes its values. */
import { imageOf } from '../element/geometry.js'
import { quadraticNodes, referenceCells, type Point } from '../mesh/cells.js'
import { cellsIn, placeOf, type Boundary } from '../mesh/mesh.js'
import { localField, type Space } from './space.js'

/** A nodal shape function of a field, in the cells of one block. */
interface Nodal {
  readonly reference: Point
  readonly node: number | undefined
  /** The unknown of its first component. */
  readonly unknownIn: (cell: number) => number
  readonly pointIn: (cell: number) => Point
}

const nodalShapes = (space: Space, block: number, name: string): Nodal[] => {
  const { mesh, numbering } = space
  const { nodes, starts } = numbering.layouts[block]
  const { shapes, places } = localField(space, block, name)
  return shapes.flatMap(({ point, node }, k) => {
    if (!point) return []
    const [local, offset] = places[k]
    const unknownIn = (cell: number): number =>
      numbering.starts[nodes[cell * (starts.length - 1) + local]] + offset
    return { reference: point, node, unknownIn, pointIn: imageOf(mesh, mesh.blocks[block], point) }
  })
}

/** Visits each node of a field once, with the unknown of its first component. */
export const forEachNode = (
  space: Space,
  name: string,
  visit: (unknown: number, point: Point) => void,
): void => {
  const seen = new Uint8Array(space.size)
  space.mesh.blocks.forEach((block, b) => {
    const shapes = nodalShapes(space, b, name)
    for (let cell = 0, cells = cellsIn(block); cell < cells; cell++) {
      for (const { unknownIn, pointIn } of shapes) {
        const unknown = unknownIn(cell)
        if (!seen[unknown]) visit(unknown, pointIn(cell))
        seen[unknown] = 1
      }
    }
  })
}

/** A node of a field, on a side of one cell. */
export interface SideNode {
  readonly unknown: number
  readonly point: Point
  readonly reference: Point
  readonly block: number
  readonly cell: number
  readonly side: number
}

/** The nodes of a field on each side of a boundary. Those that sides share are repeated. */
export const nodesOnSides = (
  space: Space,
  name: string,
  { cells, sides }: Boundary,
): SideNode[] => {
  const onSide = space.mesh.blocks.map(({ kind }, block) => {
    const [shapes, between] = [nodalShapes(space, block, name), quadraticNodes(kind)]
    return referenceCells[kind].sides.map((corners) =>
      shapes.filter(
        ({ node }) => node !== undefined && between[node].every((c) => corners.includes(c)),
      ),
    )
  })
  return Array.from(cells).flatMap((number, k) => {
    const [block, cell] = placeOf(space.mesh, number)
    return onSide[block][sides[k]].map(({ reference, unknownIn, pointIn }) => ({
      unknown: unknownIn(cell),
      point: pointIn(cell),
      reference,
      block,
      cell,
      side: sides[k],
    }))
  })
}
