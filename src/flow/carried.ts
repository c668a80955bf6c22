/** A flow that carries a scalar, which acts on it in turn. They are solved by block Gauss-Seidel. */
import type * as E from 'fp-ts/lib/Either.js'
import type { Element } from '../fem/element/elements.js'
import { requireFields, unknownsOf, type FieldData, type Fields } from '../fem/space/fields.js'
import { fieldNamed, space, type Elements, type Space } from '../fem/space/space.js'
import type { TimeFailure, TimeState } from '../fem/time/state.js'
import type { Evolution, NonlinearProblem, Stage } from '../nonlinear/problem.js'
import type { NonlinearFailure, NonlinearSolution } from '../nonlinear/result.js'
import { segregated } from '../nonlinear/segregated.js'
import type { NonlinearSolver } from '../nonlinear/solver.js'
import { requireVector } from '../nonlinear/vectors.js'
import { driversOf } from './incompressible/drivers.js'
import type { SteadyFlowOptions, UnsteadyFlowOptions } from './incompressible/drivers.js'
import type { FlowElements, FlowParameters, FlowProblem } from './incompressible/problem.js'
import type { FlowSetup } from './incompressible/settings.js'
import { settlingSolvers } from './settling.js'
import type { ScalarField } from './transport/boundaries.js'

type Initial<F extends Elements> = Fields<F> | FieldData<F>

type With<Report, F extends Elements> = Report & { readonly fields: Fields<F> }

type Run<F extends Elements> = Omit<UnsteadyFlowOptions, 'initial' | 'onStep'> & {
  readonly initial?: Initial<F> | TimeState | undefined
  readonly onStep?: ((state: With<TimeState, F>) => void) | undefined
}

/**
 * A flow with one more field, which is solved as an `IncompressibleFlow` is. x holds the flow's
 * unknowns and then the field's, and a step of a solver is one sweep over the two.
 */
export interface CoupledFlow<F extends Elements> extends NonlinearProblem, Evolution {
  readonly space: Space<F>
  readonly start: (initial?: Initial<F>, time?: number) => Float64Array
  readonly fields: (x: Float64Array) => Fields<F>
  /** The default solver of the steady state. */
  readonly solver: NonlinearSolver
  readonly solve: (
    options?: Omit<SteadyFlowOptions, 'initial'> & { readonly initial?: Initial<F> | undefined },
  ) => E.Either<NonlinearFailure, With<NonlinearSolution, F>>
  readonly evolve: (options: Run<F>) => E.Either<TimeFailure, With<TimeState, F>>
  readonly timeSteps: (options: Run<F>) => Iterable<E.Either<TimeFailure, With<TimeState, F>>>
}

/** The scalar's side of the coupling. */
export interface Carried<Name extends string> {
  readonly name: Name
  readonly space: Space<ScalarField>
  readonly start: (initial: Initial<ScalarField>, time: number) => Float64Array
  readonly constrain: (values: Float64Array, time: number) => Float64Array
  /** Its equation in a given flow. */
  readonly within: (flow: Fields<FlowElements>, stage?: Stage) => NonlinearProblem
}

export type CarryingElements<Name extends string> = FlowElements & Readonly<Record<Name, Element>>

const joined = (first: Float64Array, second: Float64Array): Float64Array => {
  const both = new Float64Array(first.length + second.length)
  both.set(first)
  both.set(second, first.length)
  return both
}

/** Between the fields of one space, and the flow's values followed by the scalar's. */
const joinedSpace = (flow: Space<FlowElements>, { name, space: own }: Carried<string>) => {
  const whole: Space = space(flow.mesh, { ...flow.elements, [name]: own.elements.u })
  const order = new Int32Array(whole.size)
  for (const field of ['u', 'p'] as const) {
    const places = unknownsOf(whole, field)
    unknownsOf(flow, field).forEach((unknown, k) => (order[unknown] = places[k]))
  }
  order.set(unknownsOf(whole, name), flow.size)
  return {
    whole,
    join: (first: Float64Array, second: Float64Array): Fields => {
      const values = new Float64Array(whole.size)
      joined(first, second).forEach((value, k) => (values[order[k]] = value))
      return { space: whole, values }
    },
    split: (initial: Initial<Elements>): [Initial<FlowElements>, Initial<ScalarField>] => {
      if (!(initial.values instanceof Float64Array)) {
        Object.keys(initial).forEach((field) => fieldNamed(whole, field))
        const { [name]: u, ...rest } = initial as FieldData
        return [rest, { u } as FieldData<ScalarField>]
      }
      const given = requireFields(initial as Fields, whole)
      const values = Float64Array.from(order, (place) => given[place])
      return [
        { space: flow, values: values.slice(0, flow.size) },
        { space: own, values: values.slice(flow.size) },
      ]
    },
  }
}

/** `flowUnder` gives the flow's problem at given values of the scalar. */
export const carryingFlow = <Name extends string>(
  setup: FlowSetup,
  flowUnder: (scalar: Float64Array) => FlowProblem,
  carried: Carried<Name>,
): CoupledFlow<CarryingElements<Name>> => {
  const alone = flowUnder(new Float64Array(carried.space.size))
  const { whole, join, split } = joinedSpace(alone.space, carried)
  const { size } = alone.space
  const [flowIn, scalarIn] = [
    (x: Float64Array): Float64Array => x.subarray(0, size),
    (x: Float64Array): Float64Array => x.subarray(size),
  ]

  const sweeps = (parameters: Partial<FlowParameters>, stage?: Stage): NonlinearProblem => {
    const [flowStage, scalarStage] = [flowIn, scalarIn].map(
      (part) => stage && { ...stage, offset: part(stage.offset), predicted: part(stage.predicted) },
    )
    return segregated([
      {
        name: carried.name,
        unknowns: Int32Array.from({ length: carried.space.size }, (_, k) => size + k),
        problem: (x) => carried.within(alone.fields(flowIn(x)), scalarStage),
      },
      {
        name: 'flow',
        unknowns: Int32Array.from({ length: size }, (_, k) => k),
        problem: (x) => {
          const flow = flowUnder(scalarIn(x)).given(parameters)
          return flowStage ? flow.at(flowStage) : flow
        },
      },
    ])
  }
  const problemWith = (parameters: Partial<FlowParameters>) => ({
    ...sweeps(parameters),
    space: whole,
    algebraic: alone.algebraic,
    at: (stage: Stage) => sweeps(parameters, stage),
    constrain: (x: Float64Array, time: number) =>
      joined(alone.constrain?.(flowIn(x), time) ?? flowIn(x), carried.constrain(scalarIn(x), time)),
    start: (initial: Initial<Elements> = {}, time = 0) => {
      const [flow, scalar] = split(initial)
      return joined(alone.start(flow, time), carried.start(scalar, time))
    },
    fields: (x: Float64Array) =>
      join(alone.fields(flowIn(requireVector('x', x, whole.size))).values, scalarIn(x)),
    given: (changes: Partial<FlowParameters>) => problemWith({ ...parameters, ...changes }),
  })
  // The drivers pass fields along unread, so they serve a space with a further field.
  const problem = problemWith({}) as unknown as FlowProblem
  const drivers = driversOf(setup, problem, settlingSolvers(setup, alone, scalarIn))
  return { ...problem, ...drivers } as unknown as CoupledFlow<CarryingElements<Name>>
}
