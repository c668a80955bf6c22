/** Fields and lines on a grid of samples, whose size does not depend on that of the mesh. */
import type { Box } from './axes.js'
import { image } from './png.js'
import { element, rounded } from './svg.js'

/** Samples to a pixel each way, for sharp screens. */
export const DENSITY = 2

/** Values at the centres of small squares that cover a box, from its top left. */
export interface Raster {
  readonly width: number
  readonly height: number
  /** NaN outside the mesh, and infinite where the field is not a finite number. */
  readonly values: Float64Array
}

/** Convex polygons. The corners of polygon k are `corners[starts[k]]` up to `starts[k + 1]`. */
export interface Polygons {
  readonly starts: Int32Array
  readonly corners: Int32Array
}

/** So that no sample falls between two triangles. */
const OVERLAP = -1e-9

/**
 * Samples a field that is given at points, in pixels from the box's top left. A polygon is a fan of
 * triangles round its centre, so that it favours no diagonal.
 */
export const rasterise = (
  box: Box,
  [xs, ys]: readonly Float64Array[],
  { starts, corners }: Polygons,
  field: Float64Array,
): Raster => {
  const [width, height] = [DENSITY * box.width, DENSITY * box.height]
  const values = new Float64Array(width * height).fill(NaN)
  const fill = (a: number, b: number, x: number, y: number, value: number): void => {
    const [ax, ay, bx, by] = [xs[a] - x, ys[a] - y, xs[b] - x, ys[b] - y]
    const area = ax * by - ay * bx
    if (area === 0) return
    const i0 = Math.max(0, Math.ceil(DENSITY * Math.min(x, xs[a], xs[b]) - 0.5))
    const i1 = Math.min(width - 1, DENSITY * Math.max(x, xs[a], xs[b]) - 0.5)
    const j0 = Math.max(0, Math.ceil(DENSITY * Math.min(y, ys[a], ys[b]) - 0.5))
    const j1 = Math.min(height - 1, DENSITY * Math.max(y, ys[a], ys[b]) - 0.5)
    for (let j = j0; j <= j1; j++) {
      for (let i = i0; i <= i1; i++) {
        const px = (i + 0.5) / DENSITY - x
        const py = (j + 0.5) / DENSITY - y
        const s = (px * by - py * bx) / area
        const t = (ax * py - ay * px) / area
        if (s < OVERLAP || t < OVERLAP || 1 - s - t < OVERLAP) continue
        const sample = value + s * (field[a] - value) + t * (field[b] - value)
        values[j * width + i] = Number.isFinite(sample) ? sample : Infinity
      }
    }
  }
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    const [first, end] = [starts[polygon], starts[polygon + 1]]
    const count = end - first
    if (count === 3) {
      const apex = corners[first]
      fill(corners[first + 1], corners[first + 2], xs[apex], ys[apex], field[apex])
      continue
    }
    let [x, y, value] = [0, 0, 0]
    for (let k = first; k < end; k++) {
      x += xs[corners[k]] / count
      y += ys[corners[k]] / count
      value += field[corners[k]] / count
    }
    for (let k = first; k < end; k++)
      fill(corners[k], corners[k + 1 < end ? k + 1 : first], x, y, value)
  }
  return { width, height, values }
}

/** The value at a place in pixels, by bilinear interpolation. It is not finite off the mesh. */
export const sampleAt = ({ width, height, values }: Raster, x: number, y: number): number => {
  const [u, v] = [DENSITY * x - 0.5, DENSITY * y - 0.5]
  if (!(u >= 0 && v >= 0 && u < width - 1 && v < height - 1)) return NaN
  const [s, t] = [u - Math.floor(u), v - Math.floor(v)]
  const at = Math.floor(v) * width + Math.floor(u)
  const upper = (1 - s) * values[at] + s * values[at + 1]
  return (1 - t) * upper + t * ((1 - s) * values[at + width] + s * values[at + width + 1])
}

/** The x and y of both ends of each segment in turn, in pixels from the box's top left. */
export type Segments = ArrayLike<number>

/** Where a field crosses some levels, by marching squares on a grid of one pixel. */
export const contoursOf = (
  { width, height, values }: Raster,
  levels: readonly number[],
): Segments => {
  const segments: number[] = []
  const cross = (a: number, b: number, level: number): void => {
    if (values[a] < level === values[b] < level) return
    const t = (level - values[a]) / (values[b] - values[a])
    const between = (from: number, to: number): number => (from + t * (to - from) + 0.5) / DENSITY
    segments.push(between(a % width, b % width))
    segments.push(between(Math.floor(a / width), Math.floor(b / width)))
  }
  const step = DENSITY
  for (let j = 0; j + step < height; j += step) {
    for (let i = 0; i + step < width; i += step) {
      const a = j * width + i
      const [b, c, d] = [a + step, a + step * (width + 1), a + step * width]
      const low = Math.min(values[a], values[b], values[c], values[d])
      const high = Math.max(values[a], values[b], values[c], values[d])
      if (!(high < Infinity)) continue
      for (const level of levels) {
        if (level <= low || level > high) continue
        // The crossings come in order round the square, so successive pairs never intersect.
        cross(a, b, level)
        cross(b, c, level)
        cross(c, d, level)
        cross(d, a, level)
      }
    }
  }
  return segments
}

