/** What a picture shows of a mesh: all of a plane one, or a plane slice through a solid one. */
import type { Polygons } from '../../plot/raster.js'
import { referenceCells } from '../mesh/cells.js'
import { extentOf } from '../mesh/geometry.js'
import { cellCount, vertexCount, type Boundary, type Mesh } from '../mesh/mesh.js'
import { sideVertices } from '../mesh/sides.js'
import { VertexSets } from '../mesh/vertex-sets.js'
import { coordinatesOf } from './fields.js'

export interface Sheet {
  /** The axes of the mesh that run across and up. */
  readonly axes: readonly number[]
  /** The coordinates of the sheet's points along those axes. */
  readonly coordinates: readonly Float64Array[]
  readonly polygons: Polygons
  /** Carries values from the vertices of the mesh to the points of the sheet. */
  readonly sample: (values: Float64Array) => Float64Array
  /** The pairs of points where the sheet meets some sides. */
  readonly trace: (boundary: Boundary) => number[]
}

const sidesOf = (mesh: Mesh, { cells, sides }: Boundary): number[][] =>
  Array.from(cells, (cell, k) => sideVertices(mesh, cell, sides[k]))

export const wholeSheet = (mesh: Mesh): Sheet => {
  const starts = new Int32Array(cellCount(mesh) + 1)
  let cell = 0
  for (const { kind, vertices } of mesh.blocks) {
    const size = referenceCells[kind].corners.length
    for (let at = 0; at < vertices.length; at += size, cell++)
      starts[cell + 1] = starts[cell] + size
  }
  const corners = new Int32Array(starts[cell])
  mesh.blocks.reduce((at, { vertices }) => (corners.set(vertices, at), at + vertices.length), 0)
  return {
    axes: [0, 1],
    coordinates: coordinatesOf(mesh),
    polygons: { starts, corners },
    sample: (values) => values,
    trace: (boundary) => sidesOf(mesh, boundary).flat(),
  }
}

/** The points of a slice are where it crosses edges. */
export const slicedSheet = (mesh: Mesh, normal: number, at: number): Sheet => {
  const coordinates = coordinatesOf(mesh)
  const levels = coordinates[normal]
  const axes = [0, 1, 2].filter((axis) => axis !== normal)
  // A vertex in the plane counts as below it, unless nothing would then be above.
  const isTop = at >= extentOf(mesh)[1][normal]
  const isAbove = (vertex: number): boolean => (isTop ? levels[vertex] >= at : levels[vertex] > at)
  const edges = new VertexSets(vertexCount(mesh))
  const crossings: { a: number; b: number; share: number }[] = []
  const crossed = (
    vertices: ArrayLike<number>,
    start: number,
    pairs: readonly (readonly number[])[],
  ): number[] => {
    const points: number[] = []
    for (const pair of pairs) {
      const [a, b] = [vertices[start + pair[0]], vertices[start + pair[1]]]
      if (isAbove(a) === isAbove(b)) continue
      const point = edges.add(vertices, start, pair)
      crossings[point] ??= { a, b, share: (at - levels[a]) / (levels[b] - levels[a]) }
      points.push(point)
    }
    return points
  }
  const cuts: number[][] = []
  for (const { kind, vertices } of mesh.blocks) {
    const { corners, edges: pairs } = referenceCells[kind]
    for (let start = 0; start < vertices.length; start += corners.length) {
      const points = crossed(vertices, start, pairs)
      if (points.length >= 3) cuts.push(points)
    }
  }

  const sample = (values: Float64Array): Float64Array =>
    Float64Array.from(crossings, ({ a, b, share }) => values[a] + share * (values[b] - values[a]))
  const [xs, ys] = axes.map((axis) => sample(coordinates[axis]))
  const starts = new Int32Array(cuts.length + 1)
  cuts.forEach((points, k) => {
    const [x, y] = [xs, ys].map((all) => points.reduce((sum, p) => sum + all[p], 0) / points.length)
    const angle = (point: number): number => Math.atan2(ys[point] - y, xs[point] - x)
    points.sort((a, b) => angle(a) - angle(b))
    starts[k + 1] = starts[k] + points.length
  })
  const rims = [referenceCells.triangle.edges, referenceCells.quadrilateral.edges]
  return {
    axes,
    coordinates: [xs, ys],
    polygons: { starts, corners: Int32Array.from(cuts.flat()) },
    sample,
    trace: (boundary) =>
      sidesOf(mesh, boundary).flatMap((side) => crossed(side, 0, rims[side.length - 3])),
  }
}

/** The pairs of points that the edges of the polygons join, once each. */
export const edgesOf = ({ polygons: { starts, corners }, coordinates }: Sheet): number[] => {
  const seen = new VertexSets(coordinates[0].length)
  const ends = [0, 1]
  const pairs: number[] = []
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    for (let k = starts[polygon]; k < starts[polygon + 1]; k++) {
      const at = pairs.length
      pairs.push(corners[k], corners[k + 1 < starts[polygon + 1] ? k + 1 : starts[polygon]])
      if (2 * seen.add(pairs, at, ends) < at) pairs.length = at
    }
  }
  return pairs
}
