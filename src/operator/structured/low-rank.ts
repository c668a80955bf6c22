/** Sums of outer products. */
import { conjugatePlanes, type Planes } from '../../dense/planes.js'
import { multiplyMatrices } from '../../sparse/arithmetic.js'
import { transposeMatrix } from '../../sparse/build.js'
import type { SparseMatrix } from '../../sparse/matrix.js'
import { basis, combine, project } from '../../term/basis.js'
import type { Form, Operator, OperatorOf, Structure } from '../../term/operator.js'
import type { Basis, Vector } from '../../term/term.js'
import { dataVector } from '../../term/vector.js'
import { compose } from '../algebra.js'
import { conjugateOf } from '../forms.js'
import { fieldOfValues, stored } from '../leaves.js'
import { blankMatrix } from './entries.js'

const isNonzeroAt = ({ re, im }: Planes, i: number): boolean => re[i] !== 0 || Boolean(im?.[i])

const nonzeroCount = (vector: Planes): number =>
  vector.re.reduce((count, _, i) => count + Number(isNonzeroAt(vector, i)), 0)

const matrixOfRows = (vectors: readonly Planes[]): SparseMatrix => {
  const count = vectors.reduce((total, vector) => total + nonzeroCount(vector), 0)
  const isComplex = vectors.some((vector) => vector.im)
  const matrix = blankMatrix(vectors.length, vectors[0].re.length, count, isComplex)
  let at = 0
  vectors.forEach((vector, i) => {
    for (let j = 0; j < matrix.columns; j++) {
      if (!isNonzeroAt(vector, j)) continue
      if (matrix.im && vector.im) matrix.im[at] = vector.im[j]
      matrix.re[at] = vector.re[j]
      matrix.indices[at++] = j
    }
    matrix.indptr[i + 1] = at
  })
  return matrix
}

/** U and Vᴴ. */
const factorsOf = (A: OperatorOf<'lowRank'>): [SparseMatrix, SparseMatrix] => [
  transposeMatrix(matrixOfRows(A.left)),
  matrixOfRows(A.right.map(conjugatePlanes)),
]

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

const structure: Structure<OperatorOf<'lowRank'>> = {
  traits: ({ left, right }) => ({ semidefinite: left === right }),
  expectedEntries: ({ left, right }) =>
    left.reduce((total, u, k) => total + nonzeroCount(u) * nonzeroCount(right[k]), 0),
  entries: (A) => multiplyMatrices(...factorsOf(A)),
  simplified: (A) => compose(...factorsOf(A).map(stored)),
  product: (A, form) => (v) => outerProducts(A, form, v),
}

/** Σ leftₖ rightₖᴴ, over one pair or more. */
export const lowRank = (left: readonly Planes[], right: readonly Planes[]): Operator => ({
  _tag: 'lowRank',
  shape: [left[0].re.length, right[0].re.length],
  field: fieldOfValues(...left, ...right),
  left,
  right,
  structure,
})
