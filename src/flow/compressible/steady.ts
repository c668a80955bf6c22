/** Steady states, by implicit steps in pseudo-time at one Courant number in every cell. */
import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import { requireKeys, requirePositive } from '../../fem/mesh/arguments.js'
import { gmres } from '../../methods/long/gmres.js'
import { forcing } from '../../nonlinear/forcing.js'
import type { NonlinearProblem } from '../../nonlinear/problem.js'
import { pseudoTime } from '../../nonlinear/pseudo-time.js'
import type {
  NonlinearFailure,
  NonlinearReport,
  NonlinearSolution,
} from '../../nonlinear/result.js'
import { solveNonlinear, type NonlinearOptions } from '../../nonlinear/solve.js'
import { innerSolver, newton, type NonlinearSolver } from '../../nonlinear/solver.js'
import { ilu } from '../../preconditioners/ilu.js'
import { precondition, restart, until } from '../../solver/combinators.js'
import { absoluteResidual, maxIterations, relativeResidual } from '../../solver/criteria.js'
import type { Operator } from '../../term/operator.js'
import type { Discretisation } from './discretisation.js'
import { Refresh, remembering, type RefreshSettings } from './refresh.js'

/** How a steady flow is approached. */
export interface SteadyFlowSettings extends RefreshSettings, NonlinearOptions {
  /** The unknowns to start from, such as the `x` of another run. By default the initial state. */
  readonly start?: ArrayLike<number> | undefined
  /** The first Courant number, 2 by default; or a schedule, from the number of steps made. */
  readonly courant?: number | ((step: number) => number) | undefined
  /** Each step multiplies it by this, 1.2 by default, and by the factor by which ‖F‖ fell. */
  readonly growth?: number | undefined
  /** The Courant number grows no further. Default 1000. */
  readonly largest?: number | undefined
  readonly solver?: NonlinearSolver | undefined
}

/** What a run on a compressible flow adds to its report. */
export interface Frozen {
  /** After how many steps the artificial viscosity was frozen. The residual is with that one. */
  readonly frozenAt: number | undefined
}

/** How a march to a steady flow ended. Either way `x` has a positive density and pressure. */
export type SteadyFlowResult = E.Either<NonlinearFailure & Frozen, NonlinearSolution & Frozen>

const KEYS = ['start', 'courant', 'growth', 'largest', 'solver', 'damping', 'freeze']
export const WORK_KEYS = ['signal', 'backend', 'threads', 'part']

/** A residual this small against the fluxes that cancel in it is rounding. */
const ROUNDING = 1e-15

const defaultSolver = (fluxes: number): NonlinearSolver =>
  pipe(
    newton,
    innerSolver(pipe(gmres, restart(60), precondition(ilu()), until(maxIterations(60)))),
    forcing(0.01),
    until(relativeResidual(1e-8), absoluteResidual(ROUNDING * fluxes), maxIterations(500)),
  )

export const steadyFlow = (
  { problem, viscosityAt, objection, located, fluxScale, massAt }: Discretisation,
  initial: Float64Array,
  settings: SteadyFlowSettings,
): SteadyFlowResult => {
  requireKeys('steady', settings, [...KEYS, ...WORK_KEYS, 'onIteration'])
  const { start = initial, courant = 2, growth = 1.2, largest = 1000, ...rest } = settings
  const {
    solver = defaultSolver(fluxScale()),
    damping = 0.5,
    freeze = 'stalled',
    ...options
  } = rest
  if (typeof courant !== 'function') requirePositive('courant', courant)
  const refresh = new Refresh(damping, freeze)
  const viscosityOf = remembering((x) => viscosityAt(x))
  const atCourant = (number: number): NonlinearProblem => ({
    objection,
    ...refresh.problemOf(viscosityOf, (viscosity) =>
      problem.given({ viscosity, inertia: 1 / number }),
    ),
  })
  // Differences of the residual cannot see the time term, so there it is a matrix of its own.
  const mass = (x: Float64Array): Operator => {
    refresh.from(x, viscosityOf)
    return massAt(x)
  }
  const steps = { step: courant, growth, largest }
  const marched = solver?.usesDifferences
    ? pseudoTime(atCourant(Infinity), { ...steps, mass })
    : pseudoTime(atCourant, steps)
  const x = start.length === initial.length ? problem.constrain(Float64Array.from(start), 0) : start
  const result = solveNonlinear(marched, x, solver, {
    ...options,
    onIteration: (step) => {
      if (!step.result) refresh.record(step.residual)
      options.onIteration?.(step)
    },
  })
  const noted = <R extends NonlinearReport>(report: R): R & Frozen => {
    const { frozenAt = Infinity } = refresh
    if (frozenAt >= report.iterations) return { ...report, frozenAt: undefined }
    const message = `${report.message} The shock viscosity was frozen after step ${frozenAt}.`
    return { ...report, frozenAt, message }
  }
  // All the ranks give one message, and each knows only its own vertices.
  const failed = (failure: NonlinearFailure) =>
    noted(options.part ? failure : located(failure, failure.x))
  return pipe(result, E.bimap(failed, noted))
}
