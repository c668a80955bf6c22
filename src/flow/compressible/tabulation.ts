/** Quantities of a flow kept cell by cell, so that they can outlive the state that they came from. */
import { invertDefinite } from '../../dense/symmetric.js'
import { discontinuous, P0, P1, type Element } from '../../fem/element/elements.js'
import { productAt } from '../../fem/element/factors.js'
import { cellRule } from '../../fem/element/quadrature.js'
import { mappingIn } from '../../fem/form/calculus.js'
import type { Cell } from '../../fem/form/cell.js'
import { onCells } from '../../fem/form/integral.js'
import { flatten, inner, over, type Expression } from '../../fem/form/tensor.js'
import type { CellKind } from '../../fem/mesh/cells.js'
import { cellsIn } from '../../fem/mesh/mesh.js'
import { weakProblem } from '../../fem/problem.js'
import { interpolate, type Fields } from '../../fem/space/fields.js'
import { space, vectorOf, type VectorElement } from '../../fem/space/space.js'
import type { Stage } from '../../nonlinear/problem.js'
import { DEGREE } from './form.js'

export type Table = Fields<{ entries: VectorElement }>
export type FlowFields = Fields<{ Y: VectorElement }>

/** The value at the centre, the mean over the cell, or the value at each point of the form's rule. */
export type Resolution = 'centre' | 'mean' | 'points'

const inverseMass = (element: Element, kind: CellKind): Float64Array => {
  const { points, weights } = cellRule(kind, DEGREE)
  const orders = points[0].map(() => 0)
  const values = element
    .shapes(kind)
    .map(({ factors }) => points.map((point) => productAt(factors, point, orders)))
  const mass = Float64Array.from(
    values.flatMap((a) =>
      values.map((b) => weights.reduce((sum, w, q) => sum + w * a[q] * b[q], 0)),
    ),
  )
  invertDefinite(values.length, mass)
  return mass
}

export interface Tabulation {
  readonly zero: Table
  readonly of: (fields: FlowFields, rate?: FlowFields, stage?: Stage) => Table
}

/** It projects in the reference cell, which keeps the values at the rule's points exactly. */
export const tabulation = (
  like: FlowFields,
  resolution: Resolution,
  count: number,
  quantity: (cell: Cell, Y: Expression, rate: Expression) => Expression,
): Tabulation => {
  const { mesh } = like.space
  const element = resolution === 'points' ? discontinuous(P1) : P0
  const zero = interpolate(space(mesh, { entries: vectorOf(element, count) }))
  const moments = weakProblem(zero.space, {
    given: { now: like, rate: like },
    form: (_, { entries }, cell, { now, rate }) => {
      const integrand = inner(entries, flatten(quantity(cell, now.Y, rate.Y)))
      const degree = resolution === 'centre' ? 1 : DEGREE
      return onCells(over(integrand, mappingIn(cell.dimension).determinant), { degree })
    },
  })
  const masses = mesh.blocks.map(({ kind }) => inverseMass(element, kind))
  const rest = { space: like.space, values: new Float64Array(like.space.size) }
  return {
    zero,
    of: (now, rate = rest, stage) => {
      const problem = moments.given({ now, rate })
      const timed = stage ? problem.at({ ...stage, offset: zero.values }) : problem
      const [loads, values] = [timed.residual(zero.values), new Float64Array(zero.space.size)]
      let first = 0
      masses.forEach((mass, block) => {
        const shapes = Math.sqrt(mass.length) | 0
        for (let cell = cellsIn(mesh.blocks[block]); cell > 0; cell--, first += shapes * count) {
          for (let a = 0; a < shapes; a++) {
            for (let b = 0; b < shapes; b++) {
              for (let k = first; k < first + count; k++) {
                values[k + a * count] += mass[a * shapes + b] * loads[k + b * count]
              }
            }
          }
        }
      })
      return { space: zero.space, values }
    },
  }
}
