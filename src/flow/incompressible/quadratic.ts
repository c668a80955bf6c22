/**
 * Galerkin's method with a quadratic velocity, in mixed and in penalty form.
 *
 * G. F. Carey, K. C. Wang and W. D. Joubert, "Performance of iterative methods for Newtonian and
 * generalized Newtonian flows", Int. J. Numer. Methods Fluids 9 (1989) 127-150.
 */
import { P1, P2 } from '../../fem/element/elements.js'
import { divergence } from '../../fem/form/calculus.js'
import type { Cell } from '../../fem/form/cell.js'
import { onCells, type Integral } from '../../fem/form/integral.js'
import { over, times, type Expression } from '../../fem/form/tensor.js'
import { requireKeys, requirePositive } from '../../fem/mesh/arguments.js'
import { referenceCells } from '../../fem/mesh/cells.js'
import { relativeStep } from '../../nonlinear/criteria.js'
import { until } from '../../solver/combinators.js'
import type { IncompressibleFormulation } from './formulation.js'

/** Quadratic velocity and continuous linear pressure, with no stabilisation. */
export const taylorHood: IncompressibleFormulation = {
  velocity: P2,
  pressure: P1,
  form: ({ galerkin }) => galerkin,
  linearisation: 'newton',
}

/** The settings of `penaltyMethod`. */
export interface PenaltyMethodSettings {
  /** ε in p = −ρ ∇ · u / ε, which should be far below 1 / ν. Default 1e-6. */
  readonly penalty?: number | undefined
}

/** Quadratic velocity alone, with a penalty on its divergence in place of the pressure. */
export const penaltyMethod = (settings: PenaltyMethodSettings = {}): IncompressibleFormulation => {
  requireKeys('penaltyMethod', settings, ['penalty'])
  const { penalty = 1e-6 } = settings
  requirePositive('penaltyMethod: penalty', penalty)
  // With a full rule the velocity would lock. These have 2 points an axis, or 1 on a simplex.
  const eliminatedPressure = (u: Expression, q: Expression, { kind }: Cell): Integral =>
    onCells(over(times(divergence(u), q), -penalty), {
      degree: referenceCells[kind].isSimplex ? 1 : 3,
    })
  return {
    ...taylorHood,
    form: ({ galerkin, u, v, cell }) => [
      galerkin,
      eliminatedPressure(u, times(-1, divergence(v)), cell),
    ],
    eliminatedPressure,
    setsLevel: true,
    // The penalty magnifies rounding errors, so the residual cannot fall far.
    solver: until(relativeStep(1e-6)),
  }
}
