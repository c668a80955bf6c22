/** Methods that take several systems at once. */
import { basis, column } from '../term/basis.js'
import { foldColumns } from '../term/control.js'
import { max, scalar } from '../term/scalar.js'
import type {
  BlockContext,
  BlockForm,
  BlockRecurrence,
  MethodTraits,
  Solver,
} from '../term/solver.js'
import type { Basis, Scalar } from '../term/term.js'
import { norm } from '../term/vector.js'
import { method } from './method.js'
import { traceBlock } from './trace-block.js'

/** Defines a method on the columns of a basis. Given one system, it runs on one column. */
export const blockMethod = <S extends object>(
  name: string,
  traits: MethodTraits,
  varies: BlockForm['varies'],
  recurrence: (context: BlockContext) => BlockRecurrence<S>,
): Solver => {
  const single = method(name, traits, (context) => {
    // Inheriting, and not spreading, leaves M unread for a method that does not take it.
    const inner = recurrence(Object.create(context, { shifts: { value: [] } }) as BlockContext)
    return {
      ...inner,
      init: ({ x, r }) => inner.init({ X: basis(x), R: basis(r) }),
      solution: (state) => column(inner.solution(state), 0),
    }
  })
  const general = recurrence as (context: BlockContext) => BlockRecurrence<unknown>
  const block: BlockForm = { varies, trace: (...system) => traceBlock(general, ...system) }
  return { ...single, method: { ...single.method, block } }
}

export const largestNorm = (V: Basis): Scalar =>
  foldColumns(V, scalar(0), (most, v) => max(most, norm(v)))
