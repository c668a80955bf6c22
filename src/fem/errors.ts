/** How far a field is from an exact one, and how fast that distance falls. */
import { grad } from './form/calculus.js'
import type { Cell, Coefficient } from './form/cell.js'
import { pointwise } from './form/functions.js'
import { onCells, type Quadrature } from './form/integral.js'
import { flatten, inner, minus, type Expression } from './form/tensor.js'
import { integrate } from './measure.js'
import { isList, requireKeys, requirePositive, requireThat } from './mesh/arguments.js'
import type { Point } from './mesh/cells.js'
import { dataAt, requireFields, type Fields } from './space/fields.js'
import { fieldNamed, type Elements, type FieldInfo } from './space/space.js'

/** A constant, a plain function of place and time, or an expression in the cell's `x` and `time`. */
export type Exact =
  Coefficient<number | Point> | { readonly expression: (cell: Cell) => Expression }

/** How an error is measured. */
export interface ErrorSettings extends Quadrature {
  readonly time?: number | undefined
  /** Takes the error's mean away, for a field such as a pressure that has no fixed level. */
  readonly withoutMean?: boolean | undefined
}

/** ‖e‖ and ‖∇e‖, each in L². The second is summed cell by cell. */
export interface ErrorNorms {
  readonly l2: number
  readonly h1: number
}

/** In reference coordinates: short enough to stay in the cell, and so on one side of any kink. */
const STEP = 1 / 1024
/** Fourth-order central differences: the multiple of the step, and its weight. */
const STENCIL = [-2, -1, 1, 2].map((k) => [k, (Math.abs(k) === 1 ? 8 * k : -k / 2) / 12])

type Sampler = (x: Point, time: number) => Point

const differenced = (cell: Cell, valueAt: Sampler, components: number): readonly Expression[] => {
  const { dimension } = cell
  const inputs = [cell.x, cell.time, cell.inverseJacobian]
  return pointwise(inputs, components * dimension, (input, output) => {
    const x = Array.from({ length: dimension }, (_, axis) => input[axis])
    for (let axis = 0; axis < dimension; axis++) {
      const slopes = x.map((_, k) => Math.abs(input[(k + 1) * dimension + 1 + axis]))
      const step = STEP / Math.max(...slopes)
      const samples = STENCIL.map(([k]) =>
        valueAt(x.with(axis, x[axis] + k * step), input[dimension]),
      )
      for (let part = 0; part < components; part++) {
        const sum = STENCIL.reduce((total, [, weight], k) => total + weight * samples[k][part], 0)
        output[part * dimension + axis] = sum / step
      }
    }
  })
}

/** The components of the exact field, and those of its gradient. */
const exactIn = (
  cell: Cell,
  field: FieldInfo,
  exact: Exact,
): Record<keyof ErrorNorms, Expression> => {
  const { name, components } = field
  if (typeof exact === 'object' && exact !== null && 'expression' in exact) {
    const value = flatten(exact.expression(cell))
    const what = `errorNorms: the number of components for ${JSON.stringify(name)}`
    requireThat(value.length === components, what, String(components), value.length)
    return {
      l2: value,
      h1: value.flatMap((part) => cell.x.map((_, k) => flatten(grad(part))[k] ?? 0)),
    }
  }
  const valueAt: Sampler = (x, time) => dataAt(field, exact, x, time) as Point
  return { l2: cell.vector(valueAt, components), h1: differenced(cell, valueAt, components) }
}

/** The L² norm and the H¹ seminorm of the difference between one field and its exact value. */
export const errorNorms = <E extends Elements>(
  fields: Fields<E>,
  name: keyof E & string,
  exact: Exact,
  settings: ErrorSettings = {},
): ErrorNorms => {
  requireFields(fields)
  requireKeys('errorNorms', settings, ['time', 'degree', 'withoutMean'])
  const { time = 0, withoutMean = false, ...quadrature } = settings
  const field = fieldNamed(fields.space, name)
  const integral = (norm: keyof ErrorNorms, of: (error: Expression) => Expression): number =>
    integrate(
      fields,
      (all, cell) => {
        const own = flatten(norm === 'l2' ? all[name] : grad(all[name]))
        return onCells(of(minus(own, exactIn(cell, field, exact)[norm])), quadrature)
      },
      { time },
    )
  const means = Array.from({ length: withoutMean ? field.components : 0 }, (_, k) => {
    return integral('l2', (error) => flatten(error)[k]) / integral('l2', () => 1)
  })
  const square = (error: Expression): Expression => inner(error, error)
  return {
    l2: Math.sqrt(integral('l2', (error) => square(withoutMean ? minus(error, means) : error))),
    h1: Math.sqrt(integral('h1', square)),
  }
}

/** The order p in error ∝ sizeᵖ, between each mesh and the next. */
export const convergenceRates = (sizes: ArrayLike<number>, errors: ArrayLike<number>): number[] => {
  const name = 'convergenceRates'
  requireThat(isList(sizes) && sizes.length > 1, `${name}: sizes`, 'a list of two or more', sizes)
  const areMatched = isList(errors) && errors.length === sizes.length
  requireThat(areMatched, `${name}: errors`, `a list of ${sizes.length}`, errors)
  for (let k = 0; k < sizes.length; k++) {
    requirePositive(`${name}: sizes[${k}]`, sizes[k])
    requirePositive(`${name}: errors[${k}]`, errors[k])
    requireThat(
      sizes[k] !== sizes[k - 1],
      `${name}: sizes[${k}]`,
      'unlike the one before',
      sizes[k],
    )
  }
  return Array.from(
    { length: sizes.length - 1 },
    (_, k) => Math.log(errors[k] / errors[k + 1]) / Math.log(sizes[k] / sizes[k + 1]),
  )
}
