/** From the interpolated variables to the equations at a point. */
import { grad, rate } from '../../fem/form/calculus.js'
import type { Cell, Coefficient } from '../../fem/form/cell.js'
import { greatest, lagged } from '../../fem/form/functions.js'
import { components, inner, magnitude, minus, plus, product } from '../../fem/form/tensor.js'
import { times, transposed, unitMatrix, type Expression } from '../../fem/form/tensor.js'
import { referenceCells, type Point } from '../../fem/mesh/cells.js'
import type {
  FlowPoint,
  CompressibleStabilisation,
  Local,
  LocalPreconditioning,
} from './choices.js'
import type { Preconditioner, ShockCapturing } from './choices.js'
import { symmetrising } from './equations.js'
import { soundSpeed, type FullGas, type State, type Vector } from './gas.js'
import { conversionOf, type CompressibleVariables } from './variables.js'

export const ADVECTIONS = ['conservative', 'quasilinear', 'cellwise'] as const

/** The equations and the choices, checked and complete. */
export interface Model {
  readonly gas: FullGas
  readonly variables: CompressibleVariables
  readonly stabilisation: CompressibleStabilisation
  readonly shockCapturing: ShockCapturing | undefined
  readonly preconditioning: LocalPreconditioning | undefined
  readonly advection: (typeof ADVECTIONS)[number]
  readonly reference: State
  readonly source: Coefficient<Point> | undefined
}

/** ∂ᵢ of a vector, for each axis. */
export const slopesOf = (vector: Expression): Vector => components(transposed(grad(vector)))

/** Σᵢ Aᵢ vᵢ. */
export const applied = (matrices: Vector, vectors: Vector): Expression =>
  plus(...matrices.map((matrix, i) => product(matrix, vectors[i])))

/** Σᵢ kᵢ Aᵢ. */
export const along = (k: Expression, list: Vector): Expression =>
  plus(...components(k).map((entry, i) => times(entry, list[i])))

/** On a simplex it treats all the corners alike, as the reference coordinates do not. */
export const metricOf = ({ kind, shapes, inverseJacobian }: Cell): Vector =>
  referenceCells[kind].isSimplex ? shapes.map((N) => times(Math.SQRT2, grad(N))) : inverseJacobian

const preconditionerOf = ({ preconditioning }: Model, local: Local): Preconditioner => {
  const { state, basis } = local
  if (!preconditioning) {
    const identity = unitMatrix(state.velocity.length + 2)
    const speed = (k: Expression): Expression =>
      plus(magnitude(inner(state.velocity, k)), times(soundSpeed(state), magnitude(k)))
    const sound = (k: Expression): Vector =>
      [-1, 1].map((sign) =>
        plus(inner(state.velocity, k), times(sign, soundSpeed(state), magnitude(k))),
      )
    return { matrix: identity, inverse: identity, speed, sound }
  }
  const { matrix, inverse, speed, sound } = preconditioning.at(local)
  const [P, Γ] = [matrix, inverse].map((M) => lagged(product(basis.from, M, basis.to)))
  return { matrix: P, inverse: Γ, speed: (k) => lagged(speed(k)), sound }
}

/** The reciprocal of the time that the fastest wave takes to cross the cell. */
export const frequencyOf = (point: Pick<FlowPoint, 'metric' | 'preconditioner'>): Expression => {
  const [first, ...rest] = point.metric.map(point.preconditioner.speed)
  return times(0.5, greatest(first, ...rest))
}

/** How the variables change. */
export interface Change {
  /** Their rate, in place of that of the unknowns. */
  readonly rate?: Expression
  /** 1 over the Courant number of a step in pseudo-time, which only the Jacobian sees. */
  readonly inertia?: Expression
}

export const flowPoint = (
  model: Model,
  cell: Cell,
  Y: Expression,
  { rate: givenRate, inertia = 0 }: Change = {},
): FlowPoint => {
  const { gas, variables, advection: form, reference, source } = model
  const { equations } = variables
  const held = form === 'cellwise' ? cell.atCentre(Y) : lagged(Y)
  const [state, live] = [variables.stateOf(gas, held), variables.stateOf(gas, Y)]
  const local = { cell, state, live, reference, basis: symmetrising(equations, state) }
  const [preconditioner, metric] = [preconditionerOf(model, local), metricOf(cell)]
  const frequency = times(inertia, frequencyOf({ preconditioner, metric }))
  const rateOf = (field: Expression): Expression =>
    plus(rate(field), times(frequency, minus(field, lagged(field))))

  // Newton's method sees how A₀ = ∂U/∂Y and the Aᵢ vary only in the conservative form.
  const isNewton = form === 'conservative'
  const A0 = conversionOf(variables, gas, isNewton ? Y : held)
  const jacobians = equations.jacobians(state)
  const slopes = slopesOf(Y).map((slope) => product(A0, slope))
  const advection = applied(isNewton ? equations.jacobians(live) : jacobians, slopes)
  const change = minus(
    product(preconditioner.inverse, A0, givenRate ?? rateOf(Y)),
    source ? cell.vector(source, cell.dimension + 2) : 0,
  )
  return {
    ...local,
    ...{ preconditioner, metric, rateOf, jacobians, slopes, change, advection },
    isPreconditioned: model.preconditioning !== undefined,
    conserved: equations.conserved(state),
    residual: minus(plus(change, advection), gas.viscosity === 0 ? 0 : equations.heating(live)),
  }
}
