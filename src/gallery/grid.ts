import { randomStream } from '../dense/random.js'
import type { SparseMatrix } from '../sparse/matrix.js'
import { exp } from '../dense/elementary.js'
import { normal } from './normal.js'

/**
 * −∇·(k ∇u) by finite differences on a square or cubic grid of unit spacing, with u = 0 around it
 * and x running fastest. `conductivity` is called once for each face.
 */
const gridDiffusion = (side: number, axes: 2 | 3, conductivity: () => number): SparseMatrix => {
  const strides = [1, side, side * side].slice(0, axes)
  const n = side * strides[axes - 1]
  const count = n + 2 * axes * (side - 1) * strides[axes - 1]
  const indptr = new Int32Array(n + 1)
  const indices = new Int32Array(count)
  const re = new Float64Array(count)
  const forwardFaces = strides.map(() => new Float64Array(n))
  let at = 0
  const put = (column: number, value: number): void => {
    indices[at] = column
    re[at++] = value
  }

  for (let i = 0; i < n; i++) {
    let sum = 0
    for (let axis = axes - 1; axis >= 0; axis--) {
      const stride = strides[axis]
      const isFirst = ((i / stride) | 0) % side === 0
      const k = isFirst ? conductivity() : forwardFaces[axis][i - stride]
      if (!isFirst) put(i - stride, -k)
      sum += k
    }
    const diagonal = at
    put(i, 0)
    for (let axis = 0; axis < axes; axis++) {
      const stride = strides[axis]
      const k = (forwardFaces[axis][i] = conductivity())
      if (((i / stride) | 0) % side < side - 1) put(i + stride, -k)
      sum += k
    }
    re[diagonal] = sum
    indptr[i + 1] = at
  }
  return { rows: n, columns: n, indptr, indices, re }
}

/** The 5-point Laplacian on side² unknowns, with entries 4 and −1. */
export const poisson2d = (side: number): SparseMatrix => gridDiffusion(side, 2, () => 1)

/** The 7-point Laplacian on side³ unknowns, with entries 6 and −1. */
export const poisson3d = (side: number): SparseMatrix => gridDiffusion(side, 3, () => 1)

/** 7-point diffusion on side³ unknowns. Each face conducts eᶻ, for its own standard normal z. */
export const diffusion3d = (side: number, seed = 1): SparseMatrix => {
  const uniform = randomStream(seed)
  return gridDiffusion(side, 3, () => exp(normal(uniform)))
}
