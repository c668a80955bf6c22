/** Line charts. */
import { frame, opened, plainly, rangeOf, type Axis } from './axes.js'
import { strokeOf } from './colours.js'
import { clipped, legendOf, MARGIN, panelOf, type Panel } from './panels.js'
import { element, rounded } from './svg.js'

/** One curve of a chart. A point that is not finite leaves a gap. */
export interface Series {
  /** For the legend. */
  readonly label?: string | undefined
  readonly x: ArrayLike<number>
  readonly y: ArrayLike<number>
  /** `line` by default. */
  readonly style?: 'line' | 'dashed' | 'dots' | 'line-and-dots' | undefined
}

/** One axis of a chart. */
export interface ChartAxis {
  readonly label?: string | undefined
  /** The values at its two ends, which may fall. By default it holds all the data. */
  readonly range?: readonly [number, number] | undefined
  readonly logarithmic?: boolean | undefined
}

const BOX = { left: MARGIN.left, top: MARGIN.top, width: 460, height: 340 }

const axisFor = (given: ChartAxis, lists: readonly ArrayLike<number>[], padding: number): Axis => {
  const { label = '', range, logarithmic } = given
  const [low, high] = opened(...rangeOf(lists))
  if (logarithmic) {
    const [from, to] = range?.map(Math.log10) ?? [low - (high - low) / 20, high + (high - low) / 20]
    const isWhole = Math.abs(to - from) >= 2
    const format = (k: number): string => (isWhole ? `1e${k}` : plainly(10 ** k, 3))
    const decades = [-1, 0, 1, 2].map((k) => Math.ceil(Math.min(from, to)) + k)
    const round = decades
      .flatMap((decade) => [1, 2, 5].map((multiple) => decade + Math.log10(multiple)))
      .filter((tick) => (tick - from) * (tick - to) <= 0)
    return {
      label,
      from,
      to,
      isWhole,
      format,
      ...(!isWhole && round.length > 1 && { ticks: round }),
    }
  }
  const margin = padding * high - padding * low
  const [from, to] = range ?? [low - margin, high + margin]
  return { label, from, to }
}

/** Of each run of points in one column of pixels, only the ends and the extremes can be seen. */
const pathOf = (xs: Float64Array, ys: Float64Array): string => {
  const isDrawn = (k: number): boolean => Number.isFinite(xs[k] + ys[k])
  let path = ''
  for (let first = 0, last = 0; first < xs.length; first = ++last) {
    if (!isDrawn(first)) continue
    let [low, high] = [first, first]
    while (isDrawn(last + 1) && Math.round(xs[last + 1]) === Math.round(xs[first])) {
      if (ys[++last] < ys[low]) low = last
      if (ys[last] > ys[high]) high = last
    }
    for (const k of new Set([first, Math.min(low, high), Math.max(low, high), last])) {
      path += `${isDrawn(k - 1) ? 'L' : 'M'}${rounded(xs[k])} ${rounded(ys[k])}`
    }
  }
  return path
}

/** At most one dot for each square of two pixels. */
const dotsOf = (xs: Float64Array, ys: Float64Array): string => {
  const dots = new Map<string, string>()
  xs.forEach((x, k) => {
    if (!Number.isFinite(x + ys[k])) return
    dots.set(`${x >> 1} ${ys[k] >> 1}`, `M${rounded(x)} ${rounded(ys[k])}h0`)
  })
  return [...dots.values()].join('')
}

/** Renderers lose their way with coordinates far outside the picture. */
const tamed = (pixels: number): number =>
  Number.isFinite(pixels) ? Math.max(-1e6, Math.min(1e6, pixels)) : NaN

export const chart = (
  title: string,
  series: readonly Series[],
  across: ChartAxis,
  up: ChartAxis,
): Panel => {
  const scaled = (values: ArrayLike<number>, { logarithmic }: ChartAxis): Float64Array =>
    Float64Array.from(values, (value) => (logarithmic ? Math.log10(value) : value))
  const xs = series.map(({ x }) => scaled(x, across))
  const ys = series.map(({ y }) => scaled(y, up))
  const axes = frame(BOX, axisFor(across, xs, 0), axisFor(up, ys, 0.05))
  const strokes = series.map(({ style }, k) => ({
    ...strokeOf(k),
    ...(style === 'dashed' && { 'stroke-dasharray': '6 4' }),
  }))
  const curves = series.flatMap(({ style = 'line' }, k) => {
    const [px, py] = [xs[k].map((x) => tamed(axes.x(x))), ys[k].map((y) => tamed(axes.y(y)))]
    const dot = { stroke: strokes[k].stroke, 'stroke-width': 5, 'stroke-linecap': 'round' }
    const line = { ...strokes[k], 'stroke-linejoin': 'round' }
    return [
      ...(style === 'dots' ? [] : [element('path', { d: pathOf(px, py), ...line })]),
      ...(style.endsWith('dots') ? [element('path', { d: dotsOf(px, py), ...dot })] : []),
    ]
  })
  const legend = legendOf(
    BOX,
    series.flatMap(({ label, style }, k) =>
      label ? [{ label, stroke: strokes[k], isDots: style === 'dots' }] : [],
    ),
  )
  const { left, top, width, height } = BOX
  const roomy = { left: left - 3, top: top - 3, width: width + 6, height: height + 6 }
  return panelOf(BOX, title, legend.width, [axes.markup, clipped(roomy, curves), legend.markup])
}
