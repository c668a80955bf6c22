/** Delaunay meshes of a rectangle or a box. */
import { jitteredGrid } from '../../gallery/mesh/cloud.js'
import { delaunay } from '../../gallery/mesh/delaunay.js'
import { inflateSlivers } from '../../gallery/mesh/slivers.js'
import {
  isList,
  requireCellTotal,
  requireCount,
  requireKeys,
  requirePoint,
  requireThat,
} from './arguments.js'
import { endNames } from './box.js'
import type { Point } from './cells.js'
import { meshRoundHole, type Hole } from './hole.js'
import type { Mesh } from './mesh.js'
import { withBoundaries } from './naming.js'
import { requireUpright } from './orientation.js'

/** The box to fill, and how finely. */
export interface UnstructuredSettings {
  /** The number of edges along each of two or three axes. */
  readonly cells: readonly number[]
  /** The least corner; the origin by default. */
  readonly from?: Point | undefined
  /** The greatest corner; 1 on each axis by default. */
  readonly to?: Point | undefined
  /** Another whole number gives another mesh; 1 by default. */
  readonly seed?: number | undefined
  /** In 2D: a round hole, whose edge is the boundary "hole". */
  readonly hole?: Hole | undefined
}

const scattered = (cells: readonly number[], from: Point, to: Point, seed: number): Mesh => {
  const cloud = jitteredGrid(
    cells.map((count) => count + 1),
    seed,
  )
  const { dimension } = cloud
  // Neighbours are found where the spacing is the same along every axis.
  const spread = cloud.points.map((x, k) => x * cells[k % dimension])
  const unit = { ...delaunay({ dimension, points: spread }), points: cloud.points }
  const { points, cells: vertices } = dimension === 3 ? inflateSlivers(unit, seed + 1) : unit
  return {
    dimension,
    points: points.map((x, k) => (1 - x) * from[k % dimension] + x * to[k % dimension]),
    blocks: [{ kind: dimension === 3 ? 'tetrahedron' : 'triangle', vertices }],
    boundaries: new Map(),
    regions: new Map(),
  }
}

/**
 * Irregular triangles or tetrahedra in a box, with the same boundaries as `boxMesh`. Without a
 * hole, the vertices are those of a grid, each moved at random by up to 0.42 of its spacing.
 */
export const unstructuredMesh = (settings: UnstructuredSettings): Mesh => {
  const name = 'unstructuredMesh'
  requireKeys(name, settings, ['cells', 'from', 'to', 'seed', 'hole'])
  const { cells, seed = 1, hole } = settings
  const dimension = isList(cells) ? cells.length : 0
  requireThat(dimension === 2 || dimension === 3, `${name}: cells`, 'a list of 2 or 3', cells)
  cells.forEach((count, axis) => requireCount(`${name}: cells[${axis}]`, count))
  requireCellTotal(
    name,
    cells.reduce((product, count) => product * count, dimension === 2 ? 2 : 7),
  )
  const { from = cells.map(() => 0), to = cells.map(() => 1) } = settings
  requirePoint(`${name}: from`, from, dimension)
  requirePoint(`${name}: to`, to, dimension)
  const isBeyond = to.every((x, axis) => x > from[axis])
  requireThat(isBeyond, `${name}: to`, 'greater than from on every axis', to)
  requireThat(Number.isSafeInteger(seed), `${name}: seed`, 'a whole number', seed)
  requireThat(!hole || dimension === 2, `${name}: a mesh with a hole`, 'of dimension 2', dimension)

  const mesh = hole ? meshRoundHole(cells, from, to, seed, hole) : scattered(cells, from, to, seed)
  const ends = endNames(dimension).flatMap((names, axis) =>
    [from, to].map((end, k) => [names[k], (point: Point) => point[axis] === end[axis]] as const),
  )
  return withBoundaries(Object.fromEntries(ends))(requireUpright(name, mesh))
}
