/** A field as colours, and the scale that reads them. */
import { labelledTicks, plainly, type Box } from './axes.js'
import { coloursOf, type ColourScale } from './colours.js'
import { image } from './png.js'
import type { Raster } from './raster.js'
import { element, text } from './svg.js'

const LEVELS = 128
/** Magenta is on neither scale. */
const NOT_FINITE = [255, 0, 255]

export type Range = readonly [number, number]

/** Values beyond the range take the colours of its ends. */
export const shading = (
  box: Box,
  raster: Raster,
  [low, high]: Range,
  scale: ColourScale,
): string => {
  const { width, height, values } = raster
  const pixels = new Uint8Array(values.length)
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) continue
    // Rounding puts the middle of the range inside a level, where noise cannot speckle it.
    const level = Math.round((LEVELS * (values[k] - low)) / (high - low))
    pixels[k] = values[k] === Infinity ? LEVELS + 2 : 1 + Math.max(0, Math.min(LEVELS, level))
  }
  const colours = [...coloursOf(scale, LEVELS + 1), NOT_FINITE]
  return image({ width, height, pixels, colours }, box)
}

const BAR = { gap: 16, width: 14 }

/** A colour scale to the right of a box. */
export const colourBar = (
  box: Box,
  [from, to]: Range,
  scale: ColourScale,
): { width: number; markup: string } => {
  const { top, height } = box
  const left = box.left + box.width + BAR.gap
  const right = left + BAR.width
  const pixels = new Uint8Array(LEVELS + 1).map((_, k) => LEVELS + 1 - k)
  const colours = coloursOf(scale, LEVELS + 1)
  const ticks = labelledTicks({ label: '', from, to }, height, 'up')
  const parts = [
    image(
      { width: 1, height: LEVELS + 1, pixels, colours },
      { left, top, width: BAR.width, height },
    ),
    element('rect', { x: left, y: top, width: BAR.width, height, fill: 'none', stroke: '#777' }),
    ...ticks.map(([value, label]) => {
      const y = top + (height * (to - value)) / (to - from)
      const mark = element('line', { x1: right, y1: y, x2: right + 4, y2: y, stroke: '#777' })
      return mark + text(right + 7, y + 4, label)
    }),
  ]
  const longest = Math.max(4, ...ticks.map(([, label]) => label.length))
  return { width: BAR.gap + BAR.width + 7 * longest, markup: parts.join('\n') }
}

/** The extremes of the data, which a scale with round ticks or a chosen range would hide. */
export const extremesNote = (box: Box, [low, high]: Range, unfit: number): string => {
  const extremes = low <= high ? [`min ${plainly(low, 4)}, max ${plainly(high, 4)}`] : []
  const words = [...extremes, ...(unfit > 0 ? [`${unfit} not finite`] : [])].join(', ')
  const look = { 'text-anchor': 'end', 'font-size': 10, fill: '#666' }
  return text(
    box.left + box.width + BAR.gap + BAR.width + 40,
    box.top + box.height + 48,
    words,
    look,
  )
}
