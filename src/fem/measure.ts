/** Numbers from fields: integrals, and values at the nodes. */
import { kernelOf, quadratureOf } from './assembly/kernel.js'
import { Lowering } from './assembly/lower.js'
import { sweep, type Bindings } from './assembly/sweep.js'
import { P1, P2 } from './element/elements.js'
import { cellOf, type Cell } from './form/cell.js'
import { expressionsOf, givenData, givenExpressions } from './form/given.js'
import type { Expressions, Given, GivenExpressions } from './form/given.js'
import { listOfIntegrals, type Integrals } from './form/integral.js'
import { flatten, isList, type Expression } from './form/tensor.js'
import { requireFunction, requireKeys } from './mesh/arguments.js'
import { referenceCells, type Point } from './mesh/cells.js'
import { vertexCount } from './mesh/mesh.js'
import { refinement } from './mesh/refine.js'
import type { Snapshot } from './output/snapshot.js'
import { requireFields, type Fields } from './space/fields.js'
import type { Elements } from './space/space.js'

/** A quantity made of fields. It is traced, as a form is. */
export type Quantity<E extends Elements, G extends Given, Value> = (
  fields: Expressions<E>,
  cell: Cell,
  given: GivenExpressions<G>,
) => Value

/** What else a quantity may read. */
export interface MeasureOptions<G extends Given> {
  readonly given?: G
  readonly time?: number
}

/** Errors are often smallest at the points of a low rule, so integrals use a higher one than forms. */
const EXTRA_DEGREE = 2

const traced = <E extends Elements, G extends Given, Value>(
  name: string,
  fields: Fields<E>,
  quantity: Quantity<E, G, Value>,
  options: MeasureOptions<G>,
): { bindings: Bindings; blocks: { lowering: Lowering; value: Value }[] } => {
  const [unknown, { space }] = [requireFields(fields), fields]
  requireFunction(`${name}: the quantity`, quantity)
  requireKeys(name, options, ['given', 'time'])
  const { given = {} as G, time = 0 } = options
  const data = givenData(given, space)
  const parameters = new Map(data.parameters).set('time', time).set('step', Infinity)
  const own = expressionsOf(space, (field) => ({ role: 'unknown', field }))
  return {
    bindings: { unknown, given: data.values, parameters },
    blocks: space.mesh.blocks.map(({ kind }, block) => ({
      lowering: new Lowering({ unknown: space, given: data.spaces }, block),
      value: quantity(own, cellOf(kind), givenExpressions(given)),
    })),
  }
}

/** The integral of a quantity over the cells, or a sum of integrals such as `onBoundary` gives. */
export const integrate = <E extends Elements, G extends Given = Record<never, never>>(
  fields: Fields<E>,
  quantity: Quantity<E, G, Integrals>,
  options: MeasureOptions<G> = {},
): number => {
  const { bindings, blocks } = traced('integrate', fields, quantity, options)
  let sum = 0
  for (const { lowering, value } of blocks) {
    const visits = listOfIntegrals(value).map((term) => quadratureOf(lowering, term, EXTRA_DEGREE))
    const kernel = kernelOf(lowering, visits, 1, ({ site, weighted }, printer, outputs) =>
      printer.accumulate(outputs, lowering.at(site)(weighted)),
    )
    sweep(kernel, bindings, (_, results) => (sum += results[0]))
  }
  return sum
}

/**
 * The fields, or named quantities made of them, at every node. With quadratic elements those are
 * the vertices of the refined mesh. What jumps between cells is averaged.
 */
export const sample = <E extends Elements, G extends Given = Record<never, never>>(
  fields: Fields<E>,
  quantities: Quantity<E, G, Readonly<Record<string, Expression>>> = (all) => all,
  options: MeasureOptions<G> = {},
): Snapshot => {
  const { bindings, blocks } = traced('sample', fields, quantities, options)
  const { mesh: coarse, numbering } = fields.space
  const isQuadratic = coarse.blocks.some(({ kind }) => {
    const { corners } = referenceCells[kind]
    const shapes = numbering.fields.map(({ element }) => element.shapes(kind))
    return shapes.some((list) => list.filter(({ point }) => point).length > corners.length)
  })
  const { mesh, nodes } = isQuadratic
    ? refinement(coarse)
    : { mesh: coarse, nodes: coarse.blocks.map(({ vertices }) => vertices) }
  const entriesOf = (value: object): Expression[] => Object.values(value)
  const columns = flatten(entriesOf(blocks[0].value)).map(() => new Float64Array(vertexCount(mesh)))
  const visits = new Int32Array(vertexCount(mesh))

  blocks.forEach(({ lowering, value }, block) => {
    const shapes = (isQuadratic ? P2 : P1).shapes(coarse.blocks[block].kind)
    const site = { points: shapes.map(({ point }) => point as Point) }
    const [lower, width] = [lowering.at(site), columns.length]
    const all = [{ site, groups: 1, bits: 1 }]
    const kernel = kernelOf(lowering, all, shapes.length * width, (_, printer, outputs) =>
      flatten(entriesOf(value)).forEach((entry, k) =>
        printer.emit(`m[${outputs + k}+q*${width}]=${printer.code(lower(entry))}`),
      ),
    )
    sweep(kernel, bindings, (cell, results) => {
      for (let a = 0; a < shapes.length; a++) {
        const vertex = nodes[block][cell * shapes.length + a]
        const count = ++visits[vertex]
        for (let k = 0; k < width; k++) {
          columns[k][vertex] += (results[a * width + k] - columns[k][vertex]) / count
        }
      }
    })
  })
  const named = Object.entries(blocks[0].value).map(([name, value]) => {
    const own = columns.splice(0, flatten(value).length)
    return [name, isList(value) ? own : own[0]] as const
  })
  return { mesh, fields: Object.fromEntries(named) }
}
