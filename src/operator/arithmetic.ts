/** The operations that scalars, vectors and operators share. Mixing sorts is a type error. */
import type { Complex } from '../dense/complex.js'
import { mapColumns } from '../term/control.js'
import { isArrayLike, type Numbers } from '../term/numbers.js'
import { isOperator, type Operator } from '../term/operator.js'
import { arithmetic, isNumber, type ScalarLike } from '../term/scalar.js'
import { isTerm } from '../term/term.js'
import type { Basis, Field, RealVector, Scalar, Vector } from '../term/term.js'
import { applyToVector, conjugateVector, entrywise, scaleVector, vector } from '../term/vector.js'
import { fromValid, scaled, sum } from './algebra.js'
import { invalidOperator } from './leaves.js'

type Reals = RealVector | ArrayLike<number>
type Operand = ScalarLike | Vector | Numbers | Operator
type Result = Scalar | Vector | Operator

const isVector = (value: unknown): value is Vector => isTerm(value) && value.sort === 'vector'

const isVectorOrNumbers = (value: unknown): value is Vector | Numbers =>
  isVector(value) || isArrayLike(value) || isArrayLike((value as { re?: unknown } | undefined)?.re)

// The casts below are checked at run time: `scalar`, `vector` and `sum` refuse any other sort.

/** The sum of scalars, of vectors or of operators. */
export function add(first: Reals, ...others: Reals[]): RealVector
export function add(first: Vector | Numbers, ...others: (Vector | Numbers)[]): Vector
export function add<F extends Field>(first: Operator<F>, ...others: Operator<F>[]): Operator<F>
export function add(first: ScalarLike, ...others: ScalarLike[]): Scalar
export function add(first: Operand, ...others: Operand[]): Result {
  if (isOperator(first)) return sum(first, ...(others as Operator[]))
  if (isVectorOrNumbers(first)) {
    return (others as Vector[]).reduce(
      (total, v) => entrywise('add', total, vector(v)),
      vector(first),
    )
  }
  const [second = 0, ...rest] = others as ScalarLike[]
  const total = arithmetic('add', first, second)
  return rest.length === 0 ? total : add(total, ...rest)
}

/** The difference of two scalars, vectors or operators. */
export function sub(a: Reals, b: Reals): RealVector
export function sub(a: Vector | Numbers, b: Vector | Numbers): Vector
export function sub<F extends Field>(a: Operator<F>, b: Operator<F>): Operator<F>
export function sub(a: ScalarLike, b: ScalarLike): Scalar
export function sub(a: Operand, b: Operand): Result {
  if (isOperator(a)) return sum(a, scaled(-1, b as Operator))
  if (isVectorOrNumbers(a)) return entrywise('subtract', vector(a), vector(b as Vector))
  return arithmetic('sub', a, b as ScalarLike)
}

/** A multiple of a vector, or a constant multiple of an operator. */
export function scale(factor: ScalarLike, v: Vector): Vector
export function scale<F extends Field>(factor: number, A: Operator<F>): Operator<F>
export function scale(factor: number | Complex, A: Operator): Operator
export function scale(factor: ScalarLike, target: Vector | Operator): Result {
  if (!isOperator(target)) return scaleVector(factor, vector(target))
  if (isNumber(factor)) return scaled(factor, target)
  return invalidOperator('an operator can be scaled only by a number', target.shape)
}

/** A scalar or a vector, divided by a scalar. */
export function div(v: Vector, divisor: ScalarLike): Vector
export function div(a: ScalarLike, divisor: ScalarLike): Scalar
export function div(a: ScalarLike | Vector, divisor: ScalarLike): Result {
  return isVector(a) ? scaleVector(arithmetic('div', 1, divisor), a) : arithmetic('div', a, divisor)
}

/** The negative of a scalar, a vector or an operator. */
export function neg(v: Vector): Vector
export function neg<F extends Field>(A: Operator<F>): Operator<F>
export function neg(a: ScalarLike): Scalar
export function neg(a: ScalarLike | Vector | Operator): Result {
  if (isOperator(a)) return scaled(-1, a)
  return isVector(a) ? scaleVector(-1, a) : arithmetic('neg', a)
}

/** The complex conjugate of a scalar or a vector. */
export function conj(v: Vector): Vector
export function conj(a: ScalarLike): Scalar
export function conj(a: ScalarLike | Vector): Result {
  return isVector(a) ? conjugateVector(a) : arithmetic('conj', a)
}

/** The lazy product A v, or A applied to each column of a basis. */
export function apply(A: Operator, V: Basis): Basis
export function apply(A: Operator<'real'>, v: Reals): RealVector
export function apply(A: Operator, v: Vector | Numbers): Vector
export function apply(A: Operator, v: Vector | Basis | Numbers): Vector | Basis {
  const operator = fromValid('apply', [A], () => A)
  if (isTerm(v) && v.sort === 'basis') return mapColumns(v, (w) => applyToVector(operator, w))
  return applyToVector(operator, vector(v))
}
