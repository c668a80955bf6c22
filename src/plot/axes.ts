/** The frame of a plot: scales, ticks and labels. */
import { element, text } from './svg.js'

export interface Box {
  readonly left: number
  readonly top: number
  readonly width: number
  readonly height: number
}

/** It runs from left to right, or from the bottom up. */
export interface Axis {
  readonly label: string
  readonly from: number
  readonly to: number
  readonly isWhole?: boolean
  /** By default, evenly spaced round values. */
  readonly ticks?: readonly number[]
  readonly format?: (value: number) => string
}

export interface Frame {
  readonly x: (value: number) => number
  readonly y: (value: number) => number
  readonly markup: string
}

const MOST_TICKS = 7
/** The least room for a tick's label, in pixels. */
const ROOM = { across: 56, up: 26 }
/** A tick that only rounding puts off the end of an axis is kept. */
const SLACK = 1e-9

const ticksOf = ({ from, to, isWhole }: Axis, most: number): number[] => {
  const [low, high] = [Math.min(from, to), Math.max(from, to)]
  const least = Math.max((high - low) / most, isWhole ? 1 : 0)
  const decade = 10 ** Math.floor(Math.log10(least))
  const step = decade * ([1, 2, 5].find((multiple) => multiple * decade >= least) ?? 10)
  const first = Math.ceil(low / step - SLACK)
  const count = Math.floor(high / step + SLACK) - first + 1
  return Array.from({ length: count <= most + 1 ? count : 0 }, (_, k) => (first + k) * step)
}

export const plainly = (value: number, digits = 6): string => {
  const short = Number(value.toPrecision(digits))
  const isModest = short === 0 || (Math.abs(short) >= 1e-4 && Math.abs(short) < 1e6)
  return isModest ? String(short) : short.toExponential().replace('+', '')
}

/** Round values along an axis of so many pixels, each with its label. */
export const labelledTicks = (
  axis: Axis,
  pixels: number,
  direction: keyof typeof ROOM,
): [value: number, label: string][] => {
  const most = Math.max(2, Math.min(MOST_TICKS, Math.floor(pixels / ROOM[direction])))
  const ticks = axis.ticks ?? ticksOf(axis, most)
  const enough = ticks.length < 2 && !axis.isWhole ? ticksOf(axis, 2 * most) : ticks
  return enough.map((tick) => [tick, axis.format?.(tick) ?? plainly(tick, 12)])
}

/** A range to draw. One that is empty, or no wider than rounding, is opened out. */
export const opened = (low: number, high: number): [number, number] => {
  if (!(low <= high)) return [0, 1]
  const size = Math.max(Math.abs(low), Math.abs(high))
  if (high - low > 1e-9 * size && size > 1e-290) return [low, high]
  const margin = size > 1e-290 ? size / 20 : 1
  return [low - margin, high + margin]
}

/** The least and greatest of the finite values. */
export const rangeOf = (lists: readonly ArrayLike<number>[]): [number, number] => {
  let [low, high] = [Infinity, -Infinity]
  for (const values of lists) {
    for (let k = 0; k < values.length; k++) {
      if (values[k] < low && values[k] > -Infinity) low = values[k]
      if (values[k] > high && values[k] < Infinity) high = values[k]
    }
  }
  return [low, high]
}

/** Without `isRuled`, ticks are short marks outside the box, which leaves it clear for a field. */
export const frame = (box: Box, across: Axis, up: Axis, isRuled = true): Frame => {
  const { left, top, width, height } = box
  const [right, bottom] = [left + width, top + height]
  const share = ({ from, to }: Axis, value: number): number => (value - from) / (to - from || 1)
  const x = (value: number): number => left + width * share(across, value)
  const y = (value: number): number => bottom - height * share(up, value)
  const rule = (x1: number, y1: number, x2: number, y2: number): string =>
    element('line', { x1, y1, x2, y2, stroke: isRuled ? '#e4e4e4' : '#777' })
  const centred = { 'text-anchor': 'middle' }
  const upTicks = labelledTicks(up, height, 'up')
  const indent = Math.min(60, 20 + 7 * Math.max(1, ...upTicks.map(([, label]) => label.length)))
  const markup = [
    ...labelledTicks(across, width, 'across').flatMap(([tick, label]) => [
      rule(x(tick), isRuled ? top : bottom + 4, x(tick), bottom),
      text(x(tick), bottom + 17, label, centred),
    ]),
    ...upTicks.flatMap(([tick, label]) => [
      rule(left, y(tick), isRuled ? right : left - 4, y(tick)),
      text(left - 6, y(tick) + 4, label, { 'text-anchor': 'end' }),
    ]),
    element('rect', { x: left, y: top, width, height, fill: 'none', stroke: '#777' }),
    text(left + width / 2, bottom + 37, across.label, centred),
    text(-top - height / 2, left - indent, up.label, { ...centred, transform: 'rotate(-90)' }),
  ]
  return { x, y, markup: markup.join('\n') }
}
