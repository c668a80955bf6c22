/** Colours for lines and for fields. */
import type { Attributes } from './svg.js'

const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#222222']
const DASHES = ['none', '7 3', '2 3']

/** The look of the k-th line in a chart. */
export const strokeOf = (k: number): Attributes & { readonly stroke: string } => ({
  stroke: COLOURS[k % COLOURS.length],
  'stroke-dasharray': DASHES[Math.floor(k / COLOURS.length) % DASHES.length],
  'stroke-width': 1.6,
  fill: 'none',
})

export type ColourScale = 'sequential' | 'diverging'

/** Evenly spaced samples of viridis (Smith and van der Walt) and of Moreland's cool-warm scale. */
const ANCHORS: Record<ColourScale, string> = {
  sequential: '440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725',
  diverging: '3b4cc0 6282ea 8db0fe b8d0f9 dddddd f5c4ad f49a7b de604d b40426',
}

/** The red, green and blue of `count` colours from one end of a scale to the other. */
export const coloursOf = (scale: ColourScale, count: number): number[][] => {
  const anchors = ANCHORS[scale]
    .split(' ')
    .map((hex) => [0, 2, 4].map((at) => parseInt(hex.slice(at, at + 2), 16)))
  return Array.from({ length: count }, (_, k) => {
    const place = (k * (anchors.length - 1)) / (count - 1)
    const below = Math.min(Math.floor(place), anchors.length - 2)
    return anchors[below].map((x, c) =>
      Math.round(x + (place - below) * (anchors[below + 1][c] - x)),
    )
  })
}
