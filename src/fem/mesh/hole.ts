/** Triangles in a rectangle, graded towards a round hole. */
import { randomStream } from '../../dense/random.js'
import { delaunay } from '../../gallery/mesh/delaunay.js'
import { requireKeys, requirePoint, requirePositive, requireThat } from './arguments.js'
import type { Point } from './cells.js'
import type { Mesh } from './mesh.js'
import { keepCells } from './subset.js'

/** A round hole. */
export interface Hole {
  readonly centre: Point
  readonly radius: number
  /** The edges round it: 6 or more. By default at least 24, and no longer than those elsewhere. */
  readonly cells?: number | undefined
}

/** How fast edges lengthen with distance from the hole. */
const GROWTH = 0.12
/** The height of an equilateral triangle. */
const ROW = Math.sqrt(3) / 2
/** Small random moves, in edges, so that no four points share a circle. */
const JITTER = 0.1
const SMOOTHINGS = 3

const distance = (a: Point, b: Point): number =>
  Math.sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]))

/** The points between the ends of a wall, spaced as `sizeAt` asks. */
const alongWall = (start: Point, end: Point, sizeAt: (point: Point) => number): Point[] => {
  const at = (share: number): Point => start.map((x, axis) => x + share * (end[axis] - x))
  const steps = 16
  const shares = [0]
  for (let share = 0; share < 1; shares.push(share)) {
    share += sizeAt(at(share)) / (steps * distance(start, end))
  }
  const count = Math.max(1, Math.round((shares.length - 1) / steps))
  return Array.from({ length: count - 1 }, (_, k) => {
    const place = ((k + 1) * (shares.length - 1)) / count
    const below = Math.floor(place)
    const share = shares[below] + (place - below) * (shares[below + 1] - shares[below])
    return at(share / shares[shares.length - 1])
  })
}

/** Moves each point from `first` on to the mean of its neighbours. */
const smoothed = (points: Float64Array, cells: Int32Array, first: number): Float64Array => {
  const sums = new Float64Array(points.length)
  const counts = new Int32Array(points.length / 2)
  cells.forEach((vertex, k) => {
    const next = cells[k % 3 === 2 ? k - 2 : k + 1]
    sums[2 * vertex] += points[2 * next]
    sums[2 * vertex + 1] += points[2 * next + 1]
    counts[vertex]++
  })
  return points.map((x, k) => (k < 2 * first ? x : sums[k] / counts[k >> 1]))
}

/** Coarse samples first, so that each insertion changes only a few triangles. */
const coarseFirst = (points: readonly Point[]): Point[] => {
  const strides = [2401, 343, 49, 7, 1]
  return strides.flatMap((stride) =>
    points.filter((_, k) => strides.find((each) => k % each === 0) === stride),
  )
}

export const meshRoundHole = (
  cells: readonly number[],
  from: Point,
  to: Point,
  seed: number,
  hole: Hole,
): Mesh => {
  const name = 'unstructuredMesh: hole'
  requireKeys(name, hole, ['centre', 'radius', 'cells'])
  const { centre, radius } = hole
  requirePoint(`${name}.centre`, centre, 2)
  requirePositive(`${name}.radius`, radius)
  const clearance = (point: Point): number =>
    Math.min(...point.flatMap((x, axis) => [x - from[axis], to[axis] - x]))
  const gap = clearance(centre) - radius
  requireThat(gap >= radius / 100, name, 'inside the box and clear of its walls', [centre, radius])
  const coarse = Math.min(...cells.map((count, axis) => (to[axis] - from[axis]) / count))
  const rim = 2 * Math.PI * radius
  const { cells: edges = 4 * Math.max(6, Math.ceil(rim / Math.min(coarse, gap) / 4)) } = hole
  const fewest = Math.max(6, Math.ceil(rim / Math.min(coarse, gap) / 2))
  const isFit = Number.isInteger(edges) && edges >= fewest && edges <= 1 << 14
  requireThat(isFit, `${name}.cells`, `a whole number from ${fewest} to ${1 << 14}`, edges)

  const sizeAtRadius = (r: number): number => Math.min(coarse, rim / edges + GROWTH * (r - radius))
  const sizeAt = (point: Point): number => sizeAtRadius(distance(point, centre))
  const ring = (r: number, count: number, phase: number): Point[] =>
    Array.from({ length: count }, (_, k) => {
      const angle = (2 * Math.PI * (k + phase)) / count
      return [centre[0] + r * Math.cos(angle), centre[1] + r * Math.sin(angle)]
    })
  const free: Point[] = []
  let reach = radius
  for (let layer = 1; layer === 1 || sizeAtRadius(reach) < coarse; layer++) {
    reach += ROW * sizeAtRadius(reach)
    const count = Math.round((2 * Math.PI * reach) / sizeAtRadius(reach))
    for (const point of ring(reach, count, (layer % 2) / 2)) free.push(point)
  }
  const [columns, rows] = [coarse, ROW * coarse].map((step, axis) =>
    Math.max(1, Math.round((to[axis] - from[axis]) / step)),
  )
  for (let j = 1; j < rows; j++) {
    for (let i = (j % 2) / 2; i < columns; i++) {
      const point = [i / columns, j / rows].map(
        (s, axis) => from[axis] + s * (to[axis] - from[axis]),
      )
      if (distance(point, centre) > reach + 0.6 * coarse) free.push(point)
    }
  }
  const uniform = randomStream(seed)
  const inner = free
    .filter((point) => clearance(point) > 0.55 * sizeAt(point))
    .map((point) => point.map((x) => x + JITTER * sizeAt(point) * (uniform() - 0.5)))

  const corners = [from, [to[0], from[1]], [from[0], to[1]], to]
  const walls = ['01', '23', '02', '13'].flatMap(([a, b]) =>
    alongWall(corners[+a], corners[+b], sizeAt),
  )
  // A vertex at the centre fills the hole with a fan, which is then taken out.
  const fixed = [...corners, centre, ...ring(radius, edges, 0), ...walls]
  let points: Float64Array = Float64Array.from([...fixed, ...coarseFirst(inner)].flat())
  let vertices = delaunay({ dimension: 2, points }).cells
  for (let pass = 0; pass < SMOOTHINGS; pass++) points = smoothed(points, vertices, fixed.length)
  vertices = delaunay({ dimension: 2, points }).cells
  const outside = new Int32Array(vertices.length / 3)
    .map((_, cell) => cell)
    .filter((cell) => !vertices.subarray(3 * cell, 3 * cell + 3).includes(corners.length))
  const blocks = [{ kind: 'triangle' as const, vertices }]
  const filled = { dimension: 2, points, blocks, boundaries: new Map(), regions: new Map() }
  return keepCells(outside, { exposed: 'hole' })(filled)
}
