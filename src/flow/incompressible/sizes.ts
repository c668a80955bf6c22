/** Lengths of a cell. */
import { grad } from '../../fem/form/calculus.js'
import type { Cell } from '../../fem/form/cell.js'
import { power } from '../../fem/form/functions.js'
import { inner, times, type Expression } from '../../fem/form/tensor.js'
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

/**
 * The most that ‖Δv‖² / ‖∇v‖² can be for a quadratic v, on a simplex or a right-angled box however
 * thin. For the divergence of the stress it is about twice that.
 */
export const inverseEstimate = (cell: Cell): Expression => {
  const [{ kind, dimension }, { across }] = [cell, directionsOf(cell)]
  const constant = referenceCells[kind].isSimplex ? (dimension + 1) * (dimension + 2) : 12
  return times(constant, inner(across, across))
}
