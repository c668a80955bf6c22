/** The terms of the Navier-Stokes equations, and the weak form that a formulation makes of them. */
import { degreeOf } from '../../fem/element/elements.js'
import { divergence, grad, rate } from '../../fem/form/calculus.js'
import type { Cell } from '../../fem/form/cell.js'
import { ifLess, lagged, mustBePositive, power } from '../../fem/form/functions.js'
import { listOfIntegrals, onBoundary, type Integral } from '../../fem/form/integral.js'
import {
  inner,
  minus,
  over,
  plus,
  product,
  symmetric,
  times,
  transposed,
  type Expression,
} from '../../fem/form/tensor.js'
import type { IncompressibleTerms } from './formulation.js'
import type { FlowSetup } from './settings.js'

/** A velocity, and a pressure unless it has been eliminated. */
export interface Pair {
  readonly u: readonly Expression[]
  readonly p?: Expression
}

/** What can change from solve to solve. */
export interface Controls {
  /** The factor of u · ∇u. */
  readonly inertia: Expression
  /** 1 puts the reference viscosity in place of a law. */
  readonly newtonian: Expression
  /** A further force for each unit of mass, such as buoyancy. */
  readonly force: Expression
}

/** It keeps the shear rate of a fluid at rest differentiable. */
const TINY = 1e-100

/** √(2 ε : ε) of a velocity, as an expression to integrate or sample. */
export const shearRate = (u: Expression): Expression => {
  const strain = symmetric(grad(u))
  return power(plus(times(2, inner(strain, strain)), TINY), 0.5)
}

const viscosityOf = (
  { viscosity }: FlowSetup,
  u: Expression,
  cell: Cell,
  newtonian: Expression,
): Expression => {
  if (typeof viscosity === 'number') return viscosity
  const law = viscosity.at(shearRate(u), cell)
  return mustBePositive(ifLess(0, newtonian, viscosity.reference, law), 'the viscosity')
}

const resistanceOf = ({ resistance = 0 }: FlowSetup, cell: Cell): Expression => {
  const drag = cell.scalar(resistance)
  if (typeof resistance === 'number') return drag
  return mustBePositive(plus(drag, TINY), 'the resistance, which may be zero,')
}

const rotationTerms = ({
  rotation = 0,
}: FlowSetup): Pick<IncompressibleTerms, 'spin' | 'coriolis'> => {
  const [x, y, z] = (typeof rotation === 'number' ? [0, 0, rotation] : rotation).map((w) => 2 * w)
  const cross = [
    [0, -z, y],
    [z, 0, -x],
    [-y, x, 0],
  ]
  return {
    spin: Math.sqrt(x * x + y * y + z * z),
    coriolis: (w) => w.map((_, i) => inner(cross[i].slice(0, w.length), w)),
  }
}

const termsOf = (
  setup: FlowSetup,
  unknowns: Pair,
  tests: Pair,
  cell: Cell,
  controls: Controls,
): IncompressibleTerms => {
  const { density, convection, formulation, viscousTerm } = setup
  const linearised = setup.linearisation === 'picard' ? lagged : (value: Expression) => value
  const [u, p, v] = [unknowns.u, over(unknowns.p ?? 0, density), tests.u]
  // The sign makes the matrix of creeping flow symmetric, and that of any other positive real.
  const q = over(tests.p ?? 0, convection ? density : -density)
  const advection = times(convection ? controls.inertia : 0, linearised(u))
  const viscosity = over(linearised(viscosityOf(setup, u, cell, controls.newtonian)), density)
  const stress = (w: Expression): Expression =>
    times(viscosity, plus(grad(w), viscousTerm === 'stress' ? transposed(grad(w)) : 0))
  const shapes = formulation.velocity.shapes(cell.kind)
  const isLinear = shapes.every((shape) => degreeOf(cell.kind, shape) === 1)
  const diffusion = (w: Expression): Expression => (isLinear ? 0 : divergence(stress(w)))
  const [{ spin, coriolis }, resistance] = [rotationTerms(setup), resistanceOf(setup, cell)]

  const force = plus(setup.force ? cell.vector(setup.force) : 0, controls.force)
  const acceleration = plus(rate(u), product(grad(u), advection), coriolis(u))
  const imbalance = minus(plus(acceleration, times(resistance, u)), force)
  return {
    ...{ cell, u, p, v, q, advection, viscosity, resistance, spin, coriolis, diffusion },
    galerkin: plus(
      inner(imbalance, v),
      inner(stress(u), grad(v)),
      minus(times(q, divergence(u)), times(p, divergence(v))),
    ),
    residual: minus(plus(imbalance, grad(p)), diffusion(u)),
  }
}

const boundaryTerms = (
  setup: FlowSetup,
  { u, v, viscosity, cell }: IncompressibleTerms,
): Integral[] =>
  setup.boundaries.flatMap((part) => {
    if ('traction' in part) {
      return onBoundary(part.on, over(inner(cell.vector(part.traction), v), -setup.density))
    }
    if (!('outflow' in part) || setup.viscousTerm === 'laplacian') return []
    // Without this part of the stress, a developed profile leaves undisturbed.
    return onBoundary(part.on, times(-1, viscosity, inner(product(cell.normal, grad(u)), v)))
  })

/** The whole weak form, in units of force. */
export const flowForm = (...context: Parameters<typeof termsOf>): Integral[] => {
  const [[setup], terms] = [context, termsOf(...context)]
  return [...listOfIntegrals(setup.formulation.form(terms)), ...boundaryTerms(setup, terms)].map(
    (term) => ({
      ...term,
      integrand: inner(setup.density, term.integrand) as Integral['integrand'],
    }),
  )
}
