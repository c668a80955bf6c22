/** Gmsh's types of element. */
import { quadraticNodes, referenceCells, type CellKind } from '../cells.js'

export interface ElementType {
  /** Absent for a point. */
  readonly kind?: CellKind
  readonly dimension: number
  readonly corners: number
  readonly nodes: number
  /** Where Gmsh lists each of the `quadraticNodes`. A place past `nodes` is left out. */
  readonly order: readonly number[]
}

/** The corners that each node past the corners lies between, where Gmsh's order is not ours. */
const SPANS: Partial<Record<CellKind, string>> = {
  tetrahedron: '01 12 02 03 23 13',
  hexahedron: '01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567',
}

const typeOf = (kind: CellKind, nodes: number): ElementType => {
  const { dimension, corners } = referenceCells[kind]
  const spans = SPANS[kind]?.split(' ')
  const order = quadraticNodes(kind).map((span, k) =>
    spans && span.length > 1 ? corners.length + spans.indexOf(span.toSorted().join('')) : k,
  )
  return { kind, dimension, corners: corners.length, nodes, order }
}

const SUPPORTED: Readonly<Record<number, readonly [CellKind, number]>> = {
  1: ['interval', 2],
  2: ['triangle', 3],
  3: ['quadrilateral', 4],
  4: ['tetrahedron', 4],
  5: ['hexahedron', 8],
  8: ['interval', 3],
  9: ['triangle', 6],
  10: ['quadrilateral', 9],
  11: ['tetrahedron', 10],
  12: ['hexahedron', 27],
  16: ['quadrilateral', 8],
  17: ['hexahedron', 20],
}
const POINT = 15

export const elementType = (code: number): ElementType | undefined => {
  if (code === POINT) return { dimension: 0, corners: 1, nodes: 1, order: [0] }
  return SUPPORTED[code] && typeOf(...SUPPORTED[code])
}

const UNSUPPORTED: Readonly<Record<string, readonly number[]>> = {
  prisms: [6, 13, 18, 90, 91],
  pyramids: [7, 14, 19, 118, 119],
  'lines of order 3 or more': [26, 27, 28, 62, 63, 64, 65, 66],
  'triangles of order 3 or more': [20, 21, 22, 23, 24, 25, 42, 43, 44, 45, 46],
  'quadrilaterals of order 3 or more': [36, 37, 38, 39, 40, 41, 47, 48, 49, 50, 51],
  'tetrahedra of order 3 or more': [29, 30, 31, 71, 72, 73, 74, 75],
  'hexahedra of order 3 or more': [92, 93, 94, 95, 96, 97, 98],
}

export const whyUnsupported = (code: number): string => {
  const name = Object.keys(UNSUPPORTED).find((key) => UNSUPPORTED[key].includes(code))
  return (
    `it has ${name ?? 'elements of an unknown kind'} (Gmsh's type ${code}); only lines, ` +
    'triangles, quadrilaterals, tetrahedra and hexahedra of order 1 or 2 can be read'
  )
}
