/** What describes a flow, whatever the discretisation. */
import type { Storage } from '../../fem/assembly/collector.js'
import type { Coefficient } from '../../fem/form/cell.js'
import {
  requireAmong,
  requireKeys,
  requirePoint,
  requirePositive,
  requireThat,
} from '../../fem/mesh/arguments.js'
import type { Point } from '../../fem/mesh/cells.js'
import type { Mesh } from '../../fem/mesh/mesh.js'
import type { SpaceSettings } from '../../fem/space/space.js'
import { requireBoundaries, type IncompressibleBoundary } from './boundaries.js'
import type { IncompressibleFormulation } from './formulation.js'
import type { ViscosityLaw } from './viscosity.js'

/** ρ (∂u/∂t + u · ∇u + 2 Ω × u + σ u − f) = ∇ · (2 μ ε(u)) − ∇p, and ∇ · u = 0. */
export interface IncompressibleFlowSettings extends SpaceSettings {
  readonly mesh: Mesh
  /** μ, the dynamic viscosity. */
  readonly viscosity: number | ViscosityLaw
  /** ρ. Default 1. */
  readonly density?: number | undefined
  /** f, for each unit of mass. */
  readonly force?: Coefficient<Point> | undefined
  /** Ω, the angular velocity of the frame: a number in 2D, and a vector in 3D. */
  readonly rotation?: number | Point | undefined
  /** σ, the drag of a porous medium: the kinematic viscosity over the permeability. */
  readonly resistance?: Coefficient | undefined
  /** `false` leaves u · ∇u out, for creeping flow. */
  readonly convection?: boolean | undefined
  /** A boundary that is not listed is open. */
  readonly boundaries: readonly IncompressibleBoundary[]
  /** The elements and the stabilisation. Default `subgridScales()`. */
  readonly formulation?: IncompressibleFormulation | undefined
  /** Whether the matrix lags the convecting velocity and the viscosity. The formulation chooses. */
  readonly linearisation?: 'picard' | 'newton' | undefined
  /** μ ∇u : ∇v, or 2 μ ε(u) : ε(v), which is the default with a law, a traction or a slip wall. */
  readonly viscousTerm?: 'laplacian' | 'stress' | undefined
  /** How the matrix is kept; one sparse matrix by default. */
  readonly storage?: Storage | undefined
}

type Defaulted = 'density' | 'convection' | 'formulation' | 'linearisation' | 'viscousTerm'

/** The settings, checked and with their defaults. */
export type FlowSetup = IncompressibleFlowSettings & {
  readonly [Key in Defaulted]: NonNullable<IncompressibleFlowSettings[Key]>
}

export const FLOW_KEYS: readonly (keyof IncompressibleFlowSettings)[] = [
  'mesh',
  'viscosity',
  'density',
  'force',
  'rotation',
  'resistance',
  'convection',
  'boundaries',
  'periodic',
  'formulation',
  'linearisation',
  'viscousTerm',
  'storage',
]

const requireFluid = (settings: IncompressibleFlowSettings): void => {
  const { mesh, viscosity, density = 1, force, rotation, resistance = 0 } = settings
  if (typeof viscosity === 'object' && typeof viscosity?.at === 'function') {
    requirePositive('the reference viscosity', viscosity.reference)
  } else {
    const isPositive = typeof viscosity === 'number' && viscosity > 0 && viscosity < Infinity
    requireThat(isPositive, 'viscosity', 'a positive number, or a law such as powerLaw', viscosity)
  }
  requirePositive('density', density)
  if (force !== undefined && typeof force !== 'function') {
    requirePoint('force', force, mesh.dimension)
  }
  if (rotation !== undefined && mesh.dimension === 3) requirePoint('rotation', rotation as Point, 3)
  else requireThat(Number.isFinite(rotation ?? 0), 'rotation', 'a number in 2D', rotation)
  const isDrag =
    typeof resistance === 'function' || (Number.isFinite(resistance) && resistance >= 0)
  requireThat(isDrag, 'resistance', 'a number, 0 or more, or a function', resistance)
}

/** `name` is the public function, for messages. */
export const setupOf = (
  name: string,
  settings: IncompressibleFlowSettings,
  fallback: IncompressibleFormulation,
): FlowSetup => {
  requireKeys(name, settings, FLOW_KEYS)
  const { mesh, viscosity, boundaries, formulation = fallback } = settings
  const isMesh = Array.isArray(mesh?.blocks) && mesh.dimension > 1
  requireThat(isMesh, `${name}: mesh`, 'a mesh in two or three dimensions', mesh)
  requireFluid(settings)
  requireBoundaries(mesh, boundaries)
  const isFormulation = typeof formulation?.form === 'function'
  requireThat(isFormulation, 'formulation', 'a value such as subgridScales()', formulation)

  const isUniform = typeof viscosity === 'number'
  const needsStress = !isUniform || boundaries.some((part) => 'traction' in part || 'slip' in part)
  const { density = 1, convection = true, linearisation = formulation.linearisation } = settings
  const { viscousTerm = needsStress ? 'stress' : 'laplacian' } = settings
  requireAmong('convection', convection, [true, false])
  requireAmong('linearisation', linearisation, ['picard', 'newton'])
  requireAmong('viscousTerm', viscousTerm, isUniform ? ['laplacian', 'stress'] : ['stress'])
  return { ...settings, density, convection, formulation, linearisation, viscousTerm }
}
