/** The reference cells. Vertices are numbered as in Gmsh and VTK. */

export type CellKind = 'interval' | 'triangle' | 'quadrilateral' | 'tetrahedron' | 'hexahedron'

/** A position, with one coordinate for each dimension. */
export type Point = readonly number[]

export interface ReferenceCell {
  readonly dimension: number
  /** A simplex has its corners at the origin and the unit points; any other cell is [−1, 1]ᵈ. */
  readonly isSimplex: boolean
  readonly corners: readonly Point[]
  readonly edges: readonly (readonly number[])[]
  /** The corners of each side, in order round it, so that the right-hand rule points outwards. */
  readonly sides: readonly (readonly number[])[]
}

const lists = (text: string): number[][] => text.split(' ').map((list) => [...list].map(Number))
const signs = (text: string): number[][] => lists(text).map((list) => list.map((x) => 2 * x - 1))

export const referenceCells: Readonly<Record<CellKind, ReferenceCell>> = {
  interval: {
    dimension: 1,
    isSimplex: false,
    corners: signs('0 1'),
    edges: lists('01'),
    sides: lists('0 1'),
  },
  triangle: {
    dimension: 2,
    isSimplex: true,
    corners: lists('00 10 01'),
    edges: lists('01 12 20'),
    sides: lists('01 12 20'),
  },
  quadrilateral: {
    dimension: 2,
    isSimplex: false,
    corners: signs('00 10 11 01'),
    edges: lists('01 12 23 30'),
    sides: lists('01 12 23 30'),
  },
  tetrahedron: {
    dimension: 3,
    isSimplex: true,
    corners: lists('000 100 010 001'),
    edges: lists('01 12 20 03 13 23'),
    sides: lists('021 013 123 032'),
  },
  hexahedron: {
    dimension: 3,
    isSimplex: false,
    corners: signs('000 100 110 010 001 101 111 011'),
    edges: lists('01 12 23 30 45 56 67 74 04 15 26 37'),
    sides: lists('0473 1265 0154 3762 0321 4567'),
  },
}

export const meanPoint = (points: readonly Point[]): Point =>
  points[0].map((_, axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length)

export const centreOf = (kind: CellKind): Point => meanPoint(referenceCells[kind].corners)

/**
 * The nodes of a cell of second order, each as the corners that it lies midway between: corners,
 * edges, the sides of a hexahedron, and the centre of a quadrilateral or hexahedron.
 */
export const quadraticNodes = (kind: CellKind): readonly (readonly number[])[] => {
  const { corners, edges, sides, dimension, isSimplex } = referenceCells[kind]
  return [
    ...corners.map((_, k) => [k]),
    ...edges,
    ...(kind === 'hexahedron' ? sides : []),
    ...(isSimplex || dimension === 1 ? [] : [corners.map((_, k) => k)]),
  ]
}
