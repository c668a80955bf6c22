/**
 * Choi and Merkle's local preconditioner, with δ = 1, as Nigro, Storti, Idelsohn and Tezduyar use it
 * in Comput. Methods Appl. Mech. Engrg. 154 (1998). It puts ∂p/∂t / εc² in place of ∂ρ/∂t.
 */
import { greatest, least, power } from '../../fem/form/functions.js'
import { inner, magnitude, minus, over, plus, times } from '../../fem/form/tensor.js'
import type { Expression } from '../../fem/form/tensor.js'
import { requireKeys, requirePositive } from '../../fem/mesh/arguments.js'
import type { LocalPreconditioning } from './choices.js'
import { machNumber, soundSpeed, viscosityOf, type State } from './gas.js'
import { cutoffFrom, cutoffOf, slowedSound, type LowMachSettings } from './low-mach.js'
import { metricOf } from './point.js'

/** The settings of `choiMerkle`. */
export interface ChoiMerkleSettings extends LowMachSettings {
  /** The Courant number over the Fourier number, at which sound crosses a viscous cell. Default 1. */
  readonly viscousRatio?: number | undefined
}

/** α (α − 1) / (α − 1 + c²/u²) along k, for α = ratio / Re, in a form that is regular at rest. */
const viscousEpsilon = (state: State, k: Expression, ratio: number): Expression => {
  const u = over(magnitude(inner(state.velocity, k)), magnitude(k))
  const diffusing = over(times(ratio / 2, viscosityOf(state), magnitude(k)), state.density)
  const excess = greatest(0, minus(diffusing, u))
  return over(times(diffusing, excess), plus(times(u, excess), power(soundSpeed(state), 2)))
}

/** Sound is slowed to the pace of the flow, or of diffusion. The cutoff is the reference Mach number. */
export const choiMerkle = (settings: ChoiMerkleSettings = {}): LocalPreconditioning => {
  requireKeys('choiMerkle', settings, ['cutoff', 'viscousRatio'])
  const { viscousRatio = 1, ...rest } = settings
  const cutoff = cutoffOf('choiMerkle', rest)
  requirePositive('viscousRatio', viscousRatio)
  return {
    _tag: 'LocalPreconditioning',
    at: ({ cell, state, reference }) => {
      const { gamma, viscosity } = state.gas
      const mach = greatest(cutoff ?? cutoffFrom(reference, 1), machNumber(state))
      const viscous = metricOf(cell).map((k) =>
        viscosity === 0 ? 0 : viscousEpsilon(state, k, viscousRatio),
      )
      const epsilon = least(1, greatest(times(mach, mach), ...viscous))
      return slowedSound(state, epsilon, times(-Math.sqrt(gamma - 1), epsilon))
    },
  }
}
