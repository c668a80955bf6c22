/** Where the nodes of cells lie, on straight and on curved cells. */
import { meanPoint, quadraticNodes, referenceCells, type CellKind, type Point } from './cells.js'
import { cellsIn, placeOf, type CellBlock, type Mesh } from './mesh.js'

export const pointAt = (mesh: Pick<Mesh, 'points' | 'dimension'>, vertex: number): number[] => {
  const point = new Array<number>(mesh.dimension)
  for (let axis = 0; axis < point.length; axis++) {
    point[axis] = mesh.points[vertex * point.length + axis]
  }
  return point
}

/** The least and greatest coordinate on each axis. */
export const extentOf = (mesh: Pick<Mesh, 'points' | 'dimension'>): [number[], number[]] => {
  const { points, dimension } = mesh
  const [from, to] = [pointAt(mesh, 0), pointAt(mesh, 0)]
  for (let k = 0; k < points.length; k++) {
    const axis = k % dimension
    if (points[k] < from[axis]) from[axis] = points[k]
    if (points[k] > to[axis]) to[axis] = points[k]
  }
  return [from, to]
}

/** The `quadraticNodes` as points of the reference cell. */
export const referenceNodes = (kind: CellKind): Point[] =>
  quadraticNodes(kind).map((span) => meanPoint(span.map((k) => referenceCells[kind].corners[k])))

/** The weight of each second-order node at a point of the reference cell. */
export const quadraticWeights = (kind: CellKind, at: Point): number[] => {
  if (referenceCells[kind].isSimplex) {
    const λ = [at.reduce((rest, x) => rest - x, 1), ...at]
    return quadraticNodes(kind).map(([a, b]) =>
      b === undefined ? λ[a] * (2 * λ[a] - 1) : 4 * λ[a] * λ[b],
    )
  }
  const factor = (node: number, x: number): number => (node ? (x * (x + node)) / 2 : 1 - x * x)
  return referenceNodes(kind).map((node) =>
    node.reduce((product, x, axis) => product * factor(x, at[axis]), 1),
  )
}

/** The coordinates of the second-order nodes of each cell in turn, whether curved or not. */
export const secondOrderPoints = (
  { points, dimension }: Pick<Mesh, 'points' | 'dimension'>,
  block: CellBlock,
): Float64Array => {
  if (block.curved) return block.curved
  const { kind, vertices } = block
  const spans = quadraticNodes(kind)
  const size = referenceCells[kind].corners.length
  const nodes = new Float64Array(cellsIn(block) * spans.length * dimension)
  for (let start = 0, at = 0; start < vertices.length; start += size) {
    for (const span of spans) {
      for (let axis = 0; axis < dimension; axis++) {
        let sum = 0
        for (const corner of span) sum += points[vertices[start + corner] * dimension + axis]
        nodes[at++] = sum / span.length
      }
    }
  }
  return nodes
}

/** The mean of some vertices. A coordinate that they all share comes out exactly. */
export const middleOf = (
  mesh: Pick<Mesh, 'points' | 'dimension'>,
  vertices: ArrayLike<number>,
): number[] =>
  pointAt(mesh, vertices[0]).map((first, axis) => {
    let offset = 0
    for (let k = 1; k < vertices.length; k++) {
      offset += mesh.points[vertices[k] * mesh.dimension + axis] - first
    }
    return first + offset / vertices.length
  })

export const cellVertices = (mesh: Mesh, cell: number): Int32Array => {
  const [block, index] = placeOf(mesh, cell)
  const size = referenceCells[mesh.blocks[block].kind].corners.length
  return mesh.blocks[block].vertices.subarray(index * size, (index + 1) * size)
}

export const cellCentre = (mesh: Mesh, cell: number): number[] =>
  middleOf(mesh, cellVertices(mesh, cell))
