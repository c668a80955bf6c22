/** Arrows and streamlines of a velocity, given as its rightward and downward parts in pixels. */
import type { Box } from './axes.js'
import { sampleAt, type Raster, type Segments } from './raster.js'

type Pair = readonly [number, number]
export type Velocity = readonly [Raster, Raster]

/** The direction and the speed, or nothing off the mesh and at rest. */
const headingAt = ([right, down]: Velocity, [x, y]: Pair): [...Pair, number] | undefined => {
  const [u, v] = [sampleAt(right, x, y), sampleAt(down, x, y)]
  const speed = Math.hypot(u, v)
  return speed > 0 && speed < Infinity ? [u / speed, v / speed, speed] : undefined
}

const arrowhead = ([x, y]: Pair, [u, v]: readonly number[], size: number): number[] =>
  [-0.45, 0.45].flatMap((turn) => [x - size * (u + turn * v), y - size * (v - turn * u), x, y])

/** The centres of a grid of near-squares that covers a box. */
const latticeOf = ({ width, height }: Box, spacing: number): Pair[] => {
  const [columns, rows] = [width, height].map((size) => Math.max(1, Math.round(size / spacing)))
  return Array.from({ length: columns * rows }, (_, k) => [
    (((k % columns) + 0.5) * width) / columns,
    ((Math.floor(k / columns) + 0.5) * height) / rows,
  ])
}

const ARROW_SPACING = 20

/** Lengths are in proportion to speed, except that the fastest twentieth are cut to one length. */
export const arrowsOf = (box: Box, velocity: Velocity): Segments => {
  const arrows = latticeOf(box, ARROW_SPACING).flatMap((place) => {
    const heading = headingAt(velocity, place)
    return heading ? [{ place, heading }] : []
  })
  const speeds = arrows.map(({ heading }) => heading[2]).sort((a, b) => a - b)
  const fast = speeds[Math.floor(0.95 * speeds.length)]
  return arrows.flatMap(({ place: [x, y], heading: [u, v, speed] }) => {
    const half = 0.45 * ARROW_SPACING * Math.min(1, speed / fast)
    if (half < 0.5) return []
    const tip: Pair = [x + half * u, y + half * v]
    return [x - half * u, y - half * v, ...tip, ...arrowhead(tip, [u, v], Math.min(4.5, half))]
  })
}

/** In pixels: a line starts at least `apart` from the others, and stops at `closest`. */
const LINES = { step: 2, apart: 15, closest: 6, shortest: 30, mostSteps: 4000 }

/**
 * Evenly spaced streamlines, after Jobard and Lefer, "Creating evenly-spaced streamlines of
 * arbitrary density" (1997), but seeded from a lattice.
 */
export const streamlinesOf = (box: Box, velocity: Velocity): Segments => {
  const { step, apart, closest, shortest, mostSteps } = LINES
  const columns = Math.ceil(box.width / apart) + 2
  const bucketOf = ([x, y]: Pair): number =>
    (Math.floor(y / apart) + 1) * columns + Math.floor(x / apart) + 1
  const drawn = new Map<number, Pair[]>()
  const remember = (buckets: Map<number, Pair[]>, place: Pair): void => {
    if (!buckets.get(bucketOf(place))?.push(place)) buckets.set(bucketOf(place), [place])
  }
  const isNear = (buckets: Map<number, Pair[]>, place: Pair, reach: number): boolean =>
    [-columns, 0, columns].some((row) =>
      [-1, 0, 1].some((column) =>
        buckets
          .get(bucketOf(place) + row + column)
          ?.some(([x, y]) => (x - place[0]) ** 2 + (y - place[1]) ** 2 < reach * reach),
      ),
    )

  /** Midpoint steps. `own` holds the line's earlier points, so that a loop closes just once. */
  const trace = (seed: Pair, sign: number, own: Map<number, Pair[]>): Pair[] => {
    const lag = Math.ceil((2 * closest) / step)
    const line = [seed]
    const moved = ([x, y]: Pair, [u, v]: readonly number[], length: number): Pair => [
      x + sign * length * u,
      y + sign * length * v,
    ]
    while (line.length < mostSteps) {
      const place = line[line.length - 1]
      const first = headingAt(velocity, place)
      const second = first && headingAt(velocity, moved(place, first, step / 2))
      if (!first || !second || first[0] * second[0] + first[1] * second[1] < 0.5) break
      const next = moved(place, second, step)
      if (isNear(drawn, next, closest) || isNear(own, next, step)) break
      line.push(next)
      if (line.length > lag) remember(own, line[line.length - lag])
    }
    return line
  }

  const segments: number[] = []
  const offCentre = ([x, y]: Pair): number => Math.hypot(x - box.width / 2, y - box.height / 2)
  for (const seed of latticeOf(box, apart / 3).sort((a, b) => offCentre(a) - offCentre(b))) {
    if (isNear(drawn, seed, apart)) continue
    const own = new Map<number, Pair[]>()
    const ahead = trace(seed, 1, own)
    const isLoop =
      ahead.length > 8 &&
      isNear(new Map([[bucketOf(seed), [seed]]]), ahead[ahead.length - 1], 2 * step)
    const line = isLoop
      ? [...ahead, seed]
      : [...trace(seed, -1, new Map()).reverse(), ...ahead.slice(1)]
    if (line.length * step < shortest) continue
    line.forEach((place, k) => {
      remember(drawn, place)
      if (k % 2 === 0 && k > 0) segments.push(...line[k - 2], ...place)
      else if (k === line.length - 1) segments.push(...line[k - 1], ...place)
    })
    const middle = line[line.length >> 1]
    const heading = headingAt(velocity, middle)
    if (heading) segments.push(...arrowhead(middle, heading, 6))
  }
  return segments
}
