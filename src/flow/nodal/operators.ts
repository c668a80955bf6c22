/**
 * The blocks of algebraic sub-grid scales, as sums of diagonal · stored matrix · diagonal.
 *
 * R. Codina, "A nodal-based implementation of a stabilized finite element method for incompressible
 * flow problems", CIMNE publication 156 (1999), Boxes 2 and 3. Its boxes leave out rotation, drag
 * and time, which are multiplied out here by the same rules.
 */
import { axesOf } from '../../fem/form/calculus.js'
import type { Operator } from '../../term/operator.js'
import { nodeByNode, onColumns, onRows, total, weightAt } from './algebra.js'
import type { Placement, Term, Weight } from './algebra.js'
import type { Against, NodalIntegrals } from './integrals.js'

/** The coefficients of a · ∇u − ν Δu + σ u. */
export interface Transport {
  readonly advection: readonly Weight[]
  readonly viscosity: Weight
  readonly resistance: Weight
}

/**
 * On quadratic cells τ ν² ‖Δv‖² is taken from ν ‖∇v‖², and the paper's constant 4 would take more
 * than there is. On right-angled simplices ‖Δv‖² / ‖∇v‖² reaches 12/h² in 2D and 30/h² in 3D, and
 * on squares and cubes less, so twice that leaves half.
 */
const viscousConstant = ({ laplacian, slope }: NodalIntegrals): number => {
  if (!laplacian) return 4
  return slope.length === 2 ? 24 : 60
}

/** τ = 1 / (4ν/h² + 2|a|/h + |Ω| + σ), at each node. */
export const tauOf = (
  integrals: NodalIntegrals,
  { advection, viscosity, resistance }: Transport,
  spin = 0,
): Float64Array => {
  const constant = viscousConstant(integrals)
  return integrals.spacing.map((h, node) => {
    let square = 0
    for (const a of advection) square += weightAt(a, node) * weightAt(a, node)
    const frequency = ((constant * weightAt(viscosity, node)) / h + 2 * Math.sqrt(square)) / h
    return 1 / (frequency + spin + weightAt(resistance, node))
  })
}

type Tested = { readonly value: Term; readonly slope: readonly Term[]; readonly laplacian: Term }

interface TransportTerms {
  readonly upwind: Tested
  /** ∇ · (a u) − ν Δu, under some test. */
  readonly residual: (test: Tested) => Term
  /** What tests a value that is given at the nodes: a rate, a reaction or a source. */
  readonly mass: Term
  /** What tests ∂ⱼ of such a value. */
  readonly slopes: readonly Term[]
  readonly matrix: Term
}

/** What a scalar's equation and each component of momentum have in common. */
export const transportTerms = (
  { value, slope, laplacian, stiffness }: NodalIntegrals,
  { advection, viscosity, resistance }: Transport,
  tau: Float64Array,
  place: Placement,
): TransportTerms => {
  /** A derivative of the unknown, tested with τ (a · ∇v + ν Δv − σ v). */
  const upwinded = (pick: (row: Against) => Term): Term =>
    place.tau(
      tau,
      total(
        ...advection.map((a, i) => onRows(a, pick(slope[i]))),
        onRows(viscosity, laplacian && pick(laplacian)),
        onRows(resistance, onRows(-1, pick(value))),
      ),
    )
  const upwind: Tested = {
    value: upwinded((row) => row.value),
    slope: advection.map((_, j) => upwinded((row) => row.slope[j])),
    laplacian: upwinded((row) => row.laplacian),
  }
  const residual = (test: Tested): Term =>
    total(
      ...advection.map((a, j) => place.velocity(a, test.slope[j])),
      onRows(viscosity, onRows(-1, test.laplacian)),
    )
  const stabilised = value.slope.map((C, j) => total(C, upwind.slope[j]))
  return {
    upwind,
    residual,
    mass: total(value.value, upwind.value),
    slopes: stabilised,
    matrix: total(onRows(viscosity, stiffness), residual({ ...upwind, slope: stabilised })),
  }
}

