/**
 * A shock viscosity measured in the entropy metric. Le Beau, Ray, Aliabadi and Tezduyar, Comput.
 * Methods Appl. Mech. Engrg. 104 (1993).
 */
import { greatest, power } from '../../fem/form/functions.js'
import { inner, minus, over, plus, product, times } from '../../fem/form/tensor.js'
import type { Expression } from '../../fem/form/tensor.js'
import { requireAmong, requireKeys, requirePositive } from '../../fem/mesh/arguments.js'
import type { ShockCapturing } from './choices.js'
import { soundSpeed } from './gas.js'
import { along } from './point.js'

/** The settings of `entropyViscosity`. */
export interface EntropyViscositySettings {
  /** Subtracts the diffusion that SUPG already supplies. Default false. */
  readonly net?: boolean | undefined
  /** Multiplies the viscosity. Default 1. */
  readonly factor?: number | undefined
}

/** A relative change across a cell below this is rounding. */
const FLAT = 1e-10

/** ν = |Aᵢ ∂ᵢU| / |∇_ξ U|. It needs no reference state, and is meant for steady shocks. */
export const entropyViscosity = (settings: EntropyViscositySettings = {}): ShockCapturing => {
  requireKeys('entropyViscosity', settings, ['net', 'factor'])
  const { net = false, factor = 1 } = settings
  requireAmong('net', net, [true, false])
  requirePositive('factor', factor)
  return {
    _tag: 'ShockCapturing',
    viscosity: (point, { timeScale }) => {
      const { cell, basis, state, preconditioner, advection } = point
      const squared = (value: Expression): Expression => inner(value, value)
      const z = product(basis.to, preconditioner.matrix, advection)
      const slopes = point.slopes.map((slope) => product(basis.to, slope))
      const rounding = times(
        squared(cell.inverseJacobian),
        power(times(FLAT, soundSpeed(state)), 2),
      )
      const inCell = cell.inverseJacobian.map((row) => along(row, slopes))
      const guard = times(squared(cell.inverseJacobian), rounding)
      const whole = times(factor, power(over(squared(z), plus(squared(inCell), guard)), 0.5))
      if (!net || !timeScale) return { coarse: whole }
      const upwinded = product(basis.to, timeScale(point, { coarse: 0 }), advection)
      const supplied = over(inner(z, upwinded), plus(squared(slopes), rounding))
      return { coarse: greatest(0, minus(whole, supplied)) }
    },
  }
}
