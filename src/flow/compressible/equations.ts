/** The balance laws ∂U/∂t + ∂ᵢFᵢ = ∂ᵢDᵢ. Fluxes and Jacobians are lists with an entry for each axis. */
import { axesOf, derivative, divergence, grad } from '../../fem/form/calculus.js'
import { components, inner, minus, over, plus, product, symmetric } from '../../fem/form/tensor.js'
import { outer, times, unitMatrix, type Expression } from '../../fem/form/tensor.js'
import { conductivityOf, inGroups, ofPrimitives, primitives, soundSpeed, stateOf } from './gas.js'
import { totalEnergy, viscosityOf, type FullGas, type State, type Vector } from './gas.js'

export interface Equations {
  /** U, and the way back. */
  readonly conserved: (state: State) => Vector
  readonly stateOf: (gas: FullGas, conserved: Expression) => State
  /** Fᵢ and Dᵢ. */
  readonly fluxes: (state: State) => Vector
  readonly viscousFluxes: (state: State) => Vector
  /** Aᵢ, such that the inviscid equations are ∂U/∂t + Aᵢ ∂ᵢU = 0. */
  readonly jacobians: (state: State) => Vector
  /** Terms of the right-hand side that are no flux: the pressure's, which Aᵢ includes, and friction's. */
  readonly compression: (state: State) => Expression
  readonly heating: (state: State) => Expression
}

/** The viscous stress, under Stokes' hypothesis. */
export const stressOf = (state: State): Expression => {
  const { velocity } = state
  const dilatation = times(2 / 3, divergence(velocity), unitMatrix(velocity.length))
  return times(viscosityOf(state), minus(times(2, symmetric(grad(velocity))), dilatation))
}

const fromConserved: Equations['stateOf'] = (gas, conserved) => {
  const [density, momentum, energy] = inGroups(conserved)
  const velocity = components(over(momentum, density))
  const internal = minus(energy, times(0.5, inner(momentum, velocity)))
  return stateOf(gas, density, velocity, times(gas.gamma - 1, internal))
}

const conserved: Equations['conserved'] = (state) => [
  state.density,
  ...components(times(state.density, state.velocity)),
  totalEnergy(state),
]

const fluxes: Equations['fluxes'] = (state) => {
  const { velocity, pressure } = state
  const U = conserved(state)
  return components(unitMatrix(velocity.length)).map((axis, i) =>
    plus(times(velocity[i], U), times(pressure, [0, ...components(axis), velocity[i]])),
  )
}

/** Mass, momentum and total energy. */
export const navierStokes: Equations = {
  conserved,
  stateOf: fromConserved,
  fluxes,
  viscousFluxes: (state) => {
    const heat = times(conductivityOf(state), grad(state.temperature))
    return components(stressOf(state)).map((row, i) => [
      0,
      ...components(row),
      plus(inner(row, state.velocity), components(heat)[i]),
    ])
  },
  jacobians: (state) =>
    components(derivative((U) => fluxes(fromConserved(state.gas, U)), conserved(state))),
  compression: () => 0,
  heating: () => 0,
}

const withInternalEnergy: Equations['conserved'] = (state) => [
  ...conserved(state).slice(0, -1),
  over(state.pressure, state.gas.gamma - 1),
]

const fromInternalEnergy: Equations['stateOf'] = (gas, values) => {
  const [density, momentum, energy] = inGroups(values)
  return stateOf(gas, density, components(over(momentum, density)), times(gas.gamma - 1, energy))
}

const reducedFluxes: Equations['fluxes'] = (state) =>
  components(unitMatrix(state.velocity.length)).map((axis, i) =>
    plus(
      times(state.velocity[i], withInternalEnergy(state)),
      times(state.pressure, [0, ...components(axis), 0]),
    ),
  )

const inEnergy = ({ velocity }: State, term: Expression): Vector => [
  ...axesOf(velocity.length + 1).fill(0),
  term,
]

/** Mass, momentum and internal energy. The last is no conservation law, so shocks come out wrong. */
export const reducedEnergy: Equations = {
  conserved: withInternalEnergy,
  stateOf: fromInternalEnergy,
  fluxes: reducedFluxes,
  viscousFluxes: (state) => {
    const heat = components(times(conductivityOf(state), grad(state.temperature)))
    return components(stressOf(state)).map((row, i) => [0, ...components(row), heat[i]])
  },
  jacobians: (state) => {
    const U = withInternalEnergy(state)
    const carried = derivative((V) => reducedFluxes(fromInternalEnergy(state.gas, V)), U)
    const velocity = derivative((V) => fromInternalEnergy(state.gas, V).velocity, U)
    const work = components(velocity).map((row) => outer(inEnergy(state, state.pressure), row))
    return components(plus(carried, work))
  },
  compression: (state) => inEnergy(state, times(-1, state.pressure, divergence(state.velocity))),
  heating: (state) => inEnergy(state, inner(stressOf(state), grad(state.velocity))),
}

/** A change of basis for small changes of U, and its inverse. */
export interface Basis {
  readonly to: Expression
  readonly from: Expression
}

/**
 * The basis (dp / ρc, du, (dp − c² dρ) / ρc√(γ − 1)). In it every Aᵢ is symmetric, the last
 * component is merely carried along, and the entropy metric is (γ − 1) ρ² / p times the identity.
 */
export const symmetrising = (equations: Equations, state: State): Basis => {
  const { gas, density, velocity } = state
  const [c, root, last] = [soundSpeed(state), Math.sqrt(gas.gamma - 1), velocity.length + 1]
  const [impedance, ratio] = [times(density, c), over(density, c)]
  const withCorners = (a: Expression, b: Expression, p: Expression, q: Expression): Expression =>
    components(unitMatrix(last + 1)).map((row, i) => {
      const zeros = axesOf(last - 1).fill(0)
      return i === 0 ? [a, ...zeros, b] : i === last ? [p, ...zeros, q] : row
    })
  const admittance = over(1, impedance)
  const U = equations.conserved(state)
  return {
    to: product(
      withCorners(0, admittance, over(-1 / root, ratio), over(admittance, root)),
      derivative((values) => primitives(equations.stateOf(gas, values)), U),
    ),
    from: product(
      derivative((values) => equations.conserved(ofPrimitives(gas, values)), primitives(state)),
      withCorners(ratio, times(-root, ratio), impedance, 0),
    ),
  }
}

export type Rows = readonly Vector[]

/** The entries of a square matrix, as its rows. */
export const inRows = (entries: Vector): Rows => {
  const size = Math.sqrt(entries.length)
  return axesOf(size).map((i) => entries.slice(i * size, (i + 1) * size))
}

export const diagonalMatrix = (entries: Vector): Expression =>
  entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)))
