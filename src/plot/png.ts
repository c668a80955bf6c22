/** Bitmaps of up to 256 colours, embedded in SVG as PNG. */
import { zlibSync } from 'fflate'
import { bytesOfLatin1, concatenate } from '../io/chunks.js'
import { crc32 } from '../io/crc32.js'
import type { Box } from './axes.js'
import { base64 } from './base64.js'
import { element } from './svg.js'

export interface Bitmap {
  readonly width: number
  readonly height: number
  /** Row by row from the top. 0 is transparent, and k is colour k − 1. */
  readonly pixels: Uint8Array
  /** Red, green, blue and, if it is not opaque, alpha. */
  readonly colours: readonly (readonly number[])[]
}

const word = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255)

const chunk = (type: string, data: ArrayLike<number>): Uint8Array => {
  const body = concatenate([bytesOfLatin1(type), Uint8Array.from(data)])
  return concatenate([Uint8Array.from(word(data.length)), body, Uint8Array.from(word(crc32(body)))])
}

const encode = ({ width, height, pixels, colours }: Bitmap): Uint8Array => {
  const rows = new Uint8Array((width + 1) * height)
  for (let row = 0; row < height; row++) {
    rows.set(pixels.subarray(row * width, (row + 1) * width), row * (width + 1) + 1)
  }
  const [depth, indexed] = [8, 3]
  return concatenate([
    bytesOfLatin1('\x89PNG\r\n\x1a\n'),
    chunk('IHDR', [...word(width), ...word(height), depth, indexed, 0, 0, 0]),
    chunk('PLTE', [255, 255, 255, ...colours.flatMap((colour) => colour.slice(0, 3))]),
    chunk('tRNS', [0, ...colours.map((colour) => colour[3] ?? 255)]),
    chunk('IDAT', zlibSync(rows)),
    chunk('IEND', []),
  ])
}

/** The bitmap, stretched to fill a box. */
export const image = (bitmap: Bitmap, { left, top, width, height }: Box): string =>
  element('image', {
    ...{ x: left, y: top, width, height, preserveAspectRatio: 'none' },
    href: `data:image/png;base64,${base64(encode(bitmap))}`,
  })