/** The coefficients of the flow equations, for unit density. */
export interface FlowCoefficients extends Transport {
  readonly density: number
  /** Ω, with three components. */
  readonly rotation: readonly number[]
  readonly penalty: number
  /** ∂u̇/∂u in a time step. */
  readonly shift: number
  /** ∂a/∂u times each component of u: the further terms of Newton's method. */
  readonly convected?: readonly Weight[] | undefined
  /** ∇ν, to bring the lagged force 2 ∇ν · ε(u) into the matrix as nearly as the graph allows. */
  readonly thickening?: readonly Weight[] | undefined
}

export interface FlowOperators {
  readonly matrix: Operator
  /** For each equation of a node: what tests each component of a force. */
  readonly forcing: readonly (readonly Term[])[]
}

/** `stress[l][k]` is ∫ ∂ₗN ∂ₖN, less what an outflow leaves out. */
export const flowOperators = (
  integrals: NodalIntegrals,
  stress: readonly (readonly Term[])[],
  coefficients: FlowCoefficients,
  place: Placement,
): FlowOperators => {
  const { value, slope, stiffness, spacing } = integrals
  const { viscosity, resistance, density, rotation, penalty, shift, convected, thickening } =
    coefficients
  const [axes, [x, y, z]] = [axesOf(slope.length), rotation.map((w) => 2 * w)]
  const cross = [
    [0, -z, y],
    [z, 0, -x],
    [-y, x, 0],
  ]
  const tau = tauOf(integrals, coefficients, Math.sqrt(x * x + y * y + z * z) / 2)
  const tauP = spacing.map((h, node) => (h * h) / tau[node])
  const own = transportTerms(integrals, coefficients, tau, place)
  const byTau = (A: Term): Term => place.tau(tau, A)
  const [convection, mass] = [own.residual(value), total(byTau(value.value))]

  const forcing = [
    ...axes.map((k) => axes.map((m) => (m === k ? own.mass : total(onRows(cross[m][k], mass))))),
    axes.map((m) => total(byTau(slope[m].value))),
  ]
  /** u̇ + σ u + 2 Ω × u is tested as a force is. */
  const reaction = (row: number, l: number): Term[] => [
    onRows(shift, forcing[row][l]),
    onColumns(resistance, forcing[row][l]),
    ...axes.map((m) => onRows(cross[m][l], forcing[row][m])),
  ]
  /** The change of ∇ · (a u) with aₗ, where `test(m)` tests ∂ₗ of its component m. */
  const newton = (test: (m: number) => Term): Term[] =>
    convected?.map((u, m) => onColumns(u, test(m))) ?? []
  const thickened = (k: number, l: number): Term[] =>
    thickening?.map((rise, j) =>
      onRows(
        rise,
        onRows(
          -1,
          total(k === l ? value.slope[j] : undefined, j === l ? value.slope[k] : undefined),
        ),
      ),
    ) ?? []
  const turned = (m: number, k: number, A: Term): Term => byTau(onRows(cross[m][k], A))

  const K = (k: number, l: number): Term =>
    total(
      k === l ? own.matrix : turned(l, k, convection),
      onRows(viscosity, stress[l][k]),
      onRows(tauP, slope[k].slope[l]),
      ...reaction(k, l),
      ...thickened(k, l),
      ...newton((m) => (m === k ? own.slopes[l] : turned(m, k, value.slope[l]))),
    )
  const G = (k: number): Term =>
    total(
      onRows(-1, slope[k].value),
      own.upwind.slope[k],
      ...axes.map((m) => turned(m, k, value.slope[m])),
    )
  const D = (l: number): Term =>
    total(
      value.slope[l],
      byTau(own.residual(slope[l])),
      ...reaction(axes.length, l),
      ...newton((m) => byTau(slope[m].slope[l])),
    )
  const L = total(onRows(penalty, value.value), byTau(stiffness))
  const perDensity = (A: Term): Term => (density === 1 ? A : onRows(1 / density, A))
  const matrix = nodeByNode([
    ...axes.map((k) => [...axes.map((l) => K(k, l)), perDensity(G(k))]),
    [...axes.map(D), perDensity(L)],
  ])
  return { matrix, forcing }
}
