/** The chosen solver's x: as a field where the unknowns have positions, and else entry by entry. */
import type { Values } from 'krylov-ts'
import { pointCount, type Cloud } from '../../src/gallery/mesh/mesh.js'
import { thinned } from '../../src/plot/convergence.js'
import { find, write } from '../dom.js'
import type { Answer } from '../worker/tasks.js'
import { drawChart, paint, polyline, type Colour } from './drawing.js'
import { extremes, figure } from './format.js'

const PIXELS = 384

/** From dark to light, so that it can be read without colour. */
const RAMP: readonly Colour[] = [
  [38, 22, 84],
  [48, 90, 150],
  [34, 150, 145],
  [130, 204, 100],
  [252, 238, 130],
]

const colourOf = (share: number): Colour => {
  const at = Math.min(1, Math.max(0, share || 0)) * (RAMP.length - 1)
  const k = Math.min(RAMP.length - 2, Math.floor(at))
  const mixed = (c: number): number => RAMP[k][c] + (at - k) * (RAMP[k + 1][c] - RAMP[k][c])
  return [mixed(0), mixed(1), mixed(2)]
}

/** The node that is nearest to each pixel of the plane at height z, or −1 if none is near. */
const nearestNodes = (cloud: Cloud, z: number): Int32Array => {
  const { dimension, points } = cloud
  const nearest = new Int32Array(PIXELS * PIXELS).fill(-1)
  const distances = new Float32Array(nearest.length).fill(Infinity)
  const reach = Math.max(1, (2 * PIXELS) / pointCount(cloud) ** (1 / dimension))
  const span = (centre: number): number[] => [
    Math.max(0, Math.floor(centre - reach)),
    Math.min(PIXELS - 1, Math.ceil(centre + reach)),
  ]
  for (let node = 0; node < pointCount(cloud); node++) {
    const above = dimension === 3 ? PIXELS * (points[3 * node + 2] - z) : 0
    if (Math.abs(above) > reach) continue
    const across = PIXELS * points[dimension * node] - 0.5
    const down = PIXELS * (1 - points[dimension * node + 1]) - 0.5
    const [[left, right], [top, bottom]] = [span(across), span(down)]
    for (let i = top; i <= bottom; i++) {
      for (let j = left; j <= right; j++) {
        const distance = (i - down) ** 2 + (j - across) ** 2 + above ** 2
        if (distance >= distances[i * PIXELS + j]) continue
        distances[i * PIXELS + j] = distance
        nearest[i * PIXELS + j] = node
      }
    }
  }
  return nearest
}

const drawField = (x: Float64Array, cloud: Cloud, z: number): string => {
  const components = x.length / pointCount(cloud)
  const length = (_: number, node: number): number =>
    Math.hypot(...x.subarray(components * node, components * (node + 1)))
  const values = components === 1 ? x : new Float64Array(pointCount(cloud)).map(length)
  const [low, high] = extremes(values)
  const nearest = nearestNodes(cloud, z)
  paint(find('#field-image'), PIXELS, PIXELS, (j, i) => {
    const node = nearest[i * PIXELS + j]
    return node < 0 ? undefined : colourOf((values[node] - low) / (high - low))
  })
  paint(find('#field-scale'), PIXELS, 1, (j) => colourOf(j / PIXELS))
  write(find('#field-low'), figure(low))
  write(find('#field-high'), figure(high))
  const place = cloud.dimension === 2 ? 'the unit square' : `the plane z = ${z} of the unit cube`
  return `${components === 1 ? 'x' : 'The length of the displacement'} over ${place}.`
}

const drawEntries = (x: Values): string => {
  const values = 're' in x ? x.re.map((re, k) => Math.hypot(re, x.im[k])) : x
  const [from, to] = extremes([0, ...extremes(values)].filter(Number.isFinite))
  const points = thinned({ label: '', history: Array.from(values), start: 1 })
  const across = { label: 'unknown', from: 1, to: values.length, isWhole: true }
  const up = { label: 're' in x ? '|x|' : 'x', from, to: to > from ? to : from + 1 }
  drawChart(find('#entries'), across, up, (axes) => [
    polyline(points.map(([k, value]) => [axes.x(k), axes.y(value)])),
  ])
  return 'A matrix file has no geometry, so x is drawn entry by entry.'
}

export const drawSolution = (
  ending: Answer<'solve'> | undefined,
  positions: Cloud | undefined,
  z: number,
): void => {
  const note = find('#solution-note')
  const hasIterate = ending !== undefined && ending.status !== 'invalid-input'
  find('#field').hidden = !hasIterate || !positions
  find('#slice').hidden = positions?.dimension !== 3
  find('#entries').hidden = !find('#field').hidden
  find('#entries').replaceChildren()
  if (!hasIterate) return write(note, 'This solver has given no answer.')
  const { x, status } = ending
  const meaning = positions && !('re' in x) ? drawField(x, positions, z) : drawEntries(x)
  write(
    note,
    status === 'converged' ? meaning : `Not converged: this is the last iterate. ${meaning}`,
  )
}
