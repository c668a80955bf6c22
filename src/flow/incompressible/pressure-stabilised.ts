/**
 * SUPG and PSPG with one τ, on linear elements.
 *
 * R. N. Elias, M. A. D. Martins and A. L. G. A. Coutinho, "Parallel edge-based solution of
 * viscoplastic flows with the SUPG/PSPG formulation", Computational Mechanics (2006).
 */
import { P1 } from '../../fem/element/elements.js'
import { grad, rate } from '../../fem/form/calculus.js'
import { lagged, power } from '../../fem/form/functions.js'
import { onCells, type Integrals } from '../../fem/form/integral.js'
import { inner, minus, over, plus, product, times } from '../../fem/form/tensor.js'
import { referenceCells } from '../../fem/mesh/cells.js'
import type { IncompressibleFormulation, IncompressibleTerms } from './formulation.js'

const form = (terms: IncompressibleTerms): Integrals => {
  const { cell, u, v, q, advection, viscosity } = terms
  const { dimension, volume, atCentre } = cell
  // The diameter of the disc or the ball of the same volume.
  const h = power(times((2 * dimension) / Math.PI, volume), 1 / dimension)
  const [velocity, area] = [atCentre(advection), times(h, h)]
  const viscous = over(times(12, atCentre(viscosity)), area)
  const tau = power(
    plus(over(times(4, inner(velocity, velocity)), area), times(viscous, viscous)),
    -0.5,
  )
  const upwind = plus(product(grad(v), lagged(advection)), grad(q))
  const whole = plus(terms.galerkin, times(tau, inner(upwind, terms.residual)))
  if (!referenceCells[cell.kind].isSimplex) return whole
  // One point is enough on a simplex, but for the terms in u v, which it would leave singular.
  const reaction = plus(rate(u), terms.coriolis(u), times(terms.resistance, u))
  return [onCells(minus(whole, inner(reaction, v)), { degree: 1 }), onCells(inner(reaction, v))]
}

/** Linear velocity and pressure with SUPG and PSPG terms: the cheapest to assemble on simplices. */
export const pressureStabilised: IncompressibleFormulation = {
  velocity: P1,
  pressure: P1,
  form,
  linearisation: 'picard',
}
