/** What describes a flow that is assembled on the mesh's graph. */
import type { Coefficient } from '../../fem/form/cell.js'
import { requireAmong, requireKeys, requirePoint, requireThat } from '../../fem/mesh/arguments.js'
import type { Point } from '../../fem/mesh/cells.js'
import {
  setupOf,
  type FlowSetup,
  type IncompressibleFlowSettings,
} from '../incompressible/settings.js'
import { subgridScales } from '../incompressible/subgrid-scales.js'

const SHARED = [
  'mesh',
  'viscosity',
  'density',
  'force',
  'rotation',
  'resistance',
  'convection',
  'boundaries',
  'linearisation',
] as const

/** The settings of `nodalFlow`. Those that `incompressibleFlow` has too mean the same. */
export interface NodalFlowSettings extends Pick<
  IncompressibleFlowSettings,
  (typeof SHARED)[number]
> {
  /** Of the velocity and the pressure alike. Default 1. */
  readonly degree?: 1 | 2 | undefined
  /** ε in ε p / ρ + ∇ · u = 0. Default 0. */
  readonly penalty?: number | undefined
  /** A velocity that convects in place of u, for Oseen's equations. */
  readonly advection?: Coefficient<Point> | undefined
}

export type NodalSetup = FlowSetup & {
  readonly penalty: number
  readonly advection: Coefficient<Point> | undefined
}

export const NODAL_KEYS: readonly string[] = [...SHARED, 'degree', 'penalty', 'advection']

/** `name` is the public function, for messages. */
export const nodalSetupOf = (name: string, settings: NodalFlowSettings): NodalSetup => {
  requireKeys(name, settings, NODAL_KEYS)
  const { degree = 1, penalty = 0, advection, ...shared } = settings
  requireAmong(`${name}: degree`, degree, [1, 2])
  const isPenalty = Number.isFinite(penalty) && penalty >= 0
  requireThat(isPenalty, `${name}: penalty`, 'a number, 0 or more', penalty)
  const formulation = subgridScales({ degree, penalty })
  const setup = setupOf(name, { ...shared, viscousTerm: 'stress' }, formulation)
  if (advection !== undefined) {
    requireThat(setup.convection, `${name}: convection`, 'true if there is an advection', false)
    if (typeof advection !== 'function') requirePoint('advection', advection, setup.mesh.dimension)
  }
  return { ...setup, penalty, advection }
}
