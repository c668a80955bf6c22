/**
 * The discontinuity capturing DC1 and DC2 of Codoni, Moutsanidis, Hsu, Bazilevs, Johansen and
 * Korobenko (2021): κ = C h |R| / |∇U|, from the groups mass, momentum and energy. The paper leaves h
 * open. Here it is the cell's length along the gradient, so that h / |∇U| = 2 / |∇_ξ U|.
 */
import { least } from '../../fem/form/functions.js'
import { inner, magnitude, outer, over, plus, product, times } from '../../fem/form/tensor.js'
import type { Expression } from '../../fem/form/tensor.js'
import { requireKeys, requirePositive } from '../../fem/mesh/arguments.js'
import type { FlowPoint, ShockCapturing } from './choices.js'
import { inGroups, soundSpeed, type Vector } from './gas.js'
import { symmetricInverseRootOf } from './matrix-functions.js'
import { along } from './point.js'

/** A relative change across a cell below this is rounding. */
const FLAT = 1e-12

const factorOf = (name: string, settings: { readonly factor?: number | undefined }): number => {
  requireKeys(name, settings, ['factor'])
  const { factor = 0.5 } = settings
  requirePositive('factor', factor)
  return factor
}

/** The norm of each group, over all of some vectors. */
const groupNorms = (vectors: Vector): Vector =>
  [0, 1, 2].map((group) => magnitude(vectors.map((vector) => inGroups(vector)[group])))

/** |R| and ½ |∇_ξ U| for each group. */
const sizesOf = (point: FlowPoint): { residuals: Vector; slopes: Vector } => {
  const { state, metric, preconditioner } = point
  const c = soundSpeed(state)
  const rounding = times(FLAT, state.density, inner(metric, metric), [1, c, times(c, c)])
  const slopes = groupNorms(metric.map((row) => along(row, point.slopes)))
  return {
    residuals: groupNorms([product(preconditioner.matrix, point.residual)]),
    slopes: times(0.5, plus(slopes, rounding)) as Vector,
  }
}

/** DC1: mass, momentum and energy each get their own viscosity. C is `factor`, ½ by default. */
export const groupViscosity = (
  settings: { readonly factor?: number | undefined } = {},
): ShockCapturing => {
  const factor = factorOf('groupViscosity', settings)
  return {
    _tag: 'ShockCapturing',
    viscosity: (point) => {
      const { residuals, slopes } = sizesOf(point)
      const [mass, momentum, energy] = residuals.map((R, k) => over(times(factor, R), slopes[k]))
      return { coarse: [mass, ...point.state.velocity.map(() => momentum), energy] }
    },
  }
}

/** √(uᵀ G⁻¹ u + c² tr G⁻¹), about the viscosity of a first-order upwind scheme. */
const capOf = ({ state, metric }: FlowPoint): Expression => {
  const lengths = symmetricInverseRootOf(plus(...metric.map((row) => outer(row, row))))
  return magnitude([
    product(lengths, state.velocity),
    ...lengths.map((row) => times(soundSpeed(state), row)),
  ])
}

/**
 * DC2: one viscosity from a weighted sum of the groups, and no more than upwinding would add. It
 * suits strong shocks. C is `factor`, ½ by default.
 */
export const weightedViscosity = (
  settings: { readonly factor?: number | undefined } = {},
): ShockCapturing => {
  const factor = factorOf('weightedViscosity', settings)
  return {
    _tag: 'ShockCapturing',
    viscosity: (point) => {
      const { residuals, slopes } = sizesOf(point)
      const c = soundSpeed(point.state)
      const weights = [times(c, c), magnitude(point.state.velocity), 1]
      const wanted = over(times(factor, inner(weights, residuals)), inner(weights, slopes))
      return { coarse: least(wanted, capOf(point)) }
    },
  }
}
