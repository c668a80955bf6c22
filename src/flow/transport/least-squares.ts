/**
 * Carey, Shen and McLay, "Parallel conjugate gradient performance for least-squares finite elements
 * and transport problems", Int. J. Numer. Methods Fluids (1998).
 *
 * Minimising the L² norm of a first-order system's residual gives a symmetric positive definite
 * matrix in spite of convection, and equal-order elements need no inf-sup condition.
 */
import { derivative } from '../../fem/form/calculus.js'
import type { Cell } from '../../fem/form/cell.js'
import { lagged } from '../../fem/form/functions.js'
import type { Expressions, Given, GivenExpressions } from '../../fem/form/given.js'
import { substituting } from '../../fem/form/node.js'
import { inner, mapEntries, plus, times, type Expression } from '../../fem/form/tensor.js'
import { requireFunction } from '../../fem/mesh/arguments.js'
import type { Form } from '../../fem/problem.js'
import type { Elements } from '../../fem/space/space.js'

/** The residuals of a system, as a list. `previous` is the last iterate, for Picard's method. */
export type FirstOrderSystem<E extends Elements, G extends Given = Given> = (
  unknowns: Expressions<E>,
  cell: Cell,
  given: GivenExpressions<G>,
  previous: Expressions<E>,
) => readonly Expression[]

/** A derivative keeps its point as a symbol. With 0 put in, products of test functions vanish. */
const unmarked = substituting((part, recur) =>
  part.op === 'mark' ? recur(part.args[0]) : undefined,
)

const mapFields = <E extends Elements>(
  fields: Expressions<E>,
  f: (value: Expression, name: string) => Expression,
): Expressions<E> =>
  Object.fromEntries(
    Object.entries<Expression>(fields).map(([name, value]) => [name, f(value, name)]),
  ) as Expressions<E>

/**
 * The form ∫ (L v) · (L u − f), which minimises the residuals L u − f. A system that is not linear
 * is linearised first and squared afterwards, so every step is symmetric positive definite.
 */
export const leastSquaresForm = <E extends Elements, G extends Given = Given>(
  system: FirstOrderSystem<E, G>,
): ((...terms: Parameters<Form<E, G>>) => Expression) => {
  requireFunction('leastSquaresForm: the system', system)
  return (unknowns, tests, cell, given) => {
    const previous = mapFields(unknowns, lagged)
    const residualsAt = (fields: Expressions<E>): Expression =>
      system(fields, cell, given, previous)
    const towardsTests = (length: Expression): Expression =>
      residualsAt(mapFields(previous, (value, name) => plus(value, times(length, tests[name]))))
    return inner(mapEntries(derivative(towardsTests, 0), unmarked), residualsAt(unknowns))
  }
}
