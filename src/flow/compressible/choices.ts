/** What a stabilisation, a shock capturing and a local preconditioning are, and what they see. */
import type { Element } from '../../fem/element/elements.js'
import type { Cell } from '../../fem/form/cell.js'
import type { Integral } from '../../fem/form/integral.js'
import type { Expression } from '../../fem/form/tensor.js'
import type { Basis } from './equations.js'
import type { State, Vector } from './gas.js'

/** The gas at a point of a cell. */
export interface Local {
  readonly cell: Cell
  /** Lagged, for coefficients. In the cellwise form it is the state at the centre. */
  readonly state: State
  /** The interpolated state itself, which has gradients. */
  readonly live: State
  /** The symmetrising basis at `state`. */
  readonly basis: Basis
  /** Numbers: the free stream, or another state that sets the scales. */
  readonly reference: State
}

/** P in ∂U/∂t + P Aᵢ ∂ᵢU = 0. */
export interface Preconditioner {
  readonly matrix: Expression
  /** Γ = P⁻¹. */
  readonly inverse: Expression
  /** The spectral radius of P Aᵢ kᵢ, for a vector k of any length. */
  readonly speed: (k: Expression) => Expression
  /** Its least and its greatest eigenvalue, if all the others are u · k. */
  readonly sound?: ((k: Expression) => Vector) | undefined
}

/** The equations at a point. Everything is in conservation variables, whatever is interpolated. */
export interface FlowPoint extends Local {
  /** Lagged, and the identity if there is no preconditioning. */
  readonly preconditioner: Preconditioner
  readonly isPreconditioned: boolean
  /** U at `state`. */
  readonly conserved: Vector
  /** Aᵢ at `state`, for each axis. */
  readonly jacobians: Vector
  /** ∂ᵢU for each axis. */
  readonly slopes: Vector
  /** Γ ∂U/∂t − S. */
  readonly change: Expression
  /** Aᵢ ∂ᵢU. */
  readonly advection: Expression
  /** Their sum, less any heating. The viscous flux is left out, since the elements are linear. */
  readonly residual: Expression
  /** Vectors whose outer products sum to the metric G, which is 4/h² on a regular cell. */
  readonly metric: Vector
  /** The rate of a field in time, or in pseudo-time. */
  readonly rateOf: (field: Expression) => Expression
}

/** A test function W, and ∂ᵢW for each axis. */
export interface Test {
  readonly value: Expression
  readonly slopes: Vector
}

/** An artificial viscosity. */
export interface Viscosity {
  /** A scalar, or one for each equation. */
  readonly coarse: Expression
  /** For the fine scale, if there is one. By default it is the same. */
  readonly fine?: Expression | undefined
}

/** What a stabilising term is made of. */
export interface Ingredients {
  readonly point: FlowPoint
  /** The point from which to take τ: the same, or that of the step's prediction. */
  readonly held: FlowPoint
  readonly test: Test
  readonly viscosity: Viscosity
  /** The fine scale and its test function, if the stabilisation has an element for one. */
  readonly fine: { readonly unknown: Expression; readonly test: Test }
}

/** What is added to Galerkin's form. Its members are not part of the public interface. */
export interface CompressibleStabilisation {
  readonly _tag: 'CompressibleStabilisation'
  readonly terms: (ingredients: Ingredients) => readonly Integral[]
  /** τ, if the term is ∂ᵢW · Aᵢ τ R. */
  readonly timeScale?: (point: FlowPoint, viscosity: Viscosity) => Expression
  /** The element of a fine scale, which is condensed. */
  readonly fineScale?: Element
}

/** The ν of a term ∂ᵢW · ν Γ ∂ᵢU. Its members are not part of the public interface. */
export interface ShockCapturing {
  readonly _tag: 'ShockCapturing'
  readonly viscosity: (point: FlowPoint, stabilisation: CompressibleStabilisation) => Viscosity
}

/** It evens out the wave speeds. Its members are not part of the public interface. */
export interface LocalPreconditioning {
  readonly _tag: 'LocalPreconditioning'
  /** P and Γ in the symmetrising basis. */
  readonly at: (local: Local) => Preconditioner
}
