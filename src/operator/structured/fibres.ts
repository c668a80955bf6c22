/** I ⊗ A ⊗ I for an A that can take only one fibre, or line along its axis, at a time. */
import { zeroPlanes } from '../../dense/planes.js'
import { adjoint, compose, transpose } from '../algebra.js'
import { add, apply } from '../arithmetic.js'
import { formula } from '../functions.js'
import { stored } from '../leaves.js'
import { selectionMatrix } from './entries.js'
import { traitsOf } from '../traits.js'
import { repeatWhile } from '../../term/control.js'
import { publicNumbers } from '../../term/numbers.js'
import type { FunctionOperator, Kernel, Operator, Shape } from '../../term/operator.js'
import { less, mul, scalar } from '../../term/scalar.js'
import { vectorNode, type Axis, type Vector } from '../../term/term.js'
import { embed, entries } from '../../term/vector.js'

type Values = ReturnType<typeof publicNumbers>

/** Brings the entries of each fibre of this length together. */
const gathering = (length: number, { outer, inner }: Axis): Operator => {
  const order = Int32Array.from({ length: outer * length * inner }, (_, at) => {
    const [fibre, j] = [Math.floor(at / length), at % length]
    return (Math.floor(fibre / inner) * length + j) * inner + (fibre % inner)
  })
  return stored(selectionMatrix(order, order.length))
}

const planesIn = (values: Values): Float64Array[] =>
  values instanceof Float64Array ? [values] : [values.re, values.im]

const repeatedFunction = (A: FunctionOperator, count: number): Operator => {
  const repeated = (f: Kernel<Values>, shape: Shape): Kernel<Values> => {
    const [rows, columns] = shape
    return (x, y) => {
      const [into, from] = shape.map((n) => publicNumbers(zeroPlanes(n, A.field === 'complex')))
      for (let k = 0; k < count; k++) {
        planesIn(x).forEach((plane, p) => {
          planesIn(from)[p].set(plane.subarray(k * columns, (k + 1) * columns))
          planesIn(into)[p].fill(0)
        })
        f(from, into)
        planesIn(y).forEach((plane, p) => plane.set(planesIn(into)[p], k * rows))
      }
    }
  }
  const [rows, columns] = A.shape
  return {
    ...A,
    shape: [count * rows, count * columns],
    apply: repeated(A.apply as Kernel<Values>, A.shape),
    adjoint: A.adjoint && repeated(A.adjoint as Kernel<Values>, [columns, rows]),
  }
}

/** A loop in the language. It serves any operator, at the price of a pass over y for each fibre. */
const repeatedByLoop = (A: Operator, count: number): Operator => {
  const loop = (B: Operator) => (x: Vector) => {
    const [rows, columns] = B.shape
    const zeros = (length: number): Vector => vectorNode({ ...x.space, length }, { op: 'zero' })
    return repeatWhile(
      { k: scalar(0), y: zeros(count * rows) },
      ({ k }) => less(k, count),
      ({ k, y }) => {
        const next = add(k, 1)
        const fibre = embed(zeros(columns), entries(x, mul(k, columns), mul(next, columns)))
        return { k: next, y: add(y, embed(y, entries(apply(B, fibre), 0, rows), mul(k, rows))) }
      },
    ).y
  }
  return formula({
    shape: [count * A.shape[0], count * A.shape[1]],
    field: A.field,
    apply: loop(A),
    adjoint: loop(adjoint(A)),
    linear: traitsOf(A).linear,
  })
}

/** A function of one argument returns its product, which only the driver knows how to check. */
const writesInPlace = (A: Operator): A is FunctionOperator =>
  A._tag === 'function' && [A.apply, A.adjoint].every((f) => !f || f.length >= 2)

export const fibreByFibre = (A: Operator, axis: Axis): Operator => {
  const count = axis.outer * axis.inner
  const repeated = writesInPlace(A) ? repeatedFunction(A, count) : repeatedByLoop(A, count)
  if (axis.inner === 1) return repeated
  return compose(transpose(gathering(A.shape[0], axis)), repeated, gathering(A.shape[1], axis))
}
