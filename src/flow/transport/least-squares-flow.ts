/** Carey, Shen and McLay's Navier-Stokes, by least squares in velocity, pressure and vorticity. */
import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import type { Condition } from '../../fem/conditions/condition.js'
import { P1, type Element } from '../../fem/element/elements.js'
import { divergence, grad } from '../../fem/form/calculus.js'
import { components, minus, over, plus, product, times } from '../../fem/form/tensor.js'
import type { Expression } from '../../fem/form/tensor.js'
import {
  requireKeys,
  requirePoint,
  requirePositive,
  requireThat,
} from '../../fem/mesh/arguments.js'
import { pointAt } from '../../fem/mesh/geometry.js'
import { weakProblem, type WeakProblem } from '../../fem/problem.js'
import type { FieldData, Fields } from '../../fem/space/fields.js'
import { space, vectorOf, type VectorElement } from '../../fem/space/space.js'
import { cg } from '../../methods/short/cg.js'
import { forcing, innerSolver, picard, solveNonlinear } from '../../nonlinear/index.js'
import type { NonlinearFailure, NonlinearSolution } from '../../nonlinear/result.js'
import type { NonlinearOptions } from '../../nonlinear/solve.js'
import type { NonlinearSolver } from '../../nonlinear/solver.js'
import { ssor } from '../../preconditioners/relaxation.js'
import { attempt, type Problem } from '../../solve/evaluate.js'
import { precondition, until } from '../../solver/combinators.js'
import { relativeResidual } from '../../solver/criteria.js'
import {
  pressureConditions,
  requireBoundaries,
  velocityConditions,
} from '../incompressible/boundaries.js'
import type { IncompressibleBoundary } from '../incompressible/boundaries.js'
import type { IncompressibleFlowSettings } from '../incompressible/settings.js'
import { requireCover } from './least-squares-convection.js'
import { leastSquaresForm } from './least-squares.js'

/** The vorticity is a scalar in 2D, and a vector in 3D. */
export type VorticityFields = {
  readonly u: VectorElement
  readonly p: Element
  readonly vorticity: Element | VectorElement
}

/** The settings of `leastSquaresNavierStokes`. */
export interface LeastSquaresNavierStokesSettings extends Pick<
  IncompressibleFlowSettings,
  'mesh' | 'density' | 'force'
> {
  /** μ, the dynamic viscosity. */
  readonly viscosity: number
  /** The velocity on the whole boundary. Unless given at a point, p is 0 at the first vertex. */
  readonly boundaries: readonly Extract<
    IncompressibleBoundary,
    { velocity: unknown } | { at: unknown }
  >[]
  /** Of all three fields; `P1` by default. */
  readonly element?: Element | undefined
}

/** A steady flow, each of whose Picard steps is symmetric positive definite. */
export interface LeastSquaresFlow extends WeakProblem<VorticityFields> {
  /** The default solver. */
  readonly solver: NonlinearSolver
  readonly solve: (
    options?: NonlinearOptions & {
      readonly solver?: NonlinearSolver | undefined
      /** Where to start; rest by default. */
      readonly initial?: Fields<VorticityFields> | FieldData<VorticityFields> | undefined
    },
  ) => E.Either<
    Problem | NonlinearFailure,
    NonlinearSolution & { readonly fields: Fields<VorticityFields> }
  >
}

const NAME = 'leastSquaresNavierStokes'

/** In 2D, the curl of a vector is a scalar, and that of a scalar is a vector. */
const curl = (field: Expression): Expression => {
  const slopes = components(grad(field))
  if (!Array.isArray(field)) return [slopes[1], minus(slopes[0])]
  const turn = (i: number, j: number): Expression =>
    minus(components(slopes[j])[i], components(slopes[i])[j])
  return field.length === 2 ? turn(0, 1) : [turn(1, 2), turn(2, 0), turn(0, 1)]
}

const requireSettings = (settings: LeastSquaresNavierStokesSettings): void => {
  requireKeys(NAME, settings, ['mesh', 'viscosity', 'density', 'force', 'boundaries', 'element'])
  const { mesh, viscosity, density = 1, force, boundaries } = settings
  requireThat(mesh?.dimension > 1, `${NAME}: mesh`, 'a mesh in two or three dimensions', mesh)
  requirePositive(`${NAME}: viscosity`, viscosity)
  requirePositive(`${NAME}: density`, density)
  if (force && typeof force !== 'function') requirePoint(`${NAME}: force`, force, mesh.dimension)
  requireBoundaries(mesh, boundaries)
  boundaries.forEach((part, k) =>
    requireKeys(`${NAME}: boundaries[${k}]`, part, ['on', 'velocity', 'at', 'pressure']),
  )
}

/** u · ∇u + ∇p/ρ + (μ/ρ) ∇ × ω = f, ∇ · u = 0 and ω = ∇ × u, with equal-order elements. */
export const leastSquaresNavierStokes = (
  settings: LeastSquaresNavierStokesSettings,
): LeastSquaresFlow => {
  requireSettings(settings)
  const { mesh, viscosity, density = 1, force, boundaries, element = P1 } = settings
  const vorticity = mesh.dimension === 2 ? element : vectorOf(element)
  const fields = space<VorticityFields>(mesh, { u: vectorOf(element), p: element, vorticity })
  requireCover(NAME, fields, boundaries)

  const form = leastSquaresForm<VorticityFields>(({ u, p, vorticity }, cell, _, previous) => {
    const stress = over(plus(grad(p), times(viscosity, curl(vorticity))), density)
    return [
      minus(plus(product(grad(u), previous.u), stress), force ? cell.vector(force) : 0),
      divergence(u),
      minus(vorticity, curl(u)),
      // In 3D the system is elliptic only with this consequence of the last.
      cell.dimension === 3 ? divergence(vorticity) : 0,
    ]
  })
  const [level = { at: pointAt(mesh, 0), fix: { p: 0 } }] = pressureConditions(boundaries)
  const fixed = [...velocityConditions(boundaries), level] as Condition<VorticityFields>[]
  const problem = weakProblem(fields, { form, conditions: fixed })

  const usual = pipe(
    picard,
    innerSolver(pipe(cg, precondition(ssor()))),
    forcing(1e-3),
    until(relativeResidual(1e-10)),
  )
  const solve: LeastSquaresFlow['solve'] = (options = {}) => {
    const start = attempt(() => {
      requireKeys('solve', options, [
        'solver',
        'initial',
        'onIteration',
        'signal',
        'backend',
        'threads',
      ])
      return problem.start(options.initial)
    })
    if (E.isLeft(start)) return start
    const { solver = usual, initial, ...rest } = options
    return pipe(
      solveNonlinear(problem, start.right, solver, rest),
      E.map((solution) => ({ ...solution, fields: problem.fields(solution.x) })),
    )
  }
  return { ...problem, solver: usual, solve }
}
