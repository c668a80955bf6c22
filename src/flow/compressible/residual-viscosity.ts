/**
 * The YZβ viscosity of Tezduyar and Senga, Comput. Methods Appl. Mech. Engrg. 195 (2006), and its
 * split between two scales from Bento's thesis (2018).
 */
import { grad } from '../../fem/form/calculus.js'
import { ifLess } from '../../fem/form/functions.js'
import { components, inner, magnitude, over, plus, product } from '../../fem/form/tensor.js'
import { times } from '../../fem/form/tensor.js'
import { requireAmong, requireKeys, requirePositive } from '../../fem/mesh/arguments.js'
import type { ShockCapturing } from './choices.js'
import { diagonalMatrix } from './equations.js'
import { machNumber, totalEnergy, type State } from './gas.js'

/** The settings of `residualViscosity`. */
export interface ResidualViscositySettings {
  /** With 2, the bubbles get their own viscosity, and the rest grows with the Mach number. */
  readonly scales?: 1 | 2 | undefined
  /** Multiplies the viscosity. Default 1. */
  readonly factor?: number | undefined
}

/** A relative change across a cell below this counts as none. */
const FLAT = 1e-10

/** One scale serves all the components of momentum, so none is zero and the axes do not matter. */
const scalesOf = (reference: State): number[] => {
  const [density, pressure] = [reference.density, reference.pressure] as number[]
  const speed = Math.max(magnitude(reference.velocity) as number, Math.sqrt(pressure / density))
  const momentum = reference.velocity.map(() => density * speed)
  return [density, ...momentum, totalEnergy(reference) as number]
}

/** YZβ: from the whole residual, scaled by the reference state, and a length along ∇ρ. */
export const residualViscosity = (settings: ResidualViscositySettings = {}): ShockCapturing => {
  requireKeys('residualViscosity', settings, ['scales', 'factor'])
  const { scales = 1, factor = 1 } = settings
  requireAmong('scales', scales, [1, 2])
  requirePositive('factor', factor)
  return {
    _tag: 'ShockCapturing',
    viscosity: ({ cell, reference, conserved, slopes, residual, preconditioner, metric }) => {
      const scaling = diagonalMatrix(scalesOf(reference).map((scale) => 1 / scale))
      const R = times(factor, magnitude(product(scaling, preconditioner.matrix, residual)))
      const steepness = magnitude(slopes.map((slope) => product(scaling, slope)))
      const j = slopes.map((slope) => components(slope)[0])
      const crossing = plus(...cell.shapes.map((N) => magnitude(inner(j, grad(N)))))
      const length = ifLess(0, crossing, over(magnitude(j), crossing), over(1, magnitude(metric)))
      const first = ifLess(FLAT, times(length, steepness), over(times(length, R), steepness), 0)
      const second = over(times(length, length, R), magnitude(product(scaling, conserved)))
      if (scales === 1) return { coarse: times(0.5, plus(first, second)) }
      const weight = Math.max(0.5, (machNumber(reference) as number) / 4)
      return { coarse: times(weight, plus(first, second)), fine: first }
    },
  }
}
