/** Flow in time. */
import { pipe } from 'fp-ts/lib/function.js'
import { requireAmong, requireKeys, requirePositive } from '../../fem/mesh/arguments.js'
import { evolve, type TimeResult, type TimeSettings } from '../../fem/time/march.js'
import type { TimeStart, TimeState } from '../../fem/time/state.js'
import { gmres } from '../../methods/long/gmres.js'
import { passes, relativeStep } from '../../nonlinear/criteria.js'
import { forcing } from '../../nonlinear/forcing.js'
import type { Evolution } from '../../nonlinear/problem.js'
import { innerSolver, newton, type NonlinearSolver } from '../../nonlinear/solver.js'
import { ilu } from '../../preconditioners/ilu.js'
import { precondition, until } from '../../solver/combinators.js'
import { maxIterations } from '../../solver/criteria.js'
import { invalidInput } from '../../term/fault.js'
import type { Discretisation } from './discretisation.js'
import { Refresh, remembering, type RefreshSettings } from './refresh.js'
import { WORK_KEYS } from './steady.js'

/** How a flow is stepped through time. */
export interface UnsteadyFlowSettings extends Partial<TimeSettings>, RefreshSettings {
  /** A state of an earlier run, or `{ x, time, rate }`. By default the initial state at time 0. */
  readonly start?: TimeStart | TimeState | undefined
  /** In place of a `step`: the Courant number of each step, in the worst cell. Default ½. */
  readonly courant?: number | undefined
  /** τ and the viscosity are found in each `'pass'` (the default), or once from each prediction. */
  readonly refresh?: 'pass' | 'step' | undefined
}

const KEYS = ['start', 'courant', 'refresh', 'damping', 'freeze']
const TIME_KEYS = ['step', 'end', 'steps', 'scheme', 'solver', 'halvings', 'onStep']

const defaultSolver: NonlinearSolver = pipe(
  newton,
  innerSolver(pipe(gmres, precondition(ilu()), until(maxIterations(100)))),
  forcing(1e-4),
  until(relativeStep(1e-4), passes(3)),
)

export const unsteadyFlow = (
  discretisation: Discretisation,
  initial: Float64Array,
  settings: UnsteadyFlowSettings,
): TimeResult => {
  requireKeys('evolve', settings, [...KEYS, ...TIME_KEYS, ...WORK_KEYS])
  const { model, problem, holding, viscosityAt, crossingTime, objection } = discretisation
  const { start = { x: initial }, refresh: when = 'pass', courant = 0.5, ...rest } = settings
  const { damping = 0.5, freeze = 'never', solver = defaultSolver, onStep, ...others } = rest
  requireAmong('refresh', when, ['pass', 'step'])
  requirePositive('courant', courant)
  if (settings.step !== undefined && settings.courant !== undefined) {
    throw invalidInput('evolve takes a `step` or a `courant` number, not both')
  }
  if (model.preconditioning) {
    throw invalidInput('local preconditioning changes the speed of sound, so it is for steady flow')
  }
  const refresh = new Refresh(damping, freeze)
  const evolution: Evolution = {
    constrain: problem.constrain,
    at: (stage) => {
      refresh.restart()
      const { predicted } = stage
      const own = when === 'pass' ? problem : holding().given({ held: problem.fields(predicted) })
      const viscosityOf = remembering((x) => viscosityAt(x, stage))
      return {
        objection,
        ...refresh.problemOf(
          (x) => viscosityOf(when === 'pass' ? x : predicted),
          (viscosity) => own.given({ viscosity }).at(stage),
        ),
      }
    },
  }
  return evolve(evolution, start, {
    ...others,
    step: settings.step ?? (({ x }) => courant * crossingTime(x)),
    solver,
    onStep: (state) => {
      refresh.record(state.firstNorm)
      onStep?.(state)
    },
  })
}
