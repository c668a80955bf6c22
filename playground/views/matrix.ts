/** The matrix: its size, its pattern and its Ritz values. */
import type { Spectrum } from 'krylov-ts'
import { axisFor } from '../../src/plot/matrix.js'
import { element } from '../../src/plot/svg.js'
import { find, write } from '../dom.js'
import type { Learnt } from '../model/race.js'
import type { Answer } from '../worker/tasks.js'
import { drawChart, paint, type Colour } from './drawing.js'
import { count, figure } from './format.js'

const SHADES: readonly (Colour | undefined)[] = [
  undefined,
  [140, 190, 222],
  [80, 152, 203],
  [33, 113, 181],
  [8, 48, 107],
]

const factsOf = ({ shape, entries, field, kind, hasOwnSide }: Answer<'describe'>): string => {
  const symmetric = field === 'real' ? 'symmetric' : 'Hermitian'
  const form = { definite: symmetric, hermitian: symmetric, general: `not ${symmetric}` }
  const nature = `${field}, ${kind === 'rectangular' ? kind : form[kind]}`
  const side = hasOwnSide ? "the problem's own" : 'all ones'
  return `A is ${shape.map(count).join(' × ')}, ${nature}, with ${count(entries)} entries. b is ${side}.`
}

export const drawPattern = (system: Answer<'describe'> | undefined): void => {
  const { pattern = [], shape = [0, 0] } = system ?? {}
  const [down, across] = [pattern.length, pattern[0]?.length ?? 0]
  paint(find('#pattern'), across, down, (j, i) => SHADES[pattern[i][j]])
  const block = [shape[0] / down, shape[1] / across].map((size) => count(Math.round(size)))
  const key =
    down === shape[0] && across === shape[1]
      ? 'Each square is one nonzero entry.'
      : `Each dot is a block of about ${block.join(' × ')}. Darker blocks hold more entries.`
  write(find('#facts'), system ? factsOf(system) : '')
  write(find('#pattern-note'), system ? key : '')
}

const meaningOf = ({ process, values, condition }: Spectrum): string => {
  const kind = process === 'golub-kahan' ? 'singular values' : 'eigenvalues'
  const name = { lanczos: 'Lanczos', arnoldi: 'Arnoldi', 'golub-kahan': 'Golub-Kahan' }[process]
  const bound =
    condition < Infinity
      ? `Its condition number is at least ${figure(condition)}.`
      : 'It appears to be singular.'
  return `Estimates of A's ${kind}, from ${values.length} ${name} steps with no preconditioner. ${bound}`
}

export const drawRitzValues = (spectrum: Learnt<Spectrum>, isComing: boolean): void => {
  const [chart, note] = [find('#ritz'), find('#ritz-note')]
  chart.replaceChildren()
  if (!spectrum) return write(note, isComing ? 'They follow the race.' : 'Run again to see them.')
  if (spectrum instanceof Error) return write(note, spectrum.message)
  write(note, meaningOf(spectrum))
  const isPlanar = spectrum.process === 'arnoldi'
  const points = spectrum.values
    .filter(({ re, im }) => Number.isFinite(re + im))
    .map(({ re, im }, k) => (isPlanar ? [re, im] : [k + 1, re]))
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]))
  const across = axisFor(isPlanar ? 'real part' : 'in ascending order', xs, 1)
  const up = axisFor(isPlanar ? 'imaginary part' : 'value', ys, (across.to - across.from) / 2)
  drawChart(chart, { ...across, isWhole: !isPlanar }, up, ({ x, y }) =>
    points.map((point) => element('circle', { cx: x(point[0]), cy: y(point[1]), r: 2.5 })),
  )
}
