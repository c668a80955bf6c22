/** Inverse square roots of small real matrices, stored row by row. Only the first call allocates. */
import { diagonalise } from './symmetric.js'

const scratch = new Map<number, readonly Float64Array[]>()

const scratchFor = (length: number): readonly Float64Array[] => {
  if (!scratch.has(length)) {
    scratch.set(
      length,
      [0, 1, 2, 3].map(() => new Float64Array(length)),
    )
  }
  return scratch.get(length) as readonly Float64Array[]
}

const setIdentity = (n: number, a: Float64Array): void => {
  for (let k = 0; k < n * n; k++) a[k] = 0
  for (let k = 0; k < n; k++) a[k * n + k] = 1
}

/** Gauss–Jordan elimination with row exchanges. A singular matrix gives entries that are not finite. */
export const invert = (matrix: Float64Array, inverse: Float64Array): void => {
  const n = Math.sqrt(matrix.length) | 0
  const a = scratchFor(n * n)[0]
  for (let k = 0; k < n * n; k++) a[k] = matrix[k]
  setIdentity(n, inverse)
  for (let k = 0; k < n; k++) {
    let best = k
    for (let i = k + 1; i < n; i++) if (Math.abs(a[i * n + k]) > Math.abs(a[best * n + k])) best = i
    const scale = 1 / a[best * n + k]
    for (let j = 0; j < n; j++) {
      const left = a[best * n + j] * scale
      const right = inverse[best * n + j] * scale
      a[best * n + j] = a[k * n + j]
      inverse[best * n + j] = inverse[k * n + j]
      a[k * n + j] = left
      inverse[k * n + j] = right
    }
    for (let i = 0; i < n; i++) {
      const factor = a[i * n + k]
      if (i === k || factor === 0) continue
      for (let j = k; j < n; j++) a[i * n + j] -= factor * a[k * n + j]
      for (let j = 0; j < n; j++) inverse[i * n + j] -= factor * inverse[k * n + j]
    }
  }
}

/** One step of Denman and Beavers' iteration: X → √B and Z → 1/√B. It gives Z's relative change. */
export const denmanBeaversStep = (X: Float64Array, Z: Float64Array): number => {
  const work = scratchFor(X.length)
  const [inverseX, inverseZ] = [work[1], work[2]]
  invert(X, inverseX)
  invert(Z, inverseZ)
  let change = 0
  let size = 0
  for (let k = 0; k < X.length; k++) {
    change += Math.abs(inverseX[k] - Z[k]) / 2
    X[k] = (X[k] + inverseZ[k]) / 2
    Z[k] = (Z[k] + inverseX[k]) / 2
    size += Math.abs(Z[k])
  }
  return change / size
}

/** The iteration converges quadratically, so after a change this small the error is rounding. */
const SETTLED = 1e-8
const MOST_STEPS = 60

/** B^(−1/2), for a B with no eigenvalue that is zero or negative. */
export const inverseSquareRoot = (B: Float64Array, root: Float64Array): void => {
  const n = Math.sqrt(B.length) | 0
  const X = scratchFor(n * n)[3]
  let mean = 0
  for (let k = 0; k < n; k++) mean += B[k * n + k] / n
  for (let k = 0; k < n * n; k++) X[k] = B[k] / mean
  setIdentity(n, root)
  for (let step = 0; step < MOST_STEPS && denmanBeaversStep(X, root) > SETTLED; step++);
  for (let k = 0; k < n * n; k++) root[k] /= Math.sqrt(mean)
}

/** The same for a symmetric positive definite B, by its eigenvectors. */
export const symmetricInverseSquareRoot = (B: Float64Array, root: Float64Array): void => {
  const n = Math.sqrt(B.length) | 0
  const work = scratchFor(n * n)
  const [a, V] = [work[0], work[1]]
  for (let k = 0; k < n * n; k++) {
    a[k] = B[k]
    root[k] = 0
  }
  setIdentity(n, V)
  diagonalise(n, a, V)
  for (let k = 0; k < n; k++) {
    const scale = 1 / Math.sqrt(a[k * n + k])
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) root[i * n + j] += scale * V[i * n + k] * V[j * n + k]
    }
  }
}
