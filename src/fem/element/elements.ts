/** Elements are families: each has shape functions on every kind of cell, so meshes may mix kinds. */
import { centreOf, meanPoint, quadraticNodes, referenceCells } from '../mesh/cells.js'
import type { CellKind, Point } from '../mesh/cells.js'
import type { Affine } from './factors.js'

export interface Shape {
  readonly factors: readonly Affine[]
  /** Its place in `quadraticNodes`, where neighbouring cells share it; absent if it is the cell's own. */
  readonly node?: number | undefined
  /** Where it is 1 and the element's other shapes vanish; absent for a bubble. */
  readonly point?: Point | undefined
}

/** A scalar finite element. */
export interface Element {
  readonly shapes: (kind: CellKind) => readonly Shape[]
}

const affine = (dimension: number, constant: number, axis: number, slope: number): Affine => [
  constant,
  ...Array.from({ length: dimension }, (_, k) => (k === axis ? slope : 0)),
]

const barycentric = (dimension: number, corner: number): Affine =>
  corner === 0 ? [1, ...new Array<number>(dimension).fill(-1)] : affine(dimension, 0, corner - 1, 1)

/** a λ + b. */
const stretched = (lambda: Affine, a: number, b: number): Affine =>
  lambda.map((c, k) => a * c + (k === 0 ? b : 0))

const simplexFactors = (dimension: number, degree: number, between: Point): Affine[] => {
  const [first, second] = between.map((corner) => barycentric(dimension, corner))
  if (degree === 1) return [first]
  return second ? [stretched(first, 4, 0), second] : [first, stretched(first, 2, -1)]
}

const boxFactors = (degree: number, point: Point): Affine[] =>
  point.flatMap((x, axis) =>
    (degree === 1 ? [-1, 1] : [-1, 0, 1])
      .filter((root) => root !== x)
      .map((root) => affine(point.length, -root / (x - root), axis, 1 / (x - root))),
  )

const lagrange = (degree: 1 | 2): Element => ({
  shapes: (kind) => {
    const { corners, dimension, isSimplex } = referenceCells[kind]
    const nodes = quadraticNodes(kind).slice(0, degree === 1 ? corners.length : undefined)
    return nodes.map((between, node) => {
      const point = meanPoint(between.map((corner) => corners[corner]))
      return {
        factors: isSimplex ? simplexFactors(dimension, degree, between) : boxFactors(degree, point),
        node: between.length === corners.length ? undefined : node,
        point,
      }
    })
  },
})

/** One constant on each cell. */
export const P0: Element = { shapes: (kind) => [{ factors: [], point: centreOf(kind) }] }

/** Continuous and linear; on quadrilaterals and hexahedra, linear along each axis. */
export const P1: Element = lagrange(1)

/** Continuous and quadratic; on quadrilaterals and hexahedra, quadratic along each axis. */
export const P2: Element = lagrange(2)

/** `P1`, by the name that it has on quadrilaterals and hexahedra. */
export const Q1: Element = P1

/** `P2`, by the name that it has on quadrilaterals and hexahedra. */
export const Q2: Element = P2

/** One function on each cell, which is 1 at its centre and vanishes on its sides. */
export const bubble: Element = {
  shapes: (kind) => {
    const { corners, dimension, isSimplex } = referenceCells[kind]
    const factors = isSimplex
      ? corners.map((_, corner) => stretched(barycentric(dimension, corner), dimension + 1, 0))
      : boxFactors(2, centreOf(kind))
    return [{ factors }]
  },
}

/** `P1` and a bubble: the velocity of the MINI element. */
export const P1Bubble: Element = { shapes: (kind) => [...P1.shapes(kind), ...bubble.shapes(kind)] }

/** The same shape functions, with no continuity between cells. */
export const discontinuous = (element: Element): Element => ({
  shapes: (kind) => element.shapes(kind).map((shape) => ({ ...shape, node: undefined })),
})

/** The total degree on a simplex, and the highest along an axis on any other cell. */
export const degreeOf = (kind: CellKind, { factors }: Shape): number => {
  const { isSimplex, corners } = referenceCells[kind]
  if (isSimplex) return factors.length
  return Math.max(...corners[0].map((_, axis) => factors.filter((c) => c[axis + 1] !== 0).length))
}
