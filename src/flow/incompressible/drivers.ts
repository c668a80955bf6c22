/** Steady and unsteady solves of a flow, which give its fields with the solver's report. */
import * as E from 'fp-ts/lib/Either.js'
import { requireKeys } from '../../fem/mesh/arguments.js'
import type { FieldData, Fields } from '../../fem/space/fields.js'
import { evolve, timeSteps, type TimeSettings } from '../../fem/time/march.js'
import { stateAt, type TimeFailure, type TimeStart, type TimeState } from '../../fem/time/state.js'
import { continuation } from '../../nonlinear/continuation.js'
import { passes, requireNonlinearSolver } from '../../nonlinear/criteria.js'
import type { NonlinearFailure, NonlinearResult } from '../../nonlinear/result.js'
import type { NonlinearSolution } from '../../nonlinear/result.js'
import { solveNonlinear, type NonlinearOptions } from '../../nonlinear/solve.js'
import type { NonlinearSolver } from '../../nonlinear/solver.js'
import { refusal } from '../../nonlinear/steps.js'
import { attempt } from '../../solve/evaluate.js'
import type { FlowElements, FlowProblem } from './problem.js'
import type { FlowSetup } from './settings.js'
import type { FlowSolvers } from './solvers.js'

type Initial = Fields<FlowElements> | FieldData<FlowElements>

/** How a steady flow is solved. */
export interface SteadyFlowOptions extends NonlinearOptions {
  readonly solver?: NonlinearSolver | undefined
  /** Where to start. Without it, the first steps are those of a simpler flow. */
  readonly initial?: Initial | undefined
  /** Shares of the Reynolds number to solve at first, such as [0.25, 0.5]. */
  readonly continuation?: readonly number[] | undefined
}

/** How a flow is followed in time. */
export interface UnsteadyFlowOptions extends Omit<TimeSettings, 'onStep'> {
  /** The fields at t = 0 (rest by default), or a state of an earlier run. */
  readonly initial?: Initial | TimeState | undefined
  readonly onStep?: ((state: IncompressibleState) => void) | undefined
}

/** A steady flow. The report is that of the last solve, and `opening` of any that began it. */
export interface IncompressibleSolution extends NonlinearSolution {
  readonly fields: Fields<FlowElements>
  readonly opening?: NonlinearSolution | undefined
}

/** A flow after a time step. */
export interface IncompressibleState extends TimeState {
  readonly fields: Fields<FlowElements>
}

/** The ways to solve a flow. */
export interface FlowDrivers {
  /** The default solver of the steady flow. */
  readonly solver: NonlinearSolver
  readonly solve: (
    options?: SteadyFlowOptions,
  ) => E.Either<NonlinearFailure, IncompressibleSolution>
  /** The state at the `end`, or after so many `steps`. */
  readonly evolve: (options: UnsteadyFlowOptions) => E.Either<TimeFailure, IncompressibleState>
  /** The states in turn, computed as they are asked for. A failure is the last item. */
  readonly timeSteps: (
    options: UnsteadyFlowOptions,
  ) => Iterable<E.Either<TimeFailure, IncompressibleState>>
}

const WORK_KEYS = ['solver', 'initial', 'signal', 'backend', 'threads']
const STEADY_KEYS = [...WORK_KEYS, 'continuation', 'onIteration']
const UNSTEADY_KEYS = [...WORK_KEYS, 'step', 'end', 'steps', 'scheme', 'halvings', 'onStep']

/** At rest, a fluid with a law would be rigid everywhere. */
const NEWTONIAN_PASSES = 5

/** Newton's method starts from Stokes flow, and Picard's from a Newtonian fluid. */
const openingOf = (
  { linearisation, viscosity, convection }: FlowSetup,
  problem: FlowProblem,
): { simpler: FlowProblem; count: number } | undefined => {
  const hasLaw = typeof viscosity !== 'number'
  if (linearisation === 'newton' && (convection || hasLaw)) {
    return { simpler: problem.given({ inertia: 0, newtonian: 1 }), count: 1 }
  }
  return hasLaw ? { simpler: problem.given({ newtonian: 1 }), count: NEWTONIAN_PASSES } : undefined
}

const solveSteady = (
  setup: FlowSetup,
  problem: FlowProblem,
  usual: NonlinearSolver,
  options: SteadyFlowOptions,
): E.Either<NonlinearFailure, IncompressibleSolution> => {
  const begun = attempt(() => {
    requireKeys('solve', options, STEADY_KEYS)
    requireNonlinearSolver(options.solver ?? usual)
    return { rest: problem.start(options.initial), shares: [...(options.continuation ?? [])] }
  })
  if (E.isLeft(begun)) return refusal(begun.left, new Float64Array(0)) as E.Left<NonlinearFailure>
  const [{ rest, shares }, { solver = usual, initial }] = [begun.right, options]

  const plan = initial ? undefined : openingOf(setup, problem)
  const { onIteration: _, ...quietly } = options
  const first: NonlinearResult | undefined =
    plan &&
    solveNonlinear(
      plan.simpler,
      rest,
      { ...solver, criterion: { tests: [...solver.criterion.tests, ...passes(plan.count).tests] } },
      quietly,
    )
  if (first && E.isLeft(first)) return first
  const opening = first?.right
  const family = (inertia: number): FlowProblem => problem.given({ inertia })
  // Where the default Newton's method fails from Stokes flow, a stage to halve is its way out.
  const mayHalve =
    opening && !options.solver && setup.convection && setup.linearisation === 'newton'
  const subject =
    options.continuation !== undefined || mayHalve
      ? continuation(family, shares.at(-1) === 1 ? shares : [...shares, 1], { from: 0 })
      : problem
  const result = solveNonlinear(subject, opening?.x ?? rest, solver, options)
  if (E.isLeft(result)) return result
  return E.right({ ...result.right, opening, fields: problem.fields(result.right.x) })
}

export const driversOf = (
  setup: FlowSetup,
  problem: FlowProblem,
  solvers: FlowSolvers,
): FlowDrivers => {
  const withFields = (state: TimeState): IncompressibleState => ({
    ...state,
    fields: problem.fields(state.x),
  })
  const runOf = (options: UnsteadyFlowOptions): E.Either<TimeFailure, [TimeStart, TimeSettings]> =>
    E.mapLeft((cause: Omit<TimeFailure, 'state'>) => ({
      ...cause,
      state: stateAt(0, new Float64Array(0)),
    }))(
      attempt((): [TimeStart, TimeSettings] => {
        requireKeys('a run in time', options, UNSTEADY_KEYS)
        const { initial, onStep, solver = solvers.unsteady, ...rest } = options
        return [
          initial && 'earlier' in initial ? initial : { x: problem.start(initial) },
          { ...rest, solver, onStep: onStep && ((state) => onStep(withFields(state))) },
        ]
      }),
    )
  return {
    solver: solvers.steady,
    solve: (options = {}) => solveSteady(setup, problem, solvers.steady, options),
    evolve: (options) => {
      const run = runOf(options)
      return E.isLeft(run) ? run : E.map(withFields)(evolve(problem, ...run.right))
    },
    timeSteps: (options) => ({
      *[Symbol.iterator]() {
        const run = runOf(options)
        if (E.isLeft(run)) return yield run
        for (const result of timeSteps(problem, ...run.right)) yield E.map(withFields)(result)
      },
    }),
  }
}
