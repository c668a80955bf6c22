/**
 * τ from the norms of a cell's own matrices, so that no length has to be chosen. Catabriga, Coutinho
 * and Tezduyar, "Compressible flow SUPG stabilization parameters computed from degree-of-freedom
 * submatrices", Computational Mechanics 38 (2006). The matrices are integrated at the centre.
 */
import { grad } from '../../fem/form/calculus.js'
import { greatest, ifLess, lagged, power } from '../../fem/form/functions.js'
import { onCells } from '../../fem/form/integral.js'
import { components, inner, magnitude, over, plus, product } from '../../fem/form/tensor.js'
import { times, type Expression } from '../../fem/form/tensor.js'
import { requireAmong, requireKeys } from '../../fem/mesh/arguments.js'
import type { FlowPoint, CompressibleStabilisation } from './choices.js'
import { diagonalMatrix, type Rows } from './equations.js'
import type { Vector } from './gas.js'
import { along } from './point.js'

/** For each trial node, the blocks of all the test nodes. */
type Blocks = readonly (readonly Rows[])[]

/** The largest absolute column sum, over some of the rows of each block. */
const normOf = (blocks: Blocks, rows: readonly number[]): Expression => {
  const [first, ...rest] = blocks.flatMap((column) =>
    column[0].map((_, j) =>
      plus(...column.flatMap((block) => rows.map((i) => magnitude(block[i][j])))),
    ),
  )
  return greatest(first, ...rest)
}

/** The norms of c, k̃ and c̃ per unit volume, and their τ. */
type Scales = Readonly<Record<'advective' | 'stiff' | 'inertial' | 'tau', Expression>>

export const elementScales = (point: FlowPoint): ((rows: readonly number[]) => Scales) => {
  const { cell, jacobians, preconditioner } = point
  const waves = jacobians.map((A) => cell.atCentre(product(preconditioner.matrix, A)))
  const C = cell.shapes.map((N) => along(cell.atCentre(grad(N)), waves))
  const shares = C.map((block) => over(block, C.length))
  const blocks = (entry: (a: number, b: number) => Expression): Blocks =>
    C.map((_, b) => C.map((_, a) => entry(a, b) as Rows))
  const all = [
    blocks((_, b) => shares[b]),
    blocks((a, b) => product(C[a], C[b])),
    blocks((a) => shares[a]),
  ]
  return (rows) => {
    const [advective, stiff, inertial] = all.map((matrix) => normOf(matrix, rows))
    const rates = [stiff, over(times(2, inertial), cell.timeStep)]
    const tau = ifLess(0, advective, over(advective, power(inner(rates, rates), 0.5)), 0)
    return { advective, stiff, inertial, tau }
  }
}

/** A scalar τ from whole matrices, or by default one for each equation from that equation's rows. */
export const elementMatrixUpwinding = (
  settings: { readonly perEquation?: boolean | undefined } = {},
): CompressibleStabilisation => {
  requireKeys('elementMatrixUpwinding', settings, ['perEquation'])
  const { perEquation = true } = settings
  requireAmong('perEquation', perEquation, [true, false])
  const taus = (point: FlowPoint): Vector => {
    const [scales, rows] = [elementScales(point), [...point.conserved.keys()]]
    return rows.map((row) => scales(perEquation ? [row] : rows).tau)
  }
  return {
    _tag: 'CompressibleStabilisation',
    timeScale: (point) => product(diagonalMatrix(taus(point)), point.preconditioner.matrix),
    // This τ scales the rows, and so stands to the left of Aᵢ.
    terms: ({ point, held, test }) => {
      const { matrix: P, inverse: Γ } = point.preconditioner
      const left = product(Γ, diagonalMatrix(components(lagged(taus(held)))), P)
      const fluxes = point.jacobians.map((A) => product(product(left, A, P), point.residual))
      return [onCells(inner(test.slopes, fluxes))]
    },
  }
}
