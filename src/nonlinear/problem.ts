/** What the nonlinear solvers and the time steppers are given. Any function may throw a `Fault`. */
import type { Operator } from '../term/operator.js'
import type { NonlinearSolver } from './solver.js'

/** F(x), and a matrix that stands for its derivative there. */
export interface Linearisation {
  readonly residual: Float64Array
  /** The Jacobian for Newton's method, or the matrix with lagged coefficients for Picard's. */
  readonly jacobian: Operator
  /** Static condensation: jacobian · y = load is solved, and the step is `expand(y)`. */
  readonly condensed?:
    { readonly load: Float64Array; readonly expand: (y: Float64Array) => Float64Array } | undefined
}

/** F(x) = 0. The functions must leave x as it is, and return arrays that they will not reuse. */
export interface NonlinearProblem {
  readonly residual: (x: Float64Array) => Float64Array
  /** Without it, products with the Jacobian are finite differences of the residual. */
  readonly linearise?: ((x: Float64Array) => Linearisation) | undefined
  /** Why x is not admissible, if it is not. A step to such an x is cut. */
  readonly objection?: ((x: Float64Array) => string | undefined) | undefined
  /** Set by `segregated`: a step is a sweep over these. */
  readonly sweep?: readonly SegregatedField[] | undefined
  /** Set by `pseudoTime`: each step is one of implicit Euler. */
  readonly marching?: Marching | undefined
}

/** Some of the unknowns, and the equations that decide them. */
export interface SegregatedField {
  /** For messages. */
  readonly name?: string | undefined
  /** Their places in x. A count stands for that many places after those of the fields before. */
  readonly unknowns: number | ArrayLike<number>
  /** The problem in these unknowns alone, given the whole of x. */
  readonly problem: (x: Float64Array) => NonlinearProblem
  /** By default, one pass with the outer solver's linear solver. */
  readonly solver?: NonlinearSolver | undefined
  /** The part of this field's change that is kept. Default 1. */
  readonly relaxation?: number | undefined
}

/** How a steady problem is approached in pseudo-time. */
export interface Marching {
  /** The step that follows these norms of the residual, of which the last is the current one. */
  readonly stepAfter: (history: readonly number[], previous: number | undefined) => number
  readonly at: (step: number) => NonlinearProblem
  /** What the step adds to the Jacobian, unless the problem's own linearisation has it. */
  readonly inertia?: ((x: Float64Array, step: number) => Operator) | undefined
}

/** The implicit equation of one time step, in which ẋ = shift · x + offset. */
export interface Stage {
  /** When the equation holds. For generalised-α that is inside the step. */
  readonly time: number
  /** The length of the step. */
  readonly step: number
  /** How many steps have been completed. */
  readonly index: number
  readonly shift: number
  readonly offset: Float64Array
  /** The corrector's first iterate. */
  readonly predicted: Float64Array
}

/** F(t, x, ẋ) = 0. */
export interface Evolution {
  /** The problem in x of one stage. It is called once for each attempt at a step. */
  readonly at: (stage: Stage) => NonlinearProblem
  /** A copy of x with the boundary values of that time. */
  readonly constrain?: ((x: Float64Array, time: number) => Float64Array) | undefined
  /** Unknowns with no rate, such as a pressure. They keep the stage's value, not extrapolated. */
  readonly algebraic?: ArrayLike<number> | undefined
}
