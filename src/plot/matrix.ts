/** A matrix's sparsity pattern, beside an estimate of its spectrum. */
import type { Spectrum } from '../solve/spectrum.js'
import type { SparseMatrix } from '../sparse/matrix.js'
import { frame, type Axis } from './axes.js'
import { densityOf } from './density.js'
import { element, picture, text } from './svg.js'

const SIDE = 400
const TOP = 66
const CELLS = 160
const SHADES = ['#9ecae1', '#5aa2cf', '#2171b5', '#08306b']
const POINT = '#d55e00'

/** One stroke for each run of cells in this shade. */
const strokesOf = (grid: readonly number[][], shade: number): string =>
  grid
    .flatMap((line, i) =>
      [...line.join('').matchAll(new RegExp(`${shade}+`, 'g'))].map(
        (run) => `M${run.index} ${i}h${run[0].length}`,
      ),
    )
    .join('')

const sparsityPanel = (matrix: SparseMatrix, left: number): string[] => {
  const { rows, columns } = matrix
  const axes = frame(
    { left, top: TOP, width: SIDE, height: SIDE },
    { label: 'column', from: 0.5, to: columns + 0.5, isWhole: true },
    { label: 'row', from: rows + 0.5, to: 0.5, isWhole: true },
  )
  const grid = densityOf(matrix, CELLS, CELLS, SHADES.length)
  const scale = [grid[0]?.length, grid.length].map((cells) => SIDE / (cells || 1)).join(' ')
  const transform = `translate(${left} ${TOP}) scale(${scale}) translate(0 0.5)`
  const paths = SHADES.map((stroke, k) => element('path', { d: strokesOf(grid, k + 1), stroke }))
  const swatches = SHADES.map((fill, k) =>
    element('rect', { x: left + 290 + 16 * k, y: TOP - 19, width: 16, height: 11, fill }),
  )
  return [
    axes.markup,
    element('g', { transform, 'shape-rendering': 'crispEdges' }, paths.join('')),
    text(left, TOP - 9, `nonzero entries, ${rows} × ${columns}`),
    text(left + 285, TOP - 9, 'few', { 'text-anchor': 'end' }),
    ...swatches,
    text(left + 359, TOP - 9, 'many'),
  ]
}

/** The origin is always in view, since the distance from it is what matters to a solver. */
export const axisFor = (label: string, values: readonly number[], fallback: number): Axis => {
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)]
  const margin = high / 20 - low / 20 || fallback
  return { label, from: low - margin, to: high + margin }
}

const spectrumPanel = ({ process, values }: Spectrum, left: number): string[] => {
  const finite = values.filter(({ re, im }) => Number.isFinite(re) && Number.isFinite(im))
  const isPlanar = process === 'arnoldi'
  const points = finite.map(({ re, im }, k) => (isPlanar ? [re, im] : [k + 1, re]))
  const [xs, ys] = [0, 1].map((part) => points.map((point) => point[part]))
  const kind = process === 'golub-kahan' ? 'singular value' : 'eigenvalue'
  const across = axisFor(isPlanar ? 'real part' : 'estimate, in ascending order', xs, 1)
  const axes = frame(
    { left, top: TOP, width: SIDE, height: SIDE },
    { ...across, isWhole: !isPlanar },
    axisFor(isPlanar ? 'imaginary part' : kind, ys, across.to / 2 - across.from / 2),
  )
  const dot = (cx: number, cy: number): string => element('circle', { cx, cy, r: 3, fill: POINT })
  return [
    axes.markup,
    ...points.map(([x, y]) => dot(axes.x(x), axes.y(y))),
    dot(left + 4, TOP - 13),
    text(left + 14, TOP - 9, `${kind} estimates (${process})`),
  ]
}

export const matrixPlot = (title: string, matrix: SparseMatrix, spectrum?: Spectrum): string => {
  const panel = SIDE + 105
  return picture(title, spectrum ? 2 * panel : panel, TOP + SIDE + 54, [
    ...sparsityPanel(matrix, 80),
    ...(spectrum ? spectrumPanel(spectrum, panel + 80) : []),
  ])
}
