import { boxMesh } from 'krylov-ts/fem'

export const KINDS = {
  interval: 1,
  triangle: 2,
  quadrilateral: 2,
  tetrahedron: 3,
  hexahedron: 3,
}

/** The unit box, with each inner vertex moved by up to a fifth of a cell, with no pattern. */
export const distorted = (kind, cells) => {
  const dimension = KINDS[kind]
  const mesh = boxMesh({ cells: new Array(dimension).fill(cells), kind })
  const points = mesh.points.map((x, k) => {
    const first = k - (k % dimension)
    const isInner = mesh.points.subarray(first, first + dimension).every((y) => y > 0 && y < 1)
    return isInner ? x + (0.2 * Math.sin(1000 * k * k)) / cells : x
  })
  return { ...mesh, points }
}

export const largest = (values) => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0)

export const distance = (a, b) => largest(a.map((x, k) => x - b[k]))
