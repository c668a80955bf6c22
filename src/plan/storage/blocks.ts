/** Measures a matrix in dense square blocks, as several unknowns to a node produce. */
import { entryCount, type Pattern } from '../../sparse/matrix.js'
import { chunkLength } from '../geometry.js'

export const BLOCK_SIZES: readonly number[] = [2, 3, 4, 5, 6]

/** Block rows to look at before counting them all. */
const SAMPLE = 64

/** Blocks that are emptier than this cost more than the indices that they save. */
const LEAST_FILL = 0.6

interface BlockSurvey {
  readonly count: number
  readonly entries: number
  /** The blocks above the diagonal whose mirror images lie in the same chunk. */
  readonly mirrored: number
}

/** Looks at every `stride`-th block row. */
export const surveyBlocks = (pattern: Pattern, size: number, stride = 1): BlockSurvey => {
  const { rows, columns, indptr, indices } = pattern
  const lastSeenIn = new Int32Array(Math.ceil(columns / size))
  const chunk = chunkLength(rows)
  let count = 0
  let entries = 0
  let mirrored = 0
  for (let first = 0; first < rows; first += size * stride) {
    const end = indptr[Math.min(rows, first + size)]
    const chunkEnd = first - (first % chunk) + chunk
    entries += end - indptr[first]
    for (let k = indptr[first]; k < end; k++) {
      const block = (indices[k] / size) | 0
      if (lastSeenIn[block] === first + 1) continue
      lastSeenIn[block] = first + 1
      count++
      if (indices[k] >= first + size && indices[k] < chunkEnd) mirrored++
    }
  }
  return { count, entries, mirrored }
}

/** The block size that a sample of rows stores most compactly, if any is worth counting. */
export const likelyBlockSize = (pattern: Pattern): number | undefined => {
  if (entryCount(pattern) === 0) return undefined
  let best: { size: number; bytesPerEntry: number } | undefined
  for (const size of BLOCK_SIZES) {
    const stride = Math.ceil(pattern.rows / size / SAMPLE)
    const { count: blocks, entries } = surveyBlocks(pattern, size, stride)
    if (!(entries > LEAST_FILL * blocks * size * size)) continue
    const bytesPerEntry = (blocks * (8 * size * size + 4)) / entries
    if (!best || bytesPerEntry < best.bytesPerEntry) best = { size, bytesPerEntry }
  }
  return best?.size
}
