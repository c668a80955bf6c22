/** The weak form that every combination of choices shares. */
import type { Cell } from '../../fem/form/cell.js'
import { onBoundary, onCells, type Integral } from '../../fem/form/integral.js'
import { inner, isList, minus, plus, product, times } from '../../fem/form/tensor.js'
import { transposed, type Expression } from '../../fem/form/tensor.js'
import { boundaryFlux, type CompressibleBoundary } from './boundaries.js'
import type { FlowPoint, Test, Viscosity } from './choices.js'
import { diagonalMatrix } from './equations.js'
import { soundSpeed, type Vector } from './gas.js'
import { flowPoint, slopesOf, type Model } from './point.js'

/** The rule of this degree has as many points as a cell has corners. */
export const DEGREE = 2

/** The interpolated variables, and the fine scale of U if there is one. */
export interface Scales {
  readonly Y: Expression
  readonly fine?: Expression
}

/** What the drivers supply. */
export interface Supplies {
  readonly viscosity: Viscosity
  readonly inertia: Expression
  /** The variables from which τ is taken, if not the current ones. */
  readonly held: Expression | undefined
}

/** Weights that give all the equations the units of the first, so that one norm can judge them. */
export const weightsOf = ({ reference, preconditioning }: Model): number[] => {
  const c = soundSpeed(reference) as number
  const flow = Math.sqrt(inner(reference.velocity, reference.velocity) as number)
  const speed = preconditioning && flow > 0 ? Math.min(flow, c) : c
  return [1, ...reference.velocity.map(() => 1 / speed), 1 / (c * c)]
}

/** ∂ᵢW · ν Γ ∂ᵢU. */
export const diffusion = (
  { preconditioner }: FlowPoint,
  test: Test,
  viscosity: Expression,
  slopes: Vector,
): Expression => {
  const { inverse } = preconditioner
  const K = isList(viscosity)
    ? product(inverse, diagonalMatrix(viscosity))
    : times(viscosity, inverse)
  return inner(
    test.slopes,
    slopes.map((slope) => product(K, slope)),
  )
}

/** What the equations are multiplied by. A P that is constant on the cell takes Γ off the rate. */
const weightOf = (model: Model, { preconditioner }: FlowPoint): Expression => {
  const weights = diagonalMatrix(weightsOf(model))
  const isPremultiplied = model.advection === 'cellwise'
  return isPremultiplied ? transposed(product(weights, preconditioner.matrix)) : weights
}

/** Its Jacobian is the mass matrix over the local time steps. */
export const massForm = (model: Model, cell: Cell, Y: Expression, W: Expression): Expression => {
  const point = flowPoint(model, cell, Y, { inertia: 1 })
  return inner(product(weightOf(model, point), W), point.change)
}

export const flowForm = (
  model: Model,
  boundaries: readonly CompressibleBoundary[],
  [unknowns, tests]: readonly [Scales, Scales],
  cell: Cell,
  { viscosity, inertia, held }: Supplies,
): Integral[] => {
  const { advection, variables, gas, stabilisation } = model
  const point = flowPoint(model, cell, unknowns.Y, { inertia })
  const weight = weightOf(model, point)
  const testOf = (W: Expression): Test => ({
    value: product(weight, W),
    slopes: W === 0 ? [] : slopesOf(W).map((slope) => product(weight, slope)),
  })
  const test = testOf(tests.Y)
  const { fluxes, viscousFluxes, compression, heating } = variables.equations
  const made = plus(compression(point.live), gas.viscosity === 0 ? 0 : heating(point.live))

  const galerkin =
    advection === 'conservative'
      ? minus(inner(test.value, minus(point.change, made)), inner(test.slopes, fluxes(point.live)))
      : inner(test.value, point.residual)
  const viscous = gas.viscosity === 0 ? 0 : inner(test.slopes, viscousFluxes(point.live))
  const shocks = diffusion(point, test, viscosity.coarse, point.slopes)
  const added = stabilisation.terms({
    ...{ point, test, viscosity },
    held: held ? flowPoint(model, cell, held) : point,
    fine: { unknown: unknowns.fine ?? 0, test: testOf(tests.fine ?? 0) },
  })
  // Terms with one rule share a pass over the points, and with it the coefficients.
  const isPlain = ({ domain, names, degree, rule }: Integral): boolean =>
    domain === 'cells' && [names, degree, rule].every((setting) => setting === undefined)
  const plain = added.filter(isPlain).map(({ integrand }) => integrand)
  return [
    onCells(plus(galerkin, viscous, shocks, ...plain), { degree: DEGREE }),
    ...added.filter((term) => !isPlain(term)),
    ...boundaries
      .map((boundary) => {
        const flux = boundaryFlux(model, point, boundary)
        return onBoundary(boundary.on, inner(test.value, flux), { degree: DEGREE })
      })
      .filter(({ integrand }) => integrand !== 0),
  ]
}
