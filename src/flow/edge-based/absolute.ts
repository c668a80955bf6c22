/**
 * The SUPG and the shock viscosity with which Soulaïmani, Saad and Rebaine compare their edge-based
 * method (sections 3.1 and 4).
 */
import { invert } from '../../dense/square-root.js'
import { grad } from '../../fem/form/calculus.js'
import { least } from '../../fem/form/functions.js'
import { inner, magnitude, over, plus, product, times } from '../../fem/form/tensor.js'
import { unitMatrix, type Expression } from '../../fem/form/tensor.js'
import { requireKeys, requirePositive } from '../../fem/mesh/arguments.js'
import { referenceCells } from '../../fem/mesh/cells.js'
import type {
  FlowPoint,
  CompressibleStabilisation,
  ShockCapturing,
} from '../compressible/choices.js'
import { soundSpeed, viscosityOf } from '../compressible/gas.js'
import { matrixFunction } from '../compressible/matrix-functions.js'
import { upwinding } from '../compressible/upwinding.js'
import { edgeLength } from '../incompressible/sizes.js'
import { inConserved, ofWaves, requirePlainWaves } from './waves.js'

/** Keeps τ finite for a wave at rest, relative to the speed of sound. */
const FLOOR = 1e-5

const inverseOf = matrixFunction(invert)

/** (Σ |Bᵢ|)⁻¹ in the symmetrising basis. On a simplex the sum treats all the corners alike. */
const crossingTimes = (point: FlowPoint): Expression => {
  const { cell, state, metric } = point
  const { isSimplex } = referenceCells[cell.kind]
  const floor = times(FLOOR, soundSpeed(state))
  const rates = (isSimplex ? cell.shapes.map(grad) : cell.inverseJacobian).map((k) =>
    times(
      magnitude(k),
      ofWaves(point, over(k, magnitude(k)), (speed) => plus(magnitude(speed), floor)),
    ),
  )
  // With this τ tends to h² / 12ν, the exact limit in one dimension.
  const diffusion = times(3, over(viscosityOf(state), state.density), inner(metric, metric))
  return inverseOf(plus(...rates, times(diffusion, unitMatrix(cell.dimension + 2))))
}

/** SUPG with τ = (Σ |Bᵢ|)⁻¹, where Bᵢ are the flux Jacobians in the cell's own coordinates. */
export const absoluteUpwinding: CompressibleStabilisation = upwinding((point) => {
  requirePlainWaves('absoluteUpwinding', point)
  return inConserved(point, crossingTimes(point))
})

/** ν = `factor` (h/2) min(|τ R|, |u|), with τ R measured as a speed. `factor` is 1 by default. */
export const cappedViscosity = (
  settings: { readonly factor?: number | undefined } = {},
): ShockCapturing => {
  requireKeys('cappedViscosity', settings, ['factor'])
  const { factor = 1 } = settings
  requirePositive('cappedViscosity: factor', factor)
  return {
    _tag: 'ShockCapturing',
    viscosity: (point) => {
      requirePlainWaves('cappedViscosity', point)
      const { cell, basis, state, residual } = point
      const jump = magnitude(product(crossingTimes(point), product(basis.to, residual)))
      const speed = least(jump, magnitude(state.velocity))
      return { coarse: times(factor / 2, edgeLength(cell), speed) }
    },
  }
}
