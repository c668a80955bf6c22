/** A kernel is a pass over the quadrature points of each of some integrals. */
import { degreeOf } from '../element/elements.js'
import { cellRule, requireRule, sidesRule, type Rule } from '../element/quadrature.js'
import { mappingIn } from '../form/calculus.js'
import { scaledNormal } from '../form/cell.js'
import { listOfNames, type Integral } from '../form/integral.js'
import { mul, type Scalar } from '../form/node.js'
import { magnitude } from '../form/tensor.js'
import { referenceCells } from '../mesh/cells.js'
import { boundaryNamed, cellsIn, firstCells, regionNamed, type Mesh } from '../mesh/mesh.js'
import type { Lowering, Site } from './lower.js'
import { Printer } from './printer.js'
import type { Lender } from './program.js'

/** Which groups of points a pass visits: the same in every cell, or cell by cell. */
export interface Mask {
  readonly address: number
  readonly bits: number | Uint8Array
}

export interface Kernel {
  readonly lowering: Lowering
  readonly masks: readonly Mask[]
  /** The address of what it computes for a cell. */
  readonly outputs: number
  readonly lend: Lender
}

/** Where a pass evaluates, and in which cells. */
export interface Visit {
  readonly site: Site
  readonly groups: number
  readonly bits: Mask['bits']
}

const bitsOf = (mesh: Mesh, block: number, integral: Integral, groups: number): Mask['bits'] => {
  if (integral.names === undefined) return (1 << groups) - 1
  const bits = new Uint8Array(cellsIn(mesh.blocks[block]))
  const first = firstCells(mesh)[block]
  // Cells of other blocks fall outside the array, where a write does nothing.
  for (const name of listOfNames(integral.names)) {
    if (integral.domain === 'cells') regionNamed(mesh, name).forEach((c) => (bits[c - first] = 1))
    else {
      const { cells, sides } = boundaryNamed(mesh, name)
      cells.forEach((cell, k) => (bits[cell - first] |= 1 << sides[k]))
    }
  }
  return bits
}

/** The points of an integral, and its integrand times their weights in the real cell. */
export const quadratureOf = (
  lowering: Lowering,
  integral: Integral,
  extraDegree = 0,
): Visit & { readonly weighted: Scalar } => {
  const { mesh, numbering } = lowering.spaces.unknown
  const { kind, curved } = mesh.blocks[lowering.block]
  const shapes = numbering.fields.flatMap(({ element }) => element.shapes(kind))
  const highest = Math.max(curved ? 2 : 1, ...shapes.map((shape) => degreeOf(kind, shape)))
  const degree = integral.degree ?? 2 * highest + extraDegree
  if (integral.rule) requireRule(integral.rule, mesh.dimension)
  const isInside = integral.domain === 'cells'
  const site: Rule = isInside ? (integral.rule ?? cellRule(kind, degree)) : sidesRule(kind, degree)
  const groups = isInside ? 1 : referenceCells[kind].sides.length
  const measure = isInside
    ? mappingIn(mesh.dimension).determinant
    : (magnitude(scaledNormal(mesh.dimension)) as Scalar)
  return {
    site,
    groups,
    bits: bitsOf(mesh, lowering.block, integral, groups),
    weighted: mul(mul(lowering.column(site.weights), measure), integral.integrand),
  }
}

/** A kernel with `count` outputs, which `print` fills at the points of each visit. */
export const kernelOf = <V extends Visit>(
  lowering: Lowering,
  visits: readonly V[],
  count: number,
  print: (visit: V, printer: Printer, outputs: number) => void,
): Kernel => {
  const { program } = lowering
  const outputs = program.allocate(count)
  const masks = visits.map((visit): Mask => {
    const { site, groups, bits } = visit
    const [mask, points] = [program.allocate(1), site.points.length / groups]
    const printer = new Printer(program, groups === 1 ? points : undefined)
    print(visit, printer, outputs)
    program.passes.push({
      perCell: printer.perCell,
      perPoint: printer.perPoint,
      groups,
      points,
      mask,
    })
    return { address: mask, bits }
  })
  return { lowering, masks, outputs, lend: program.finish(outputs, count) }
}