export interface Ink {
  readonly colour: readonly number[]
  readonly opacity: number
  /** In pixels. */
  readonly width: number
}

/** The parts of segments that lie in a box, or within a pixel of it. */
const visibleParts = (box: Box, segments: Segments): number[] => {
  const parts: number[] = []
  for (let at = 0; at < segments.length; at += 4) {
    let [enter, leave] = [0, 1]
    for (let axis = 0; axis < 2; axis++) {
      const from = segments[at + axis]
      const step = segments[at + 2 + axis] - from
      const [a, b] = [(-1 - from) / step, ((axis ? box.height : box.width) + 1 - from) / step]
      enter = Math.max(enter, Math.min(a, b))
      leave = Math.min(leave, Math.max(a, b))
    }
    if (!(enter < leave)) continue
    const [x, y] = [segments[at], segments[at + 1]]
    const [dx, dy] = [segments[at + 2] - x, segments[at + 3] - y]
    parts.push(x + enter * dx, y + enter * dy, x + leave * dx, y + leave * dy)
  }
  return parts
}

/** Beyond this a bitmap is smaller than a path. */
const MOST_SEGMENTS = 6000
const SHADES = 4

const burnt = (box: Box, parts: readonly number[], ink: Ink): string => {
  const [width, height] = [DENSITY * box.width, DENSITY * box.height]
  const pixels = new Uint8Array(width * height)
  const reach = (DENSITY * ink.width) / 2 + 0.5
  for (let at = 0; at < parts.length; at += 4) {
    const [x, y] = [DENSITY * parts[at] - 0.5, DENSITY * parts[at + 1] - 0.5]
    const [dx, dy] = [DENSITY * parts[at + 2] - 0.5 - x, DENSITY * parts[at + 3] - 0.5 - y]
    const square = dx * dx + dy * dy || 1
    const lastRow = Math.min(height - 1, y + Math.max(0, dy) + reach)
    for (let j = Math.max(0, Math.ceil(y + Math.min(0, dy) - reach)); j <= lastRow; j++) {
      // Only the stretch of the segment that comes within reach of this row matters.
      const a = dy ? Math.max(0, Math.min(1, (j - reach - y) / dy)) * dx : 0
      const b = dy ? Math.max(0, Math.min(1, (j + reach - y) / dy)) * dx : dx
      const last = Math.min(width - 1, x + Math.max(a, b) + reach)
      for (let i = Math.max(0, Math.ceil(x + Math.min(a, b) - reach)); i <= last; i++) {
        const t = Math.max(0, Math.min(1, ((i - x) * dx + (j - y) * dy) / square))
        const [u, v] = [i - x - t * dx, j - y - t * dy]
        const shade = Math.round(SHADES * Math.min(1, reach - Math.sqrt(u * u + v * v)))
        if (shade > pixels[j * width + i]) pixels[j * width + i] = shade
      }
    }
  }
  const colours = Array.from({ length: SHADES }, (_, k) => [
    ...ink.colour,
    Math.round((255 * ink.opacity * (k + 1)) / SHADES),
  ])
  return image({ width, height, pixels, colours }, box)
}

/** Draws segments in a box: as a path where they are few, and otherwise as a bitmap. */
export const strokes = (box: Box, segments: Segments, ink: Ink): string => {
  const parts = visibleParts(box, segments)
  if (parts.length === 0) return ''
  if (parts.length > 4 * MOST_SEGMENTS) return burnt(box, parts, ink)
  const place = (at: number): string =>
    `${rounded(box.left + parts[at])} ${rounded(box.top + parts[at + 1])}`
  let d = ''
  for (let at = 0; at < parts.length; at += 4) {
    d += `${at > 0 && place(at) === place(at - 2) ? '' : `M${place(at)}`}L${place(at + 2)}`
  }
  return element('path', {
    d,
    fill: 'none',
    stroke: `rgb(${ink.colour.join(',')})`,
    'stroke-opacity': String(ink.opacity),
    'stroke-width': ink.width,
    'stroke-linecap': 'round',
    'stroke-linejoin': 'round',
  })
}
