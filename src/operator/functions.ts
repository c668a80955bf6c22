/** Operators given by what they do. */
import type { ComplexArray } from '../term/numbers.js'
import { inField, type Kernel, type Operator } from '../term/operator.js'
import type { Field, Vector } from '../term/term.js'
import { invalidOperator, shapeProblem } from './leaves.js'

/** A user's products, on `Float64Array`s or, for a complex operator, on `{ re, im }`. */
export interface MatrixFreeData<A = Float64Array> {
  readonly shape: readonly number[]
  readonly apply: Kernel<A>
  /** The conjugate transpose, which only some methods need. */
  readonly adjoint?: Kernel<A> | undefined
}

/** An operator written in the term language. */
export interface FormulaData<F extends Field = Field> {
  readonly shape: readonly number[]
  /** `'complex'` if it turns a real vector into a complex one. */
  readonly field?: F
  readonly apply: (x: Vector) => Vector
  readonly adjoint?: ((x: Vector) => Vector) | undefined
  /** `false` for an approximation that depends on its argument, such as a few Krylov steps. */
  readonly linear?: boolean
}

const problemWith = (input: { shape: unknown; apply: unknown }): string | undefined =>
  shapeProblem(input?.shape) ??
  (typeof input.apply === 'function' ? undefined : 'apply must be a function')

/**
 * An operator from a function `(x, y) => void` that writes A x into y. A real one serves a complex
 * system too, a part at a time. Use `assume` to declare its traits.
 */
export function matrixFree(input: MatrixFreeData & { readonly field?: 'real' }): Operator<'real'>
export function matrixFree(
  input: MatrixFreeData<ComplexArray> & { readonly field: 'complex' },
): Operator
export function matrixFree(
  input: (MatrixFreeData | MatrixFreeData<ComplexArray>) & { readonly field?: Field },
): Operator {
  const problem = problemWith(input)
  if (problem) return invalidOperator(`matrixFree: ${problem}`)
  const { shape, field = 'real', apply, adjoint } = input
  return { _tag: 'function', shape: [shape[0], shape[1]], field, apply, adjoint } as Operator
}

/** An operator from a function on terms. Unlike `matrixFree`, it joins the solver's own loops. */
export const formula = <F extends Field = 'real'>(input: FormulaData<F>): Operator<F> => {
  const problem = problemWith(input)
  if (problem) return inField(invalidOperator(`formula: ${problem}`))
  const { shape, field = 'real', apply, adjoint, linear = true } = input
  return inField({ _tag: 'formula', shape: [shape[0], shape[1]], field, apply, adjoint, linear })
}
