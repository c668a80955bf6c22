/** The ways to make an operator from the matrices of the cells. */
import { stored } from '../../operator/leaves.js'
import { positionOf } from '../../sparse/matrix.js'
import type { Operator } from '../../term/operator.js'
import { edgeCollector } from './by-edges.js'
import { elementCollector } from './by-elements.js'
import { patternOf, type Coupling } from './pattern.js'
import { matrixScatterer } from './transfer.js'

export interface Collector {
  /** Takes a cell's matrix, whose rows lie `stride` apart. It must not keep the array. */
  readonly add: (block: number, cell: number, matrix: Float64Array, stride: number) => void
  /** The sum of the cells' matrices, with 1 added on the diagonal for each fixed unknown. */
  readonly finish: (fixed: readonly number[]) => Operator
}

export const assembledCollector = (coupling: Coupling): Collector => {
  const { pattern, slots } = patternOf(coupling)
  const [{ indptr }, { starts, blocks }] = [pattern, coupling]
  const re = new Float64Array(indptr[pattern.rows])
  const adders = blocks.map((block, k) =>
    matrixScatterer({ ...block, starts }, slots[k], indptr, re),
  )
  return {
    add: (block, cell, matrix, stride) => adders[block](cell, matrix, stride),
    finish: (fixed) => {
      for (const unknown of fixed) re[positionOf(pattern, unknown, unknown)] += 1
      return stored({ ...pattern, re })
    },
  }
}

export const collectors = {
  assembled: assembledCollector,
  elements: elementCollector,
  edges: edgeCollector,
}

export type Storage = keyof typeof collectors
