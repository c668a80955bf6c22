/** Finds the cell that holds a point, and where in it the point lies. */
import { productAt } from '../element/factors.js'
import { geometryShapes } from '../element/geometry.js'
import { boxSearch } from '../mesh/box-tree.js'
import { centreOf, referenceCells, type Point } from '../mesh/cells.js'
import { perMesh } from '../mesh/memo.js'
import { cellCount, cellsIn, placeOf, type CellBlock, type Mesh } from '../mesh/mesh.js'

export interface Location {
  readonly block: number
  /** Its place in the block. */
  readonly cell: number
  readonly reference: Point
}

/** A point counts as in a cell if it is out by no more than this share of the cell's size. */
const TOLERANCE = 1e-8
/** A curved cell bulges past its nodes by at most this share of their extent. */
const BULGE = 0.5
const MOST_STEPS = 30

/** The coordinate of one of the nodes that shape the cells, which are counted through the block. */
const coordinateIn =
  ({ points, dimension }: Mesh, { vertices, curved }: CellBlock) =>
  (node: number, axis: number): number =>
    curved ? curved[node * dimension + axis] : points[vertices[node] * dimension + axis]

const candidatesIn = perMesh((mesh) => {
  const boxes = new Float64Array(2 * mesh.dimension * cellCount(mesh))
  let at = 0
  for (const block of mesh.blocks) {
    const [size, coordinate] = [geometryShapes(block).length, coordinateIn(mesh, block)]
    const margin = block.curved ? BULGE : TOLERANCE
    for (let first = 0, end = size * cellsIn(block); first < end; first += size) {
      for (let axis = 0; axis < mesh.dimension; axis++) {
        let low = Infinity
        let high = -Infinity
        for (let node = first; node < first + size; node++) {
          low = Math.min(low, coordinate(node, axis))
          high = Math.max(high, coordinate(node, axis))
        }
        boxes[at++] = low - margin * (high - low)
        boxes[at++] = high + margin * (high - low)
      }
    }
  }
  return boxSearch(boxes, mesh.dimension)
})

const determinant = (columns: readonly Point[]): number => {
  const [a, b, c] = columns
  if (!b) return a[0]
  if (!c) return a[0] * b[1] - a[1] * b[0]
  const minor = (i: number, j: number): number => b[i] * c[j] - b[j] * c[i]
  return a[0] * minor(1, 2) + a[1] * minor(2, 0) + a[2] * minor(0, 1)
}

/** Inverts a cell's map by Newton's method, which may fail for a point outside it. */
const referencePoint = (
  mesh: Mesh,
  block: CellBlock,
  cell: number,
  x: Point,
): Point | undefined => {
  const [shapes, coordinate] = [geometryShapes(block), coordinateIn(mesh, block)]
  const offsets = x.map((target, axis) =>
    shapes.map((_, a) => coordinate(cell * shapes.length + a, axis) - target),
  )
  const offsetAt = (ξ: Point, orders?: Point): Point => {
    const weights = shapes.map(({ factors }) => productAt(factors, ξ, orders))
    return offsets.map((row) => row.reduce((sum, offset, a) => sum + weights[a] * offset, 0))
  }
  const directions = x.map((_, along) => x.map((_, axis) => Number(axis === along)))
  let ξ = centreOf(block.kind)
  for (let count = 0; count < MOST_STEPS; count++) {
    const [miss, tangents] = [offsetAt(ξ), directions.map((orders) => offsetAt(ξ, orders))]
    const step = x.map((_, k) => determinant(tangents.with(k, miss)) / determinant(tangents))
    const length = Math.max(...step.map(Math.abs))
    // A long step could leap to a second preimage, beyond a fold outside the cell.
    ξ = ξ.map((value, k) => value - step[k] / Math.max(1, length))
    if (length < TOLERANCE) return ξ
  }
  return undefined
}

/** On a side or at a vertex, the cell with the least number is taken. */
export const locate = (mesh: Mesh, point: Point): Location | undefined => {
  for (const candidate of candidatesIn(mesh)(point)) {
    const [block, cell] = placeOf(mesh, candidate)
    const reference = referencePoint(mesh, mesh.blocks[block], cell, point)
    if (!reference) continue
    const margins = referenceCells[mesh.blocks[block].kind].isSimplex
      ? [...reference, reference.reduce((rest, ξ) => rest - ξ, 1)]
      : reference.map((ξ) => 1 - Math.abs(ξ))
    if (Math.min(...margins) >= -TOLERANCE) return { block, cell, reference }
  }
  return undefined
}
