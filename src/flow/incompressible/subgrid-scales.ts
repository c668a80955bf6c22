/**
 * Algebraic sub-grid scales: what the mesh misses is τ times the residual, and is tested against
 * minus the adjoint operator. That steadies the pressure, convection, rotation and drag at once.
 *
 * R. Codina, "A stabilized finite element method for generalized stationary incompressible flows",
 * Comput. Methods Appl. Mech. Engrg. 190 (2001) 2681-2706.
 */
import { P1, P2 } from '../../fem/element/elements.js'
import { divergence, grad } from '../../fem/form/calculus.js'
import { greatest, lagged } from '../../fem/form/functions.js'
import { inner, magnitude, minus, over, plus, product, times } from '../../fem/form/tensor.js'
import type { Expression } from '../../fem/form/tensor.js'
import { requireAmong, requireKeys, requireThat } from '../../fem/mesh/arguments.js'
import type { IncompressibleFormulation, IncompressibleTerms } from './formulation.js'
import { edgeLength, inverseEstimate } from './sizes.js'

/** The settings of `subgridScales`. */
export interface SubgridScalesSettings {
  /** Of the velocity and the pressure alike. Default 1. */
  readonly degree?: 1 | 2 | undefined
  /** ε in ε p / ρ + ∇ · u = 0. Default 0. */
  readonly penalty?: number | undefined
}

/** Equal-order elements for flows with convection, rotation and porous drag. */
export const subgridScales = (settings: SubgridScalesSettings = {}): IncompressibleFormulation => {
  requireKeys('subgridScales', settings, ['degree', 'penalty'])
  const { degree = 1, penalty = 0 } = settings
  requireAmong('subgridScales: degree', degree, [1, 2])
  const isPenalty = Number.isFinite(penalty) && penalty >= 0
  requireThat(isPenalty, 'subgridScales: penalty', 'a number, 0 or more', penalty)

  const form = (terms: IncompressibleTerms): Expression => {
    const { cell, u, p, v, q, advection, viscosity, resistance, spin } = terms
    const h = over(edgeLength(cell), degree)
    const speed = greatest(0, ...cell.atCorners(advection).map(magnitude))
    const frequencyAt = (curvature: Expression): Expression =>
      plus(times(4, cell.atCentre(viscosity), curvature), over(times(2, speed), h), spin)
    const frequency = frequencyAt(over(1, times(h, h)))
    // τ₁ ν² ‖Δv‖² is taken from ν ‖∇v‖², and with the paper's h it would take more than there is.
    const damping = degree === 1 ? frequency : frequencyAt(inverseEstimate(cell))
    const tau1 = over(1, plus(damping, cell.atCentre(resistance)))
    // With a penalty, ε τ₂ must stay below 1.
    const tau2 = over(1, plus(over(1, times(h, h, frequency)), penalty))
    const adjoint = plus(
      terms.diffusion(v),
      product(grad(v), lagged(advection)),
      minus(terms.coriolis(v), times(resistance, v)),
      grad(q),
    )
    return plus(
      terms.galerkin,
      times(0.5, divergence(advection), inner(u, v)),
      times(penalty, p, q),
      times(tau1, inner(adjoint, terms.residual)),
      times(tau2, minus(divergence(v), times(penalty, q)), plus(divergence(u), times(penalty, p))),
    )
  }
  const element = degree === 1 ? P1 : P2
  return {
    velocity: element,
    pressure: element,
    form,
    linearisation: 'picard',
    setsLevel: penalty > 0,
  }
}
