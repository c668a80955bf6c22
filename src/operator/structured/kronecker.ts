import type { SparseMatrix } from '../../sparse/matrix.js'
import { memoise } from '../../sparse/memo.js'
import type { Operator, OperatorOf, Structure } from '../../term/operator.js'
import { vectorNode, type Axis, type Field } from '../../term/term.js'
import { describeShape, fieldOf, fromValid, isSquare, sum } from '../algebra.js'
import { entriesOf } from '../assemble.js'
import { acceptShape, checked } from '../checks.js'
import { inForm } from '../forms.js'
import { identity, invalidOperator } from '../leaves.js'
import { commonTo } from '../traits.js'
import { axisAmong, productOf } from './axes.js'
import { kroneckerMatrix } from './entries.js'
import { inverseInParts } from './inverse-in-parts.js'
import { factorByFactor } from './lifting.js'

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

const structure: Structure<OperatorOf<'kronecker'>> = {
  traits: ({ operands }) => commonTo(operands),
  expectedEntries: (_, counts) => productOf(counts),
  entries: ({ operands }) => operands.map(entriesOf).reduce(kroneckerMatrix),
  simplified: memoise(({ operands }) => factorByFactor(operands, alongAxis)),
  product: (A, form) => {
    const factor = matrixOnAxis(A)
    if (!factor) return undefined
    const product = inForm(factor, form)
    const [axis, length] = [axesOf(A)(product.matrix), A.shape[form.transposed ? 1 : 0]]
    return (v) => vectorNode({ ...v.space, length }, { op: 'product', ...product, axis }, v)
  },
  inverseInParts: (A, solver) => inverseInParts(A, solver, kronecker),
}

/** A ⊗ B ⊗ …, in which the last factor's index runs fastest. It is applied a factor at a time. */
export const kronecker = <F extends Field>(...factors: Operator<F>[]): Operator<F> =>
  fromValid('kronecker', factors, () =>
    checked('kronecker', () => {
      const operands = factors.flatMap((A: Operator) => (A._tag === 'kronecker' ? A.operands : A))
      const extent = (axis: number): number => productOf(operands.map(({ shape }) => shape[axis]))
      const shape = acceptShape([extent(0), extent(1)])
      return { _tag: 'kronecker', shape, field: fieldOf(operands), operands, structure }
    }),
  )

/** I ⊗ A ⊗ I. */
const alongAxis = (A: Operator, { outer, inner }: Axis): Operator =>
  kronecker(identity(outer), A, identity(inner))

/** A ⊗ I + I ⊗ B, and likewise for more terms: each square operator acts along its own axis. */
export const kroneckerSum = <F extends Field>(...terms: Operator<F>[]): Operator<F> =>
  fromValid('kroneckerSum', terms, () => {
    const odd = terms.find((A) => !isSquare(A))
    if (odd) return invalidOperator(`kroneckerSum needs square terms, not ${describeShape(odd)}`)
    const sizes = terms.map(({ shape }) => shape[0])
    return sum(...terms.map((A, k) => alongAxis(A, axisAmong(sizes, k))))
  })
