/** Lengths of a cell. */
import { grad } from '../../fem/form/calculus.js'
import type { Cell } from '../../fem/form/cell.js'
import { power } from '../../fem/form/functions.js'
import { times, type Expression } from '../../fem/form/tensor.js'
import { referenceCells } from '../../fem/mesh/cells.js'

/** The edge of a square or cube, or the leg of a right-angled simplex, of the same volume. */
export const edgeLength = ({ kind, dimension, volume }: Cell): Expression => {
  const simplices = dimension === 2 ? 2 : 6
  return power(times(referenceCells[kind].isSimplex ? simplices : 1, volume), 1 / dimension)
}

/**
 * Vectors across the cell's pairs of sides, or its sides if it is a simplex, each as long as one
 * over the cell's size that way. `weight` makes their number count as the dimension.
 */
export const directionsOf = (cell: Cell): { across: Expression; weight: number } => {
  const { kind, dimension, shapes, inverseJacobian, atCentre } = cell
  return referenceCells[kind].isSimplex
    ? { across: atCentre(grad(shapes)), weight: dimension / (dimension + 1) }
    : { across: atCentre(times(0.5, inverseJacobian)), weight: 1 }
}
