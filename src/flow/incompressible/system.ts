/**
 * Linear systems ∂U/∂t + Aᵢ ∂ᵢU − ∂ᵢ(Kᵢⱼ ∂ⱼU) = B, with the matrix τ of Storti, Nigro and Idelsohn.
 * With constant coefficients and no source, the nodal values on a uniform line are exact.
 */
import { factorCholesky } from '../../dense/symmetric.js'
import type { Condition } from '../../fem/conditions/condition.js'
import { P1 } from '../../fem/element/elements.js'
import { axesOf, grad, rate } from '../../fem/form/calculus.js'
import type { Cell, Coefficient } from '../../fem/form/cell.js'
import {
  components,
  inner,
  minus,
  plus,
  product,
  times,
  transposed,
} from '../../fem/form/tensor.js'
import type { Expression } from '../../fem/form/tensor.js'
import { requireKeys, requirePoint, requireThat } from '../../fem/mesh/arguments.js'
import type { Point } from '../../fem/mesh/cells.js'
import type { Mesh } from '../../fem/mesh/mesh.js'
import { weakProblem } from '../../fem/problem.js'
import { space, vectorOf, type SpaceSettings, type VectorElement } from '../../fem/space/space.js'
import { automatic } from '../../solve/automatic.js'
import { until } from '../../solver/combinators.js'
import { relativeResidual } from '../../solver/criteria.js'
import { solvedBy, type LinearProblem } from '../transport/linear.js'
import { matrixTau } from './matrix-tau.js'

type Matrix = readonly Point[]

/** The one field of a system. */
export type SystemField = { readonly u: VectorElement }

/** The settings of `advectionDiffusionSystem`. */
export interface AdvectionDiffusionSystemSettings extends SpaceSettings {
  readonly mesh: Mesh
  /** The symmetric matrix Aᵢ for each axis. */
  readonly advection: readonly Matrix[]
  /** The symmetric positive definite Kᵢᵢ for each axis. There are no mixed derivatives. */
  readonly diffusion: readonly Matrix[]
  /** B. */
  readonly source?: Coefficient<Point> | undefined
  /** A boundary with none has no diffusive flux. */
  readonly conditions?: readonly Condition<SystemField>[] | undefined
}

const NAME = 'advectionDiffusionSystem'

const requireSymmetric = (what: string, matrix: Matrix, order: number): void => {
  requireThat(Array.isArray(matrix) && matrix.length === order, what, `${order} rows`, matrix)
  matrix.forEach((row, i) => requirePoint(`${what}[${i}]`, row, order))
  const mirrors = (x: number, y: number): boolean => Math.abs(x - y) <= 1e-12 * Math.abs(x)
  const isSymmetric = matrix.every((row, i) => row.every((x, j) => mirrors(x, matrix[j][i])))
  requireThat(isSymmetric, what, 'symmetric', matrix)
}

/** The number of components. */
const orderOf = ({ mesh, advection, diffusion }: AdvectionDiffusionSystemSettings): number => {
  requireThat(Array.isArray(mesh?.blocks), `${NAME}: mesh`, 'a mesh', mesh)
  const order = advection?.[0]?.length
  for (const [name, matrices] of Object.entries({ advection, diffusion })) {
    const isList = Array.isArray(matrices) && matrices.length === mesh.dimension && order > 0
    requireThat(isList, `${NAME}: ${name}`, 'a list with a matrix for each axis', matrices)
    matrices.forEach((matrix, i) => requireSymmetric(`${NAME}: ${name}[${i}]`, matrix, order))
  }
  diffusion.forEach((matrix, i) => {
    const isDefinite = factorCholesky(order, Float64Array.from(matrix.flat()))
    requireThat(isDefinite, `${NAME}: diffusion[${i}]`, 'positive definite', matrix)
  })
  return order
}

/** The integrand for a matrix τ. */
export const systemForm = (
  { advection, diffusion, source }: AdvectionDiffusionSystemSettings,
  [u, v]: readonly (readonly Expression[])[],
  cell: Cell,
  tau: Expression,
): Expression => {
  const [du, dv] = [u, v].map((w) => components(transposed(grad(w))))
  const advected = (dw: readonly Expression[]): Expression =>
    plus(...advection.map((A, i) => product(A, dw[i])))
  const residual = minus(plus(rate(u), advected(du)), source ? cell.vector(source, u.length) : 0)
  return plus(
    inner(residual, plus(v, product(tau, advected(dv)))),
    ...diffusion.map((K, i) => inner(dv[i], product(K, du[i]))),
  )
}

/** Several coupled quantities u, on linear elements. `solve()` gives the steady state. */
export const advectionDiffusionSystem = (
  settings: AdvectionDiffusionSystemSettings,
): LinearProblem<SystemField> => {
  requireKeys(NAME, settings, [
    'mesh',
    'advection',
    'diffusion',
    'source',
    'conditions',
    'periodic',
  ])
  const { mesh, advection, diffusion, conditions } = settings
  const unknowns = space(
    mesh,
    { u: vectorOf(P1, orderOf(settings)) },
    { periodic: settings.periodic },
  )
  const along = (n: readonly Expression[]) => ({
    advection: plus(...axesOf(n.length).map((i) => times(n[i], advection[i]))),
    diffusion: plus(...axesOf(n.length).map((i) => times(n[i], n[i], diffusion[i]))),
  })
  const problem = weakProblem(unknowns, {
    form: ({ u }, { u: v }, cell) => systemForm(settings, [u, v], cell, matrixTau(cell, along)),
    conditions,
  })
  return solvedBy(problem, until(relativeResidual(1e-10))(automatic))
}
