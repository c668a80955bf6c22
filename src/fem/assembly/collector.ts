/** The ways to make an operator from the matrices of the cells. */
import { stored } from '../../operator/leaves.js'
import { positionOf } from '../../sparse/matrix.js'
import type { Operator } from '../../term/operator.js'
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
      const { nodes, kept } = blocks[block]
      const [first, table] = [cell * blocks[block].stride, slots[block]]
      for (let a = 0, line = 0; a < kept; a++) {
        const [node, slot] = [nodes[first + a], (cell * kept + a) * kept]
        for (let row = starts[node]; row < starts[node + 1]; row++, line += stride) {
          for (let b = 0, from = line; b < kept; b++) {
            const other = nodes[first + b]
            const end = from + starts[other + 1] - starts[other]
            for (let to = indptr[row] + table[slot + b]; from < end;) re[to++] += matrix[from++]
          }
        }
      }
    },
    finish: (fixed) => {
      for (const unknown of fixed) re[positionOf(pattern, unknown, unknown)] += 1
      return stored({ ...pattern, re })
    },
  }
}

export const collectors = { assembled: assembledCollector }

export type Storage = keyof typeof collectors
