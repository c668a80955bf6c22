/**
 * Expands A v by the operator laws: adjoints move to the leaves, identities vanish, constant
 * factors and diagonals are multiplied out, and structured operators fall into their parts.
 */
import * as C from '../dense/complex.js'
import type { Planes } from '../dense/planes.js'
import { entriesOf, isPlain } from '../operator/assemble.js'
import { stored } from '../operator/leaves.js'
import { traitsOf } from '../operator/traits.js'
import { isWeightedSum } from '../operator/weighted-sum.js'
import type { SparseMatrix } from '../sparse/matrix.js'
import { memoise } from '../sparse/memo.js'
import { isHermitian, transposed, transposedTriangle } from '../sparse/symmetry.js'
import { basis, combine, project } from '../term/basis.js'
import { invalidInput } from '../term/fault.js'
import type { Operator, OperatorOf, Structure } from '../term/operator.js'
import type { Axis, Basis, Vector } from '../term/term.js'
import { dataVector, entrywise } from '../term/vector.js'
import { opaque, solving, type Expander, type Form } from './operators/opaque.js'
import {
  awaitsProduct,
  bare,
  conjugateOf,
  isNumber,
  leaf,
  settle,
  through,
  timesDiagonal,
  timesMatrix,
  unscaled,
  type Pending,
} from './operators/pending.js'

export type { Expander }

/** What to store for a matrix in some form. A Hermitian one is stored once. */
const inForm = (matrix: SparseMatrix, form: Form) => {
  const conjugate = form.conjugated && matrix.im !== undefined
  if (!form.transposed) return { matrix, conjugate }
  const isMirror = matrix.im && isHermitian(matrix) === 'exactly'
  return isMirror ? { matrix, conjugate: !conjugate } : { matrix: transposed(matrix), conjugate }
}

/** The matrix of a product that is I ⊗ matrix ⊗ I, which a kernel applies as it is. */
const matrixOnAxis = ({ operands }: OperatorOf<'kronecker'>): SparseMatrix | undefined => {
  const [outer, middle, inner] = operands
  const isOnAxis = operands.length === 3 && outer._tag === 'identity' && inner._tag === 'identity'
  return isOnAxis && middle._tag === 'matrix' ? middle.matrix : undefined
}

/** One axis for each matrix that is stored, since the planner keeps its storage by the axis. */
const axesOf = memoise(({ operands: [outer, , inner] }: OperatorOf<'kronecker'>) =>
  memoise<SparseMatrix, Axis>(() => ({ outer: outer.shape[0], inner: inner.shape[0] })),
)

/** U (Vᴴv): one batch of inner products, and one update. The transpose of U Vᴴ is V̄ Ūᴴ. */
const outerProducts = ({ left, right }: OperatorOf<'lowRank'>, form: Form, v: Vector): Vector => {
  const columns = (vectors: readonly Planes[]): Basis => {
    const [first, ...others] = vectors.map((values) => {
      const isConjugated = values.im && form.transposed !== form.conjugated
      return dataVector(isConjugated ? conjugateOf(values) : values, v.space.precision)
    })
    return basis(first, ...others)
  }
  const [U, V] = (form.transposed ? [right, left] : [left, right]).map(columns)
  return combine(U, project(V, v))
}

const structureUnder = (A: Operator): Structure | undefined => {
  if ('structure' in A) return A.structure
  return 'operand' in A ? structureUnder(A.operand) : undefined
}

const inverseInParts = memoise(({ operand, solver }: OperatorOf<'inverse'>) =>
  structureUnder(operand)?.inverseInParts?.(operand, solver),
)

/** Drops a transposition that a declared or inferred symmetry makes needless. */
const bySymmetry = (A: Operator, form: Form): Form => {
  if (!form.transposed) return form
  const { symmetric, hermitian } = traitsOf(A)
  if (!symmetric && !hermitian) return form
  return { transposed: false, conjugated: symmetric ? form.conjugated : !form.conjugated }
}

const expand = (A: Operator, form: Form, input: Pending, expander: Expander): Pending => {
  const conjugate = form.conjugated && A.field === 'complex'
  const length = A.shape[form.transposed ? 1 : 0]
  const inner = (operand: Operator, innerForm = form): Pending =>
    expand(operand, innerForm, input, expander)
  switch (A._tag) {
    case 'invalid':
      throw invalidInput(A.message)
    case 'identity':
      return input
    case 'diagonal':
      return timesDiagonal(conjugate ? conjugateOf(A.values) : A.values, input)
    case 'matrix': {
      const product = inForm(A.matrix, form)
      return timesMatrix(product.matrix, product.conjugate, input)
    }
    case 'kronecker': {
      const factor = matrixOnAxis(A)
      if (!factor) return inner(A.structure.simplified(A))
      const product = inForm(factor, form)
      const axis = axesOf(A)(product.matrix)
      return through(A, input, (v) => leaf(length, { op: 'product', ...product, axis }, v))
    }
    case 'blocks':
      return inner(A.structure.simplified(A))
    case 'lowRank':
      return through(A, input, (v) => outerProducts(A, form, v))
    case 'sweep': {
      const triangle = form.transposed ? transposedTriangle(A.triangle) : A.triangle
      return through(A, input, (v) => leaf(length, { op: 'sweep', triangle, conjugate }, v))
    }
    case 'function':
    case 'formula':
      return through(A, input, opaque(A, form, expander))
    case 'inverse': {
      const [parts, needed] = [inverseInParts(A), bySymmetry(A, form)]
      return parts ? inner(parts, needed) : through(A, input, solving(A, needed, expander))
    }
    case 'sum':
      if (isWeightedSum(A) || (awaitsProduct(input) && isPlain(A))) {
        return inner(stored(entriesOf(A)))
      }
      return through(A, input, (v) => {
        const [first, ...others] = A.operands.map((term) => expand(term, form, bare(v), expander))
        const addTerm = (total: Vector, term: Pending): Vector =>
          isNumber(term.factor, -1)
            ? entrywise('subtract', total, unscaled(term))
            : entrywise('add', total, settle(term))
        return others.reduce(addTerm, settle(first))
      })
    case 'composition': {
      const inOrder = form.transposed ? A.operands : A.operands.toReversed()
      return inOrder.reduce((pending, factor) => expand(factor, form, pending, expander), input)
    }
    case 'scaled': {
      const result = inner(A.operand)
      return { ...result, factor: C.mul(conjugate ? C.conj(A.factor) : A.factor, result.factor) }
    }
    case 'transpose':
      return inner(A.operand, { ...form, transposed: !form.transposed })
    case 'adjoint':
      return inner(A.operand, { transposed: !form.transposed, conjugated: !form.conjugated })
    case 'assumed':
      return inner(A.operand, bySymmetry(A, form))
    case 'counted':
      return through(A, input, (v) => {
        const result = settle(expand(A.operand, form, bare(v), expander))
        if (result === v || result.args.length === 0) return result
        return { ...result, counts: [...(result.counts ?? []), A.counter] }
      })
  }
}

/** A v, in terms of leaves alone. */
export const expandApplication = (A: Operator, v: Vector, expander: Expander): Vector =>
  settle(expand(A, { transposed: false, conjugated: false }, bare(v), expander))
