/** The algebra of operators. Each function only builds a node, invalid if a shape is wrong. */
import * as C from '../dense/complex.js'
import type { Complex } from '../dense/complex.js'
import { keysProblem } from '../term/keys.js'
import { inField, isOperator, type Operator, type Shape, type Traits } from '../term/operator.js'
import { isSolver, type Solver } from '../term/solver.js'
import type { Counter, Field } from '../term/term.js'
import { invalidOperator } from './leaves.js'

export const describeShape = ({ shape }: Operator): string => `${shape[0]} × ${shape[1]}`

export const isSquare = ({ shape }: Operator): boolean => shape[0] === shape[1]

export const fieldOf = (operands: readonly Operator[]): Field =>
  operands.some(({ field }) => field === 'complex') ? 'complex' : 'real'

/** Builds from valid operands, and otherwise passes on the first problem. */
export const fromValid = <F extends Field>(
  name: string,
  operands: readonly Operator<F>[],
  build: () => Operator,
): Operator<F> => {
  if (operands.length === 0 || !operands.every(isOperator)) {
    return inField(invalidOperator(`${name} takes operators, such as csr(…) or dense(…) builds`))
  }
  return operands.find(({ _tag }) => _tag === 'invalid') ?? inField(build())
}

export const sum = (...operands: Operator[]): Operator =>
  fromValid('add', operands, () => {
    const [first] = operands
    const odd = operands.find((other) => describeShape(other) !== describeShape(first))
    if (!odd) return { _tag: 'sum', shape: first.shape, field: fieldOf(operands), operands }
    const shapes = `${describeShape(first)} and ${describeShape(odd)}`
    return invalidOperator(`cannot add operators of shapes ${shapes}`, first.shape)
  })

export const scaled = (multiplier: number | Complex, operand: Operator): Operator =>
  fromValid('scale', [operand], () => {
    const { re, im } = C.from(multiplier ?? NaN)
    const factor = { re, im }
    if (!C.isFinite(factor)) {
      return invalidOperator('an operator can be scaled only by a finite number', operand.shape)
    }
    const field = factor.im === 0 ? operand.field : 'complex'
    return { _tag: 'scaled', shape: operand.shape, field, factor, operand }
  })

/** The product of operators. As in A B x, the last applies first. */
export const compose = <F extends Field>(...operands: Operator<F>[]): Operator<F> =>
  fromValid('compose', operands, () => {
    const shape: Shape = [operands[0].shape[0], operands[operands.length - 1].shape[1]]
    const at = operands.findIndex(
      (right, k) => k > 0 && operands[k - 1].shape[1] !== right.shape[0],
    )
    if (at < 0) return { _tag: 'composition', shape, field: fieldOf(operands), operands }
    const shapes = `${describeShape(operands[at - 1])} and ${describeShape(operands[at])}`
    return invalidOperator(`cannot compose operators of shapes ${shapes}`, shape)
  })

const flipped = <F extends Field>(
  _tag: 'adjoint' | 'transpose',
  operand: Operator<F>,
): Operator<F> =>
  fromValid(_tag, [operand], () => {
    const [rows, columns] = operand.shape
    return { _tag, shape: [columns, rows], field: operand.field, operand }
  })

/** The conjugate transpose, Aᴴ. */
export const adjoint = <F extends Field>(A: Operator<F>): Operator<F> => flipped('adjoint', A)

/** The plain transpose, Aᵀ. */
export const transpose = <F extends Field>(A: Operator<F>): Operator<F> => flipped('transpose', A)

/**
 * The operator that solves with A. It is only as exact as the solver's criteria make it: at the
 * iteration limit it gives its iterate, and any other failure ends the outer solve.
 */
export const inverse = <F extends Field>(A: Operator<F>, solver: Solver): Operator<F> =>
  fromValid('inverse', [A], () => {
    const shape: Shape = [A.shape[1], A.shape[0]]
    if (!isSolver(solver)) return invalidOperator('inverse needs a solver, such as cg', shape)
    const M = solver.preconditioning?.preconditioner
    const field = fieldOf(isOperator(M) ? [A, M] : [A])
    return { _tag: 'inverse', shape, field, operand: A, solver }
  })

const TRAITS = ['hermitian', 'symmetric', 'definite', 'semidefinite', 'linear']

/** Declares traits that cannot be inferred. A wrong claim can spoil a solve, not its verdict. */
export const assume = <F extends Field>(A: Operator<F>, traits: Partial<Traits>): Operator<F> =>
  fromValid('assume', [A], () => {
    const problem = keysProblem('assume', traits, TRAITS)
    if (problem) return invalidOperator(problem, A.shape)
    const { hermitian, symmetric, definite, semidefinite } = traits
    if (!isSquare(A) && (hermitian || symmetric || definite || semidefinite)) {
      return invalidOperator(`a ${describeShape(A)} operator cannot be its own transpose`, A.shape)
    }
    return { _tag: 'assumed', shape: A.shape, field: A.field, operand: A, traits: { ...traits } }
  })

export const counted = (counter: Counter, A: Operator): Operator =>
  fromValid('counted', [A], () => ({
    _tag: 'counted',
    shape: A.shape,
    field: A.field,
    operand: A,
    counter,
  }))
