/**
 * Local preconditioners for steady flow at a low Mach number, as Bento's thesis (2018) uses them.
 * They are written in the symmetrising basis, where they have few entries.
 */
import { greatest, ifLess, least, power } from '../../fem/form/functions.js'
import { components, inner, magnitude, minus, outer, over, plus } from '../../fem/form/tensor.js'
import { times, unitMatrix, type Expression } from '../../fem/form/tensor.js'
import { requireKeys, requireThat } from '../../fem/mesh/arguments.js'
import type { LocalPreconditioning, Preconditioner } from './choices.js'
import { machNumber, soundSpeed, type State } from './gas.js'
import { spread } from './upwinding.js'

/** The settings of a local preconditioning. */
export interface LowMachSettings {
  /** The Mach number is taken to be at least this, which keeps P regular where the flow stops. */
  readonly cutoff?: number | undefined
}

export const cutoffOf = (name: string, settings: LowMachSettings): number | undefined => {
  requireKeys(name, settings, ['cutoff'])
  const { cutoff } = settings
  const isUsable = cutoff === undefined || (cutoff > 0 && cutoff <= 1)
  requireThat(isUsable, 'cutoff', 'above 0 and at most 1', cutoff)
  return cutoff
}

/** The P that multiplies the acoustic component by ε, and adds `coupling` times the entropy's. */
export const slowedSound = (
  state: State,
  epsilon: Expression,
  coupling: Expression,
): Preconditioner => {
  const { velocity } = state
  const [, ...others] = components(unitMatrix(velocity.length + 2))
  const withFirstRow = (first: Expression, last: Expression): Expression => [
    [first, ...velocity.map(() => 0), last],
    ...others,
  ]
  const mean = (k: Expression): Expression => times(0.5, plus(1, epsilon), inner(velocity, k))
  const apart = (k: Expression): Expression => {
    const [drift, c] = [times(0.5, minus(1, epsilon), inner(velocity, k)), soundSpeed(state)]
    return power(plus(times(drift, drift), times(epsilon, c, c, inner(k, k))), 0.5)
  }
  return {
    matrix: withFirstRow(epsilon, coupling),
    inverse: withFirstRow(over(1, epsilon), minus(over(coupling, epsilon))),
    speed: (k) => plus(magnitude(mean(k)), apart(k)),
    sound: (k) => [minus(mean(k), apart(k)), plus(mean(k), apart(k))],
  }
}

/** This part of the reference Mach number, within what a cutoff may be. */
export const cutoffFrom = (reference: State, part: number): number =>
  Math.max(1e-6, part * Math.min(1, machNumber(reference) as number))

/** The mean of Weiss and Smith's matrix and of Choi and Merkle's. The cutoff is √1e-5 by default. */
export const weissSmithChoiMerkle = (settings: LowMachSettings = {}): LocalPreconditioning => {
  const cutoff = cutoffOf('weissSmithChoiMerkle', settings) ?? Math.sqrt(1e-5)
  return {
    _tag: 'LocalPreconditioning',
    at: ({ cell, state, live }) => {
      const { gamma } = state.gas
      const jump = over(spread(cell.atCorners(live.pressure)), times(gamma / 2, state.pressure))
      const epsilon = least(1, greatest(cutoff * cutoff, power(machNumber(state), 2), jump))
      return slowedSound(state, epsilon, times(-0.5 * Math.sqrt(gamma - 1), epsilon))
    },
  }
}

/** How near to 1 the Mach number may come in √|1 − M²|. */
const SONIC = 0.01

/** Van Leer, Lee and Roe's matrix. By default the cutoff is half the reference Mach number. */
export const vanLeerLeeRoe = (settings: LowMachSettings = {}): LocalPreconditioning => {
  const cutoff = cutoffOf('vanLeerLeeRoe', settings)
  return {
    _tag: 'LocalPreconditioning',
    at: ({ state, reference }) => {
      const { velocity } = state
      const lowest = cutoff ?? cutoffFrom(reference, 0.5)
      const [M, q] = [greatest(lowest, machNumber(state)), magnitude(velocity)]
      const apart = ifLess(M, 1, least(M, 1 - SONIC), greatest(M, 1 + SONIC))
      const beta = power(magnitude(minus(1, times(apart, apart))), 0.5)
      const t = least(beta, over(beta, M))
      const w = over(t, times(beta, beta))

      const identity = unitMatrix(velocity.length)
      const e = components(ifLess(0, q, over(velocity, q), components(identity)[0]))
      const matrixOf = (
        sound: Expression,
        both: Expression,
        flow: Expression,
        across: Expression,
      ) => {
        const block = plus(times(minus(flow, across), outer(e, e)), times(across, identity))
        return [
          [sound, ...components(times(both, e)), 0],
          ...components(block).map((row, i) => [times(both, e[i]), ...components(row), 0]),
          [0, ...e.map(() => 0), 1],
        ]
      }
      const determinant = times(w, M, M)
      return {
        matrix: matrixOf(determinant, times(-1, w, M), plus(1, w), t),
        inverse: matrixOf(over(plus(1, w), determinant), over(1, M), 1, over(1, t)),
        speed: (k) => times(M, soundSpeed(state), magnitude(k)),
      }
    },
  }
}
