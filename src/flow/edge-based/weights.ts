/** How the edge-based stabilisation weighs a wave on a side of a cell. */
import type { Cell } from '../../fem/form/cell.js'
import { greatest, ifLess, least } from '../../fem/form/functions.js'
import { inner, magnitude, minus, over, plus, times } from '../../fem/form/tensor.js'
import type { Expression } from '../../fem/form/tensor.js'
import { requireKeys, requireThat } from '../../fem/mesh/arguments.js'

/** The settings of `edgeBased` and `edgeUpwinding`. */
export interface EdgeSettings {
  /** The extra weight of the cell upwind of a side, from 0 to 1. Default ½. */
  readonly beta?: number | undefined
}

export const betaOf = (name: string, settings: EdgeSettings): number => {
  requireKeys(name, settings, ['beta'])
  const { beta = 0.5 } = settings
  const isUsable = typeof beta === 'number' && beta >= 0 && beta <= 1
  requireThat(isUsable, `${name}: beta`, 'a number from 0 to 1', beta)
  return beta
}

/** h: the distance from the cell's centre to the side. */
export const depthOf = ({ x, atCentre, normal }: Cell): Expression =>
  inner(minus(x, atCentre(x)), normal)

export interface Wave {
  /** λ, along the outward normal. */
  readonly speed: Expression
  /** Below this speed, the sign of λ runs linearly through 0. */
  readonly slow: Expression
  readonly diffusivity: Expression
}

/** L = sign λ + β min(1, |λ| h / 6ν), and 0 for a wave that runs along the side. */
export const weightOf = (cell: Cell, beta: number, wave: Wave): Expression => {
  const { speed, slow, diffusivity } = wave
  const sign = ifLess(0, slow, over(speed, greatest(magnitude(speed), slow)), 0)
  const peclet = (): Expression =>
    over(times(magnitude(speed), depthOf(cell)), times(6, diffusivity))
  const bias = diffusivity === 0 ? 1 : ifLess(0, diffusivity, least(1, peclet()), 1)
  return plus(sign, times(beta, bias, sign, sign))
}
