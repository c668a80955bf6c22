/** Where the unknowns of each model problem lie in the unit square or cube. */
import { cubeMesh } from '../../src/gallery/elasticity.js'
import { assemble } from '../../src/gallery/mesh/assemble.js'
import { isOnBoundary, type Cloud, type Mesh } from '../../src/gallery/mesh/mesh.js'
import { crossedSquares } from '../../src/gallery/skew-convection.js'
import { squareMesh } from '../../src/gallery/triangles.js'

/** The gallery's own. */
const SEED = 1

const gridOf = (dimension: 2 | 3, side: number): Cloud => ({
  dimension,
  points: new Float64Array(dimension * side ** dimension).map((_, k) => {
    const [node, axis] = [Math.floor(k / dimension), k % dimension]
    return ((Math.floor(node / side ** axis) % side) + 0.5) / side
  }),
})

/** The numbering of the free points does not depend on the form, so an empty one serves. */
const freePoints = (mesh: Mesh, isFixed: (mesh: Mesh, point: number) => boolean): Cloud => {
  const { dimension, points } = mesh
  const form = { components: 1, element: () => undefined }
  const { nodes } = assemble(mesh, form, (point) => isFixed(mesh, point))
  const coordinate = (_: number, k: number): number =>
    points[dimension * nodes[Math.floor(k / dimension)] + (k % dimension)]
  return { dimension, points: new Float64Array(dimension * nodes.length).map(coordinate) }
}

const triangles = (side: number): Cloud => freePoints(squareMesh(side, SEED), isOnBoundary)

export const POSITIONS: Readonly<Record<string, (side: number) => Cloud>> = {
  poisson2d: (side) => gridOf(2, side),
  poisson3d: (side) => gridOf(3, side),
  diffusion3d: (side) => gridOf(3, side),
  triangles,
  convection: triangles,
  elasticity: (side) => freePoints(cubeMesh(side, SEED), ({ points }, p) => points[3 * p] === 0),
  'skew-convection': (side) =>
    freePoints(crossedSquares(side), ({ points }, p) => points[2 * p] * points[2 * p + 1] === 0),
}
