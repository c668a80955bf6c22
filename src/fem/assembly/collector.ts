/** The ways to make an operator from the matrices of the cells. */
import { stored } from '../../operator/leaves.js'
import { positionOf } from '../../sparse/matrix.js'
import type { Operator } from '../../term/operator.js'
import { edgeCollector } from './by-edges.js'
import { elementCollector } from './by-elements.js'
import { patternOf, type Coupling } from './pattern.js'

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
  return {
    add: (block, cell, matrix, stride) => {
      const { nodes, kept, holders, offsets } = blocks[block]
      const first = cell * blocks[block].stride
      const table = slots[block]
      const size = holders.length
      for (let i = 0; i < size; i++) {
        const row = indptr[starts[nodes[first + holders[i]]] + offsets[i]]
        const slot = (cell * kept + holders[i]) * kept
        for (let j = 0, from = i * stride; j < size; j++) {
          re[row + table[slot + holders[j]] + offsets[j]] += matrix[from + j]
        }
      }
    },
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
