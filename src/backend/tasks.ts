/** Divides a loop's rows into tasks that may run at the same time. No division changes any bit. */
import { CHUNK, chunkCount, chunkLength, paddedLength } from '../plan/geometry.js'
import type { Loop } from '../plan/plan.js'
import { storedBytes } from '../plan/rehearsal.js'
import type { Triangle } from '../sparse/matrix.js'
import { memoise } from '../sparse/memo.js'
import type { CompiledKernel } from './arena.js'
import { MOST_TASKS, type Work } from './threads/team.js'

/** Less work than this takes about as long as handing it over. */
const LEAST_TASK_BYTES = 100_000

/** A basis counts as this many vectors. */
const TYPICAL_WIDTH = 10

/** The rows at which a triangle falls apart, as that of a block preconditioner does. */
export const cutsOf: (triangle: Triangle) => number[] = memoise(({ strict }) => {
  const { rows, indptr, indices } = strict
  const reach = new Int32Array(rows)
  for (let i = 0; i < rows; i++) {
    if (indptr[i] === indptr[i + 1]) continue
    const least = Math.min(i, indices[indptr[i]])
    reach[least] = Math.max(reach[least], i, indices[indptr[i + 1] - 1])
  }
  const cuts: number[] = []
  for (let i = 0, furthest = 0; i < rows; furthest = Math.max(furthest, reach[i++])) {
    if (furthest < i && i - (cuts.at(-1) ?? 0) >= CHUNK / 32) cuts.push(i)
  }
  return cuts
})

const boundsOf = (loop: Loop, threads: number): number[] => {
  const rows = paddedLength(loop.rows)
  if (threads === 1) return [0, rows]
  const widths = loop.kernel.operands.map(({ role }) =>
    role === 'basis' ? TYPICAL_WIDTH : Number(role === 'vector'),
  )
  const bytes = loop.operands.reduce(
    (sum, operand, k) => sum + storedBytes(operand) + 8 * rows * widths[k],
    0,
  )
  const tasks = Math.min(MOST_TASKS, 16 * threads, Math.floor(bytes / LEAST_TASK_BYTES))
  const sweep = loop.operands.find((operand) => operand.use === 'triangle')
  const chunk = chunkLength(loop.rows)
  const chunkStarts = (): number[] =>
    Array.from({ length: chunkCount(loop.rows) }, (_, k) => k * chunk)
  const bounds = [0]
  for (const cut of tasks < 2 ? [] : sweep ? cutsOf(sweep.triangle) : chunkStarts()) {
    if (
      cut >= (bounds.length * rows) / tasks - chunk / 2 &&
      cut > bounds[bounds.length - 1] &&
      bounds.length < tasks
    )
      bounds.push(cut)
  }
  return [...bounds, rows]
}

/**
 * A backward sweep has no choice of direction. A loop that combines a basis goes backward too,
 * since it usually follows a projection on that basis, whose last rows are still in cache.
 */
const runsBackward = ({ kernel }: Loop): boolean =>
  kernel.operands.some((shape) => shape.role === 'triangle' && shape.side === 'upper') ||
  kernel.stages.some(({ kind }) => kind === 'combine')

export const workFor = (loop: Loop, threads: number): Work => ({
  words: 0,
  numbers: 0,
  area: 0,
  stride: 0,
  chunk: chunkLength(loop.rows),
  isBackward: runsBackward(loop),
  bounds: boundsOf(loop, threads),
})

const runRows = (kernel: CompiledKernel, work: Work, from: number, to: number): void => {
  const { chunk } = work
  const chunks = Math.ceil((to - from) / chunk)
  for (let turn = 0; turn < chunks; turn++) {
    const start = from + (work.isBackward ? chunks - 1 - turn : turn) * chunk
    const area = work.area + Math.floor(start / chunk) * work.stride
    kernel(work.words, work.numbers, area, start, Math.min(to, start + chunk))
  }
}

export const runTask = (kernel: CompiledKernel, work: Work, task: number): void =>
  runRows(kernel, work, work.bounds[task], work.bounds[task + 1])

export const runAlone = (kernel: CompiledKernel, work: Work): void =>
  runRows(kernel, work, 0, work.bounds[work.bounds.length - 1])
