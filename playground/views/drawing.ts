/** Charts as SVG at the size of their element, and images on a canvas. */
import { frame, type Axis, type Frame } from '../../src/plot/axes.js'
import { element, rounded } from '../../src/plot/svg.js'

const MARGIN = { left: 72, right: 14, top: 10, bottom: 42 }

/** `marks` returns markup, which it must make with the escaping functions of `plot/svg`. */
export const drawChart = (
  target: HTMLElement,
  across: Axis,
  up: Axis,
  marks: (axes: Frame) => string[],
): void => {
  const { clientWidth: width, clientHeight: height } = target
  const { left, right, top, bottom } = MARGIN
  const box = { left, top, width: width - left - right, height: height - top - bottom }
  if (box.width <= 0 || box.height <= 0) return
  const axes = frame(box, across, up)
  target.innerHTML = element('svg', { width, height }, [axes.markup, ...marks(axes)].join(''))
}

export const polyline = (points: readonly (readonly [number, number])[]): string =>
  element('polyline', { points: points.map((point) => point.map(rounded).join()).join(' ') })

export type Colour = readonly [red: number, green: number, blue: number]

/** A pixel with no colour stays clear. */
export const paint = (
  canvas: HTMLCanvasElement,
  width: number,
  height: number,
  colourAt: (across: number, down: number) => Colour | undefined,
): void => {
  Object.assign(canvas, { width, height })
  if (width * height === 0) return
  const image = new ImageData(width, height)
  for (let k = 0; k < width * height; k++) {
    const colour = colourAt(k % width, Math.floor(k / width))
    if (!colour) continue
    image.data.set(colour, 4 * k)
    image.data[4 * k + 3] = 255
  }
  canvas.getContext('2d')?.putImageData(image, 0, 0)
}
