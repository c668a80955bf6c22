/**
 * Stabilisations of scalar transport. SUPG is from Brooks and Hughes, "Streamline upwind/Petrov-
 * Galerkin formulations for convection dominated flows", Comput. Methods Appl. Mech. Engrg. 32
 * (1982) 199-259.
 */
import { exp } from '../../dense/elementary.js'
import { grad } from '../../fem/form/calculus.js'
import type { Cell } from '../../fem/form/cell.js'
import { ifLess, pointwise } from '../../fem/form/functions.js'
import type { Integrals } from '../../fem/form/integral.js'
import { inner, magnitude, over, plus, times, type Expression } from '../../fem/form/tensor.js'
import { requireAmong, requireKeys } from '../../fem/mesh/arguments.js'
import { edgeLength } from '../incompressible/sizes.js'

/** What a stabilisation is built from. */
export interface TransportTerms {
  readonly cell: Cell
  /** The polynomial degree of the element. */
  readonly degree: number
  /** The unknown, and its test function. */
  readonly u: Expression
  readonly v: Expression
  readonly velocity: Expression
  readonly diffusivity: Expression
  readonly reaction: Expression
  /** ∂u/∂t + a · ∇u − ∇ · (k ∇u) + c u − f, within the cell. */
  readonly residual: Expression
}

/** The integrals that are added to Galerkin's form. */
export type TransportStabilisation = (terms: TransportTerms) => Integrals

/** No stabilisation. */
export const galerkin: TransportStabilisation = () => 0

/** coth x − 1/x, for x ≥ 0. Near zero, Lambert's continued fraction avoids the cancellation. */
export const langevin = (x: number): number => {
  if (x > 1) return (1 + exp(-2 * x)) / (1 - exp(-2 * x)) - 1 / x
  let tail = 21
  for (let odd = 19; odd >= 3; odd -= 2) tail = odd + (x * x) / tail
  return x / tail
}

/** The scales of a cell, taken at its centre. */
export interface CellScales {
  readonly speed: number
  /** The cell's length, over the degree of the element. */
  readonly length: number
  readonly diffusivity: number
  readonly reaction: number
  /** Infinite in a steady solve. */
  readonly timeStep: number
}

const LENGTHS = {
  volume: ({ cell }: TransportTerms): Expression => edgeLength(cell),
  streamline: ({ cell, velocity }: TransportTerms): Expression => {
    const crossing = plus(...cell.shapes.map((shape) => magnitude(inner(velocity, grad(shape)))))
    return ifLess(0, crossing, over(times(2, magnitude(velocity)), crossing), edgeLength(cell))
  },
}

/** Numbers that a plain function makes of the scales, once for each cell. */
export const fromScales = (
  terms: TransportTerms,
  measure: keyof typeof LENGTHS,
  count: number,
  compute: (scales: CellScales) => readonly number[],
): readonly Expression[] => {
  const { cell, degree, velocity, diffusivity, reaction } = terms
  const scales = [magnitude(velocity), over(LENGTHS[measure](terms), degree), diffusivity, reaction]
  return pointwise([cell.atCentre(scales), cell.timeStep], count, (input, output) => {
    const values = compute({
      speed: input[0],
      length: input[1],
      diffusivity: input[2],
      reaction: input[3],
      timeStep: input[4],
    })
    for (let k = 0; k < count; k++) output[k] = values[k]
  })
}

const TAUS = {
  advective: ({ speed, length }: CellScales): number => length / (2 * speed),
  optimal: ({ speed, length, diffusivity }: CellScales): number =>
    (length / (2 * speed)) * langevin((speed * length) / (2 * diffusivity)),
  combined: ({ speed, length, diffusivity, reaction, timeStep }: CellScales): number => {
    const rates = [
      2 / timeStep,
      (2 * speed) / length,
      (12 * diffusivity) / length / length,
      reaction,
    ]
    return 1 / Math.sqrt(rates.reduce((sum, rate) => sum + rate * rate, 0))
  },
}

/** The settings of `supg`. */
export interface SupgSettings {
  /**
   * `optimal` (the default) is (h/2|a|)(coth Pe − 1/Pe), and `advective` is h/2|a|. `combined` is
   * ((2/Δt)² + (2|a|/h)² + (12k/h²)² + c²)^−½. A function is called where the speed is not zero.
   */
  readonly tau?: 'optimal' | 'advective' | 'combined' | ((scales: CellScales) => number) | undefined
  /** h is measured along the `streamline` (the default), or from the `volume`: √(2 area), say. */
  readonly length?: 'streamline' | 'volume' | undefined
}

/** Streamline upwinding: the residual is also tested with τ a · ∇v. */
export const supg = (settings: SupgSettings = {}): TransportStabilisation => {
  requireKeys('supg', settings, ['tau', 'length'])
  const { tau = 'optimal', length = 'streamline' } = settings
  if (typeof tau !== 'function') requireAmong('supg: tau', tau, Object.keys(TAUS))
  requireAmong('supg: length', length, Object.keys(LENGTHS))
  const tauOf = typeof tau === 'function' ? tau : TAUS[tau]
  return (terms) => {
    const [time] = fromScales(terms, length, 1, (scales) => [scales.speed > 0 ? tauOf(scales) : 0])
    return times(time, inner(terms.velocity, grad(terms.v)), terms.residual)
  }
}
