/** A formulation is a value: its elements, and its weak form in the terms that all of them share. */
import type { Element } from '../../fem/element/elements.js'
import type { Cell } from '../../fem/form/cell.js'
import type { Integrals } from '../../fem/form/integral.js'
import type { Expression } from '../../fem/form/tensor.js'
import type { NonlinearSolver } from '../../nonlinear/solver.js'

/** The parts of the equations at a point, all for unit density. */
export interface IncompressibleTerms {
  readonly cell: Cell
  /** The velocity and the pressure, and their test functions. */
  readonly u: readonly Expression[]
  readonly p: Expression
  readonly v: readonly Expression[]
  readonly q: Expression
  /** The velocity that convects. It is lagged under Picard's linearisation, as is the viscosity. */
  readonly advection: Expression
  readonly viscosity: Expression
  /** σ, and the length of 2 Ω. */
  readonly resistance: Expression
  readonly spin: number
  /** 2 Ω × w. */
  readonly coriolis: (w: readonly Expression[]) => Expression
  /** The viscous force of a velocity w, inside the cell. It is left out for linear elements. */
  readonly diffusion: (w: Expression) => Expression
  /** The Galerkin integrand of momentum and continuity. */
  readonly galerkin: Expression
  /** What is left of the momentum equation at the point. */
  readonly residual: Expression
}

/** A discretisation of incompressible flow. Boundary integrals are added to its form. */
export interface IncompressibleFormulation {
  readonly velocity: Element
  readonly pressure: Element
  readonly form: (terms: IncompressibleTerms) => Integrals
  /** The linearisation, unless the flow names one. */
  readonly linearisation: 'picard' | 'newton'
  /** Whether the form itself decides the level of the pressure, as a penalty does. */
  readonly setsLevel?: boolean | undefined
  /** If p is not an unknown: ∫ p q in terms of u. Then p and q are 0 in the form. */
  readonly eliminatedPressure?:
    ((u: Expression, q: Expression, cell: Cell) => Integrals) | undefined
  /** Changes the default solvers. */
  readonly solver?: ((usual: NonlinearSolver) => NonlinearSolver) | undefined
}
