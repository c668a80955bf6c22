/** Generalised Newtonian fluids, whose viscosity depends on the shear rate √(2 ε : ε). */
import type { Cell } from '../../fem/form/cell.js'
import { greatest, least, power } from '../../fem/form/functions.js'
import { over, plus, times, type Expression } from '../../fem/form/tensor.js'
import { requireKeys, requirePositive, requireThat } from '../../fem/mesh/arguments.js'

/** A dynamic viscosity that varies. */
export interface ViscosityLaw {
  /** The viscosity of the Newtonian fluid from which a steady solve starts. */
  readonly reference: number
  /** The viscosity at a shear rate. It is traced, as a form is. */
  readonly at: (shearRate: Expression, cell: Cell) => Expression
}

/** The settings of `powerLaw`. */
export interface PowerLawSettings {
  readonly consistency: number
  /** Below 1 the fluid thins under shear, and above 1 it thickens. */
  readonly index: number
  /** A lower shear rate counts as this one. Default 1e-6. */
  readonly leastShearRate?: number | undefined
}

/** The viscosity is consistency · (shear rate)^(index − 1). */
export const powerLaw = (settings: PowerLawSettings): ViscosityLaw => {
  requireKeys('powerLaw', settings, ['consistency', 'index', 'leastShearRate'])
  const { consistency, index, leastShearRate = 1e-6 } = settings
  for (const [name, value] of Object.entries({ consistency, index, leastShearRate })) {
    requirePositive(`powerLaw: ${name}`, value)
  }
  return {
    reference: consistency,
    at: (shearRate) => times(consistency, power(greatest(shearRate, leastShearRate), index - 1)),
  }
}

/** The settings of `bingham`. */
export interface BinghamSettings {
  /** The plastic viscosity. */
  readonly viscosity: number
  readonly yieldStress: number
  /** The viscosity of fluid that has not yielded. Default 100 times the plastic one. */
  readonly rigidViscosity?: number | undefined
}

/** A Bingham plastic with two viscosities: viscosity + yieldStress / shear rate, up to the rigid. */
export const bingham = (settings: BinghamSettings): ViscosityLaw => {
  requireKeys('bingham', settings, ['viscosity', 'yieldStress', 'rigidViscosity'])
  const { viscosity, yieldStress, rigidViscosity: rigid = 100 * viscosity } = settings
  requirePositive('bingham: viscosity', viscosity)
  const isStress = Number.isFinite(yieldStress) && yieldStress >= 0
  requireThat(isStress, 'bingham: yieldStress', 'a number, 0 or more', yieldStress)
  const isRigid = Number.isFinite(rigid) && rigid > viscosity
  requireThat(isRigid, 'bingham: rigidViscosity', 'greater than the viscosity', rigid)
  return {
    reference: viscosity,
    at: (shearRate) => least(rigid, plus(viscosity, over(yieldStress, shearRate))),
  }
}
