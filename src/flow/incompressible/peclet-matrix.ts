/**
 * Equal-order flow from the matrix τ alone, which gives streamline diffusion, a pressure Laplacian
 * and a grad-div term. Inside τ, the pressure is lent a diffusivity ε̃ h²/ν.
 *
 * M. Storti, N. Nigro and S. Idelsohn, Comput. Methods Appl. Mech. Engrg. 143 (1997) 317-331.
 */
import { P1 } from '../../fem/element/elements.js'
import { divergence, grad } from '../../fem/form/calculus.js'
import { lagged } from '../../fem/form/functions.js'
import { components, inner, over, plus, product, times } from '../../fem/form/tensor.js'
import type { Expression } from '../../fem/form/tensor.js'
import { requireKeys, requirePositive } from '../../fem/mesh/arguments.js'
import type { IncompressibleFormulation, IncompressibleTerms } from './formulation.js'
import { matrixTau, type Directional } from './matrix-tau.js'

/** The settings of `pecletMatrix`. */
export interface PecletMatrixSettings {
  /** ε̃. Every positive value is stable. Default 1. */
  readonly pressureDiffusion?: number | undefined
}

/** The flow equations in (u, p), as an advective-diffusive system. */
export const flowSystem =
  (velocity: Expression, viscosity: Expression, pressureDiffusion: number): Directional =>
  (n, h) => {
    const diagonal = (i: number, entry: Expression) => n.map((_, j) => (i === j ? entry : 0))
    return {
      advection: [...n.map((ni, i) => [...diagonal(i, inner(velocity, n)), ni]), [...n, 0]],
      diffusion: [
        ...n.map((_, i) => [...diagonal(i, viscosity), 0]),
        [...n.map(() => 0), over(times(pressureDiffusion, h, h), viscosity)],
      ],
    }
  }

/** Linear velocity and pressure, stabilised by a function of the cell's Péclet matrix. */
export const pecletMatrix = (settings: PecletMatrixSettings = {}): IncompressibleFormulation => {
  requireKeys('pecletMatrix', settings, ['pressureDiffusion'])
  const { pressureDiffusion = 1 } = settings
  requirePositive('pecletMatrix: pressureDiffusion', pressureDiffusion)
  const form = (terms: IncompressibleTerms): Expression => {
    const { cell, u, v, q, advection, viscosity, residual } = terms
    const { atCentre } = cell
    const system = flowSystem(atCentre(advection), atCentre(viscosity), pressureDiffusion)
    const upwind = [
      ...components(plus(product(grad(v), lagged(advection)), grad(q))),
      divergence(v),
    ]
    const residuals = [...components(residual), divergence(u)]
    return plus(terms.galerkin, inner(upwind, product(matrixTau(cell, system), residuals)))
  }
  return { velocity: P1, pressure: P1, form, linearisation: 'picard' }
}
