/**
 * Soulaïmani, Saad and Rebaine, "An edge based stabilized finite element method for solving
 * compressible flows: formulation and parallel implementation", section 4.1.
 */
import { lagged } from '../../fem/form/functions.js'
import { onSides } from '../../fem/form/integral.js'
import { inner, magnitude, times } from '../../fem/form/tensor.js'
import type { TransportStabilisation } from '../transport/stabilisation.js'
import { betaOf, depthOf, weightOf, type EdgeSettings } from './weights.js'

/** A side that is this nearly along the flow is so, up to rounding. */
const PARALLEL = 1e-6

/** The residual is also tested on each side of each cell, with (h/2)(sign a·n + β) v. */
export const edgeBased = (settings: EdgeSettings = {}): TransportStabilisation => {
  const beta = betaOf('edgeBased', settings)
  return ({ cell, velocity, diffusivity, v, residual }) => {
    const [speed, slow] = [inner(velocity, cell.normal), times(PARALLEL, magnitude(velocity))]
    const weight = lagged(weightOf(cell, beta, { speed, slow, diffusivity }))
    return onSides(times(0.5, depthOf(cell), weight, v, residual))
  }
}
