/** Traces a block method against several systems at once. */
import type { Complex } from '../dense/complex.js'
import { counted } from '../operator/algebra.js'
import { add, apply, div, scale, sub } from '../operator/arithmetic.js'
import { identity } from '../operator/leaves.js'
import { column } from '../term/basis.js'
import { foldColumns, mapColumns } from '../term/control.js'
import type { Operator } from '../term/operator.js'
import type { Routine, TraceEnvironment } from '../term/program.js'
import { max, scalar } from '../term/scalar.js'
import type { BlockContext, BlockRecurrence, Solver } from '../term/solver.js'
import type { Basis, Precision, Term } from '../term/term.js'
import { convert, norm, zeroLike } from '../term/vector.js'
import { block, type Iteration, type Write } from './blocks.js'
import { numberAt } from './lookup.js'
import { basisCell, prepareTrace } from './trace.js'

/** No column of b is zero, and `residualNorm` is the worst relative one. */
export const traceBlock = (
  recurrence: (context: BlockContext) => BlockRecurrence<unknown>,
  solver: Solver,
  operator: Operator,
  shifts: readonly Complex[],
  environment: TraceEnvironment,
): Routine => {
  const { A, M, working, cells, context, assemble } = prepareTrace(
    solver,
    operator,
    'double',
    environment,
    basisCell,
  )
  const { b, x, r } = cells
  const inverse = M ? counted('preconditionings', M.inverse) : identity(A.shape[1])
  const { init, step, residualNorm, solution } = recurrence({ ...context, M: inverse, shifts })
  const inPrecision = (precision: Precision, V: Basis): Basis =>
    V.space.precision === precision ? V : mapColumns(V, (v) => convert(precision, v))
  const residualsOf = (X: Basis): Basis =>
    mapColumns(X, (v, j) => {
      const product = apply(A, v)
      return sub(
        column(b, j),
        shifts.length > 0 ? add(product, scale(numberAt(shifts, j), v)) : product,
      )
    })
  const startAt = (X: Basis, R = residualsOf(X)) =>
    init({ X: inPrecision(working, X), R: inPrecision(working, R) })
  const widen = (X: Term): Basis => inPrecision('double', X as Basis)
  const worstOverB = (V: Basis): Term =>
    foldColumns(V, scalar(0), (worst, v, j) => max(worst, div(norm(v), norm(column(b, j)))))
  const measured = (X: Basis, R: Basis): Write[] => [
    [x, X],
    [r, R],
    [cells.residualNorm, worstOverB(R)],
  ]
  const iteration: Iteration = {
    initial: startAt(x, r),
    step: [step],
    restart: (state) => startAt(widen(solution(state))),
    solution,
    widen,
    estimates: (state) => [[cells.estimate, scalar(residualNorm(state))]],
    subspace: undefined,
  }
  return assemble(iteration, {
    fromZero: block('start from zero', measured(mapColumns(b, zeroLike), b)),
    measure: block('true residual', [
      ...measured(x, residualsOf(x)),
      [cells.iterateNorm, worstOverB(x)],
    ]),
    gauges: [],
    leastSquares: undefined,
  })
}
