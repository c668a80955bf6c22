/** Plots as panels, which are laid out together in one picture. */
import type { Box } from './axes.js'
import { element, picture, shortened, text, type Attributes } from './svg.js'

/** One plot, for `toSvg`. Only its size, in pixels, is meant to be read. */
export interface Panel {
  readonly width: number
  readonly height: number
  readonly markup: string
}

/** The room round a plot's box, for its title and axes. */
export const MARGIN = { left: 76, top: 30, right: 24, bottom: 50 }

/** `aside` is the width of a legend or colour scale to the right of the box. */
export const panelOf = (
  box: Box,
  title: string,
  aside: number,
  parts: readonly string[],
): Panel => {
  const width = box.left + box.width + aside + MARGIN.right
  const heading = shortened(title, Math.floor(Math.min(width, box.width + 2 * box.left) / 8))
  const look = { 'text-anchor': 'middle', 'font-size': 14 }
  return {
    width,
    height: box.top + box.height + MARGIN.bottom,
    markup: [...parts, text(box.left + box.width / 2, box.top - 10, heading, look)].join('\n'),
  }
}

/** Shows only what lies in the box. The parts use the coordinates of the whole panel. */
export const clipped = ({ left, top, width, height }: Box, parts: readonly string[]): string => {
  const viewBox = `${left} ${top} ${width} ${height}`
  return element('svg', { x: left, y: top, width, height, viewBox }, `${parts.join('\n')}\n`)
}

export interface LegendEntry {
  readonly label: string
  readonly stroke: Attributes & { readonly stroke: string }
  readonly isDots?: boolean
}

const LEGEND = { line: 19, longest: 36, sample: 24 }

/** A legend to the right of a box, with as many entries as fit beside it. */
export const legendOf = (
  box: Box,
  entries: readonly LegendEntry[],
): { width: number; markup: string } => {
  const room = Math.floor((box.height + MARGIN.bottom - 8) / LEGEND.line)
  const rest = { label: `and ${entries.length - room + 1} more`, stroke: { stroke: 'none' } }
  const fitting = entries.length > room ? [...entries.slice(0, room - 1), rest] : entries
  const labels = fitting.map(({ label }) => shortened(label, LEGEND.longest))
  const x1 = box.left + box.width + 14
  const parts = fitting.map(({ stroke, isDots }: LegendEntry, k) => {
    const y = box.top + 8 + k * LEGEND.line
    const sample = isDots
      ? element('circle', { cx: x1 + LEGEND.sample / 2, cy: y, r: 2.5, fill: stroke.stroke })
      : element('line', { x1, y1: y, x2: x1 + LEGEND.sample, y2: y, ...stroke })
    return sample + text(x1 + LEGEND.sample + 6, y + 4, labels[k])
  })
  const longest = Math.max(0, ...labels.map((label) => label.length))
  return { width: parts.length && LEGEND.sample + 14 + 7 * longest, markup: parts.join('\n') }
}

/** Rows stop growing here, unless the number of columns is given. */
const PAGE_WIDTH = 1500

const gridOf = (panels: readonly Panel[], columns: number): Panel => {
  const largest = (size: 'width' | 'height', isIn: (k: number) => boolean): number =>
    Math.max(...panels.filter((_, k) => isIn(k)).map((panel) => panel[size]))
  const [lefts, tops] = [[0], [0]]
  for (let column = 0; column < Math.min(columns, panels.length); column++) {
    lefts.push(lefts[column] + largest('width', (k) => k % columns === column))
  }
  for (let row = 0; row * columns < panels.length; row++) {
    tops.push(tops[row] + largest('height', (k) => Math.floor(k / columns) === row))
  }
  const placed = panels.map(({ markup }, k) => {
    const transform = `translate(${lefts[k % columns]} ${tops[Math.floor(k / columns)]})`
    return element('g', { transform }, `\n${markup}\n`)
  })
  return {
    width: lefts[lefts.length - 1],
    height: tops[tops.length - 1],
    markup: placed.join('\n'),
  }
}

/** Panels in rows. By default they stand two abreast, where that is not too wide. */
export const arranged = (panels: readonly Panel[], columns?: number): Panel => {
  const grid = gridOf(panels, columns ?? 2)
  return columns === undefined && grid.width > PAGE_WIDTH ? gridOf(panels, 1) : grid
}

export const pictureOf = (title: string, { width, height, markup }: Panel): string => {
  const top = title ? 36 : 0
  const whole = Math.max(width, Math.min(PAGE_WIDTH, 10 * title.length))
  const transform = `translate(${Math.round((whole - width) / 2)} ${top})`
  return picture(title, whole, top + height, [element('g', { transform }, `\n${markup}\n`)])
}
