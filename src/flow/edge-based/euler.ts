/**
 * Soulaïmani, Saad and Rebaine, "An edge based stabilized finite element method for solving
 * compressible flows: formulation and parallel implementation", equations 4.3 and 4.4. The paper's
 * sign of a wave jumps at 0. Ours is continuous, as Newton's method and finite differences need.
 */
import { lagged } from '../../fem/form/functions.js'
import { onSides } from '../../fem/form/integral.js'
import { inner, over, product, times, type Expression } from '../../fem/form/tensor.js'
import type { FlowPoint, CompressibleStabilisation } from '../compressible/choices.js'
import { soundSpeed, viscosityOf } from '../compressible/gas.js'
import { inConserved, ofWaves, requirePlainWaves } from './waves.js'
import { betaOf, depthOf, weightOf, type EdgeSettings } from './weights.js'

/** The sign of a wave is linear below this part of the speed of sound. */
const SLOW = 0.05

/** Bₙ = S L S⁻¹, where Aₙ = S Λ S⁻¹. */
export const sideWeights = (point: FlowPoint, n: Expression, beta: number): Expression => {
  const { cell, state } = point
  const slow = times(SLOW, soundSpeed(state))
  const diffusivity = viscosityOf(state) === 0 ? 0 : over(viscosityOf(state), state.density)
  return inConserved(
    point,
    ofWaves(point, n, (speed) => weightOf(cell, beta, { speed, slow, diffusivity })),
  )
}

/** Edge-based stabilisation: the term W · (h/2) Bₙ R on each side of each cell. */
export const edgeUpwinding = (settings: EdgeSettings = {}): CompressibleStabilisation => {
  const beta = betaOf('edgeUpwinding', settings)
  return {
    _tag: 'CompressibleStabilisation',
    terms: ({ point, held, test }) => {
      requirePlainWaves('edgeUpwinding', point)
      const { cell, residual } = point
      const tau = lagged(times(0.5, depthOf(cell), sideWeights(held, cell.normal, beta)))
      return [onSides(inner(test.value, product(tau, residual)), { degree: 2 })]
    },
  }
}
