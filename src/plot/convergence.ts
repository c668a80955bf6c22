/** Residual histories on a logarithmic scale. */
import { frame, type Frame } from './axes.js'
import { strokeOf } from './colours.js'
import { element, picture, rounded, shortened, text } from './svg.js'

export interface Curve {
  readonly label: string
  /** The relative residual at each iteration from `start`, which is 0 by default. */
  readonly history: readonly number[]
  readonly start?: number
}

const BOX = { left: 80, top: 46, width: 560, height: 380 }
const LEGEND = { left: 660, width: 330, line: 19, most: 20 }

/** A history longer than twice this keeps only the extremes of so many stretches. */
const STRETCHES = 280

type Point = readonly [iteration: number, value: number]

export const thinned = ({ history, start = 0 }: Curve): Point[] => {
  const stride = Math.ceil(history.length / STRETCHES)
  const kept = new Set([0, history.length - 1])
  for (let from = 0; from < history.length; from += stride) {
    let [low, high] = [from, from]
    for (let k = from; k < Math.min(from + stride, history.length); k++) {
      if (history[k] < history[low]) low = k
      if (history[k] > history[high] && history[k] < Infinity) high = k
    }
    kept.add(low).add(high)
  }
  return [...kept]
    .filter((k) => Number.isFinite(history[k]))
    .sort((a, b) => a - b)
    .map((k) => [start + k, history[k]])
}

/** One diverging or exact curve must not flatten the others, so the range is bounded. */
export const decadesOf = (points: readonly Point[]): [number, number] => {
  const [least, most] = points.reduce(
    ([low, high], [, value]) => [Math.min(low, value || 1e-16), Math.max(high, value)],
    [0.1, 1],
  )
  return [Math.max(-20, Math.floor(Math.log10(least))), Math.min(8, Math.ceil(Math.log10(most)))]
}

const line = (points: readonly Point[], k: number, { x, y }: Omit<Frame, 'markup'>): string => {
  const end = points.at(-1)
  if (!end) return ''
  const list = points.map(([at, value]) => `${rounded(x(at))},${rounded(y(value))}`).join(' ')
  return (
    element('polyline', { points: list, 'stroke-linejoin': 'round', ...strokeOf(k) }) +
    element('circle', { cx: x(end[0]), cy: y(end[1]), r: 3, fill: strokeOf(k).stroke })
  )
}

const legendEntry = ({ label }: Curve, k: number): string => {
  const [x1, y] = [LEGEND.left, BOX.top + 8 + k * LEGEND.line]
  const sample = element('line', { x1, y1: y, x2: x1 + 28, y2: y, ...strokeOf(k) })
  return sample + text(x1 + 34, y + 4, shortened(label, 44))
}

/** It draws the first twenty curves. */
export const convergencePlot = (title: string, all: readonly Curve[]): string => {
  const curves = all.slice(0, LEGEND.most)
  const lines = curves.map(thinned)
  const [from, to] = decadesOf(lines.flat())
  const last = Math.max(1, ...curves.map(({ history, start = 0 }) => start + history.length - 1))
  const axes = frame(
    BOX,
    { label: 'iteration', from: 0, to: last, isWhole: true },
    { label: 'estimated relative residual', from, to, isWhole: true, format: (k) => `1e${k}` },
  )
  const y = (value: number): number => axes.y(Math.min(to, Math.max(from, Math.log10(value))))
  return picture(title, LEGEND.left + LEGEND.width, BOX.top + BOX.height + 54, [
    axes.markup,
    ...lines.map((points, k) => line(points, k, { x: axes.x, y })),
    ...curves.map(legendEntry),
  ])
}
