/** What the driver recomputes from x and b − A x, for goals other than the residual's norm. */
import type { Planes } from '../dense/planes.js'
import { adjoint } from '../operator/algebra.js'
import { add, apply, div, scale, sub } from '../operator/arithmetic.js'
import { invalidInput } from '../term/fault.js'
import type { Operator } from '../term/operator.js'
import type { Gauge, LeastSquaresCells } from '../term/program.js'
import { less, mul, select, sqrt } from '../term/scalar.js'
import type { Approximation, Goal, Measure } from '../term/solver.js'
import { variable, type Scalar, type Vector } from '../term/term.js'
import { convert, dataVector, norm } from '../term/vector.js'
import type { Write } from './blocks.js'

export const scalarCell = (name: string): Scalar => variable(name, { sort: 'scalar' }) as Scalar

export interface Gauging {
  readonly gauges: Gauge[]
  readonly leastSquares: LeastSquaresCells | undefined
  readonly writes: (x: Vector, r: Vector) => Write[]
  /** What is computed once, from b. */
  readonly firstWrites: (b: Vector) => Write[]
}

export interface Gauged {
  readonly A: Operator
  readonly M: Approximation | undefined
  readonly unit: Scalar
  readonly damping: number
  /** Absent unless the least-squares test applies. */
  readonly leastSquares: { readonly isEstimated: boolean } | undefined
}

export const distanceFrom =
  (solution: Planes): Measure =>
  ({ unit }) =>
  (x) =>
    norm(sub(x, scale(unit, convert(x.space.precision, dataVector(solution)))))

export const preconditionedNorm =
  (part: 'left' | 'full'): Measure =>
  ({ M }) => {
    if (!M) return (_, r) => norm(r)
    const left = part === 'left' ? M.split?.().left : M.inverse
    if (!left)
      throw invalidInput('the criterion asks for a left factor, and the preconditioner has none')
    return (_, r) => norm(apply(left, r))
  }

const hypotenuse = (a: Scalar, b: Scalar | number): Scalar => sqrt(add(mul(a, a), mul(b, b)))

export const gaugesFor = (goals: readonly Goal[], system: Gauged): Gauging => {
  const { A, damping } = system
  const measures = goals.flatMap((goal) =>
    'gauge' in goal ? [{ goal, cell: scalarCell(goal._tag), measure: goal.gauge(system) }] : [],
  )
  const leastSquares = system.leastSquares && {
    gradient: scalarCell('gradient'),
    estimate: system.leastSquares.isEstimated ? scalarCell('gradientEstimate') : undefined,
    misfit: scalarCell('misfit'),
    operatorNorm: scalarCell('operatorNorm'),
  }
  const leastSquaresWrites = (x: Vector, r: Vector, cells: LeastSquaresCells): Write[] => {
    const descent = apply(adjoint(A), r)
    if (damping === 0)
      return [
        [cells.gradient, norm(descent)],
        [cells.misfit, norm(r)],
      ]
    return [
      [cells.gradient, norm(sub(descent, scale(damping * damping, x)))],
      [cells.misfit, hypotenuse(norm(r), mul(damping, norm(x)))],
    ]
  }
  return {
    gauges: measures.map(({ goal, cell }) => ({ goal, cell })),
    leastSquares,
    writes: (x, r) => [
      ...measures.map(({ cell, measure }): Write => [cell, measure(x, r)]),
      ...(leastSquares ? leastSquaresWrites(x, r, leastSquares) : []),
    ],
    firstWrites: (b) => {
      if (!leastSquares) return []
      const g = apply(adjoint(A), b)
      const gain = select(less(0, norm(g)), div(norm(apply(A, g)), norm(g)), 0)
      return [[leastSquares.operatorNorm, hypotenuse(gain, damping)]]
    },
  }
}
