/**
 * SUPG with one matrix τ for the time step, the waves and diffusion. Codoni, Moutsanidis, Hsu,
 * Bazilevs, Johansen and Korobenko, "Stabilized methods for high-speed compressible flows: toward
 * hypersonic simulations" (2021).
 */
import { power } from '../../fem/form/functions.js'
import { components, inner, minus, outer, over, plus, product } from '../../fem/form/tensor.js'
import { times, unitMatrix, type Expression } from '../../fem/form/tensor.js'
import { requireKeys, requirePositive } from '../../fem/mesh/arguments.js'
import type { CompressibleStabilisation } from './choices.js'
import { viscosityOf, type State } from './gas.js'
import { inverseRootOf } from './matrix-functions.js'
import { DIFFUSIVE, FLOOR, upwinding } from './upwinding.js'
import { wavesAlong } from './waves.js'

/** aᵢ Kᵢⱼ bⱼ in the symmetrising basis, where the viscous flux is Kᵢⱼ ∂ⱼU. */
export const diffusivityBetween = (state: State, a: Expression, b: Expression): Expression => {
  const { gas, velocity, density } = state
  const zeros = velocity.map(() => 0)
  const shear = plus(times(inner(a, b), unitMatrix(velocity.length)), outer(b, a))
  const stress = components(minus(shear, times(2 / 3, outer(a, b))))
  const friction = [zeros, ...stress, zeros].map((row) => [0, ...components(row), 0])
  const warmth = [Math.sqrt(gas.gamma - 1), ...zeros, 1]
  const conduction = times(over(inner(a, b), gas.prandtl), outer(warmth, warmth))
  return times(over(viscosityOf(state), density), plus(friction, conduction))
}

/** τ = (4/Δt² + Gᵢⱼ Aᵢ Aⱼ + C Gᵢⱼ Gₖₗ Kᵢₖ Kⱼₗ)^(−1/2). C is `diffusive`, 9 by default. */
export const transientUpwinding = (
  settings: { readonly diffusive?: number | undefined } = {},
): CompressibleStabilisation => {
  requireKeys('transientUpwinding', settings, ['diffusive'])
  const { diffusive = DIFFUSIVE } = settings
  requirePositive('diffusive', diffusive)
  return upwinding((point) => {
    const { cell, state, metric, basis, preconditioner, conserved } = point
    const squared = (matrix: Expression): Expression => product(matrix, matrix)
    const P = point.isPreconditioned
      ? product(basis.to, preconditioner.matrix, basis.from)
      : preconditioner.matrix
    const fastest = plus(...metric.map((row) => power(preconditioner.speed(row), 2)))
    const still = plus(power(over(2, cell.timeStep), 2), times(FLOOR, fastest))
    const diffusions = metric.flatMap((a) =>
      metric.map((b) => squared(product(P, diffusivityBetween(state, a, b)))),
    )
    const sum = plus(
      times(still, unitMatrix(conserved.length)),
      ...metric.map((row) => squared(wavesAlong(point, row))),
      times(diffusive, plus(...diffusions)),
    )
    return product(basis.from, inverseRootOf(sum), basis.to, preconditioner.matrix)
  })
}
