/** What the preconditioners that read A's entries have in common. */
import * as E from 'fp-ts/lib/Either.js'
import { describeShape, isSquare } from '../operator/algebra.js'
import { entriesOf, hasEntries } from '../operator/assemble.js'
import { distributionIn } from '../operator/distribution.js'
import type { FactorError } from '../sparse/factor/error.js'
import type { SparseMatrix } from '../sparse/matrix.js'
import { isHermitian } from '../sparse/symmetry.js'
import { Fault, invalidInput } from '../term/fault.js'
import type { Operator } from '../term/operator.js'
import type { Approximation, Evaluator, Preconditioner, Settings } from '../term/solver.js'

export const requireSquare = (name: string, A: Operator): void => {
  if (isSquare(A)) return
  throw invalidInput(`${name} needs a square matrix, but this one is ${describeShape(A)}`)
}

export const squareEntries = (name: string, A: Operator): SparseMatrix => {
  requireSquare(name, A)
  if (hasEntries(A)) return entriesOf(A)
  if (distributionIn(A)) {
    throw invalidInput(
      `${name} does not run distributed; under MPI use schwarz, which can take it as its ` +
        '`local` solver, or jacobi, block-jacobi or polynomial',
    )
  }
  throw invalidInput(
    `${name} needs the entries of A, and this operator has only its action; ` +
      'precondition with an operator of your own, or set up on a stored matrix with `frozen`',
  )
}

export const requireHermitian = (name: string, matrix: SparseMatrix, instead: string): void => {
  if (isHermitian(matrix) !== 'no') return
  const kind = matrix.im ? 'Hermitian' : 'symmetric'
  throw invalidInput(`${name} needs a ${kind} matrix, and this one is not; try ${instead}`)
}

/** The analysis of a preconditioner that reads entries, or that of its distributed form. */
export const onEntries =
  (
    name: string,
    settings: Settings,
    analyse: (first: SparseMatrix, evaluator: Evaluator) => (matrix: SparseMatrix) => Approximation,
  ): Preconditioner['analyse'] =>
  (first, evaluator) => {
    requireSquare(name, first)
    const distributed = distributionIn(first)?.analyse(name, settings, evaluator)
    if (distributed) return distributed
    const setUp = analyse(squareEntries(name, first), evaluator)
    return (A) => setUp(squareEntries(name, A))
  }

/** A preconditioner from its two stages on a square stored matrix. */
export const fromEntries = (
  name: string,
  settings: object,
  analyse: (first: SparseMatrix, evaluator: Evaluator) => (matrix: SparseMatrix) => Approximation,
): Preconditioner => ({
  _tag: 'Preconditioner',
  name,
  settings: settings as Settings,
  readsEntries: true,
  analyse: onEntries(name, settings as Settings, analyse),
})

/** The factors, or the failure that their error stands for. */
export const factored = <A>(result: E.Either<FactorError, A>): A => {
  if (E.isRight(result)) return result.right
  const { kind, message } = result.left
  throw new Fault(kind === 'over-budget' ? 'memory' : 'preconditioner', message)
}
