/** ∂u/∂t + a · ∇u − ∇ · (k ∇u) + c u = f, by Galerkin's method and a choice of stabilisation. */
import type { Storage } from '../../fem/assembly/collector.js'
import { degreeOf, P1, type Element } from '../../fem/element/elements.js'
import { grad, laplacian, rate } from '../../fem/form/calculus.js'
import type { Cell } from '../../fem/form/cell.js'
import { listOfIntegrals, onBoundary, type Integral } from '../../fem/form/integral.js'
import { inner, minus, plus, times, type Expression } from '../../fem/form/tensor.js'
import { requireKeys, requireThat } from '../../fem/mesh/arguments.js'
import type { Mesh } from '../../fem/mesh/mesh.js'
import { weakProblem } from '../../fem/problem.js'
import { space, type SpaceSettings } from '../../fem/space/space.js'
import { automatic } from '../../solve/automatic.js'
import { until } from '../../solver/combinators.js'
import { relativeResidual } from '../../solver/criteria.js'
import { gainThrough, sortBoundaries } from './boundaries.js'
import type { ScalarField, TransportBoundary } from './boundaries.js'
import { COEFFICIENTS, coefficientsOf } from './coefficients.js'
import type { Coefficients, TransportCoefficients } from './coefficients.js'
import { solvedBy, type LinearProblem } from './linear.js'
import { supg, type TransportStabilisation, type TransportTerms } from './stabilisation.js'

/** The settings of `convectionDiffusion`. */
export interface ConvectionDiffusionSettings extends TransportCoefficients, SpaceSettings {
  readonly mesh: Mesh
  /** A boundary that is not listed has no diffusive flux. */
  readonly boundaries?: readonly TransportBoundary[] | undefined
  /** `supg()` by default. */
  readonly stabilisation?: TransportStabilisation | undefined
  /** `P1` by default. */
  readonly element?: Element | undefined
  readonly storage?: Storage | undefined
}

const NAME = 'convectionDiffusion'
const KEYS = [
  'mesh',
  ...COEFFICIENTS,
  'boundaries',
  'stabilisation',
  'element',
  'periodic',
  'storage',
]

/** The integrals over the cells. `slope` is ∇k, which only the strong residual needs. */
export const transportForm = (
  terms: Omit<TransportTerms, 'residual'> & Coefficients,
  stabilisation: TransportStabilisation,
  slope: Expression = 0,
): Integral[] => {
  const { u, v, velocity, diffusivity, reaction, source } = terms
  const balance = minus(plus(rate(u), inner(velocity, grad(u)), times(reaction, u)), source)
  const diffusion = plus(times(diffusivity, laplacian(u)), inner(slope, grad(u)))
  return [
    plus(times(balance, v), times(diffusivity, inner(grad(u), grad(v)))),
    stabilisation({ ...terms, residual: minus(balance, diffusion) }),
  ]
    .flatMap(listOfIntegrals)
    .filter(({ integrand }) => integrand !== 0)
}

/** A gradient from values halfway to the corners, so that a jump between cells is not seen. */
const gradientWithin = (
  { x, time, shapes, atCentre, atCorners }: Cell,
  valueAt: (point: Expression, time: Expression) => Expression,
): Expression => {
  const values = atCorners(x).map((corner) => valueAt(times(0.5, plus(corner, atCentre(x))), time))
  return times(
    2,
    grad(
      inner(
        values.map((value) => minus(value, values[0])),
        shapes,
      ),
    ),
  )
}

/** Transport of a scalar u. `solve()` gives the steady state; `evolve` steps it through time. */
export const convectionDiffusion = (
  settings: ConvectionDiffusionSettings,
): LinearProblem<ScalarField> => {
  requireKeys(NAME, settings, KEYS)
  const { mesh, element = P1, stabilisation = supg(), periodic = [], storage } = settings
  const isValue = typeof stabilisation === 'function' && (stabilisation as unknown) !== supg
  requireThat(isValue, `${NAME}: stabilisation`, 'a value such as supg() or sucpg', stabilisation)
  const unknowns = space(mesh, { u: element }, { periodic })
  const { given, within, diffusivityAt } = coefficientsOf(NAME, settings)
  const { fixed, fluxes } = sortBoundaries(NAME, mesh, settings.boundaries)

  const problem = weakProblem(unknowns, {
    form: ({ u }, { u: v }, cell, known) => {
      const degree = Math.max(...element.shapes(cell.kind).map((one) => degreeOf(cell.kind, one)))
      const terms = { cell, degree, u, v, ...within(cell, known) }
      return [
        ...transportForm(terms, stabilisation, gradientWithin(cell, diffusivityAt)),
        ...fluxes.map((part) => onBoundary(part.on, times(-1, gainThrough(part, u, cell), v))),
      ]
    },
    conditions: fixed,
    given,
    storage,
  })
  return solvedBy(problem, until(relativeResidual(1e-10))(automatic))
}
