/** What is interpolated. Each set has a scalar, a vector along the velocity, and a scalar. */
import { derivative } from '../../fem/form/calculus.js'
import { exp, log } from '../../fem/form/functions.js'
import { components, inner, minus, over, plus, times, unitMatrix } from '../../fem/form/tensor.js'
import type { Expression } from '../../fem/form/tensor.js'
import { navierStokes, reducedEnergy, type Equations } from './equations.js'
import { inGroups, stateOf, type FullGas, type State, type Vector } from './gas.js'

/** The unknowns of a compressible flow. Its members are not part of the public interface. */
export interface CompressibleVariables {
  readonly _tag: 'CompressibleVariables'
  readonly equations: Equations
  readonly of: (state: State) => Vector
  readonly stateOf: (gas: FullGas, values: Expression) => State
  /**
   * What is wrong, given the scalars and the vector's squared length. The values with a positive
   * density and pressure form a convex set, so what holds at the nodes holds between them.
   */
  readonly flaw: (first: number, squared: number, last: number, gas: FullGas) => string | undefined
  /** From the same: how far each may move to change the gas by about itself. */
  readonly sizes: (first: number, squared: number, last: number, gas: FullGas) => readonly number[]
  /** The last variable, if the temperature alone decides it. */
  readonly lastOf?: (gas: FullGas, temperature: number) => number
}

const unlessPositive = (name: string, value: number): string | undefined =>
  value > 0 ? undefined : `the ${name} is not positive`

/** Density, momentum and total energy. */
export const conservationVariables: CompressibleVariables = {
  _tag: 'CompressibleVariables',
  equations: navierStokes,
  of: navierStokes.conserved,
  stateOf: navierStokes.stateOf,
  flaw: (density, squared, energy) =>
    unlessPositive('density', density) ??
    unlessPositive('pressure', 2 * density * energy - squared),
  sizes: (density, _, energy) => [density, Math.sqrt(2 * density * energy), energy],
}

/** Pressure, velocity and temperature. */
export const pressureVariables: CompressibleVariables = {
  _tag: 'CompressibleVariables',
  equations: navierStokes,
  of: ({ pressure, velocity, temperature }) => [pressure, ...velocity, temperature],
  stateOf: (gas, values) => {
    const [pressure, velocity, temperature] = inGroups(values)
    const density = over(pressure, times(gas.gasConstant, temperature))
    return { gas, density, velocity, pressure, temperature }
  },
  flaw: (pressure, _, temperature) =>
    unlessPositive('pressure', pressure) ?? unlessPositive('temperature', temperature),
  sizes: (pressure, squared, temperature, { gamma, gasConstant }) => [
    pressure,
    Math.sqrt(squared + gamma * gasConstant * temperature),
    temperature,
  ],
  lastOf: (_, temperature) => temperature,
}

/**
 * The same unknowns, with the balance of internal energy in place of total energy. It misplaces
 * shocks on any mesh, the more so the stronger they are.
 */
export const reducedEnergyVariables: CompressibleVariables = {
  ...pressureVariables,
  equations: reducedEnergy,
}

/** Beyond e to this power, products of a few densities leave the range of doubles. */
const LARGEST_EXPONENT = 150

/**
 * V = ∂(−ρs)/∂U with s = ln(p / ρ^γ), in which the equations are symmetric. Hughes, Franca and
 * Mallet, Comput. Methods Appl. Mech. Engrg. 54 (1986).
 */
export const entropyVariables: CompressibleVariables = {
  _tag: 'CompressibleVariables',
  equations: navierStokes,
  of: ({ gas: { gamma }, density, velocity, pressure }) => {
    const coldness = over(times(gamma - 1, density), pressure)
    const entropy = minus(log(pressure), times(gamma, log(density)))
    const first = minus(gamma, plus(entropy, times(0.5, coldness, inner(velocity, velocity))))
    return [first, ...components(times(coldness, velocity)), minus(coldness)]
  },
  stateOf: (gas, values) => {
    const [first, middle, last] = inGroups(values)
    const velocity = components(over(middle, minus(last)))
    const entropy = minus(gas.gamma, plus(first, times(0.5, inner(middle, velocity))))
    const ratio = over(1 - gas.gamma, last)
    const density = exp(over(minus(log(ratio), entropy), gas.gamma - 1))
    const temperature = over(ratio, gas.gasConstant)
    return { ...stateOf(gas, density, velocity, times(density, ratio)), temperature }
  },
  flaw: (first, squared, last, { gamma }) => {
    const entropy = gamma - first + squared / (2 * last)
    const exponent = (Math.log((1 - gamma) / last) - entropy) / (gamma - 1)
    if (exponent < -LARGEST_EXPONENT) return 'the density vanishes'
    if (exponent > LARGEST_EXPONENT) return 'the density overflows'
    return unlessPositive('temperature', -last)
  },
  sizes: (_, squared, last) => [1 - squared / (2 * last), Math.sqrt(squared - last), -last],
  lastOf: (gas, temperature) => (1 - gas.gamma) / (gas.gasConstant * temperature),
}

/** A₀ = ∂U/∂Y. */
export const conversionOf = (
  variables: CompressibleVariables,
  gas: FullGas,
  Y: Expression,
): Expression => {
  const { conserved } = variables.equations
  if (variables.of === conserved) return unitMatrix(components(Y).length)
  return derivative((values) => conserved(variables.stateOf(gas, values)), Y)
}
