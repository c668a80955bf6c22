/** Small real symmetric matrices of order n, stored row by row. Nothing here allocates. */

const MOST_SWEEPS = 50

/** Rotates the lines of n entries, `stride` apart, that start at p and at q. */
const rotate = (
  n: number,
  a: Float64Array,
  p: number,
  q: number,
  stride: number,
  cosine: number,
  sine: number,
): void => {
  for (let k = 0; k < n * stride; k += stride) {
    const x = a[p + k]
    const y = a[q + k]
    a[p + k] = cosine * x - sine * y
    a[q + k] = sine * x + cosine * y
  }
}

/**
 * Jacobi's method. It leaves the eigenvalues Λ on the diagonal of `a`, in no order, and multiplies
 * `basis` on the right by the eigenvectors V. So the identity becomes V, and a = V Λ Vᵀ.
 */
export const diagonalise = (n: number, a: Float64Array, basis: Float64Array): void => {
  let largest = 0
  for (let k = 0; k < n * n; k++) largest = Math.max(largest, Math.abs(a[k]))
  const negligible = (Number.EPSILON / 4) * largest
  for (let sweep = 0, isDone = false; !isDone && sweep < MOST_SWEEPS; sweep++) {
    isDone = true
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        if (!(Math.abs(a[p * n + q]) > negligible)) continue
        isDone = false
        const ratio = (a[q * n + q] - a[p * n + p]) / (2 * a[p * n + q])
        const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio * ratio + 1))
        const cosine = 1 / Math.sqrt(tangent * tangent + 1)
        const sine = tangent * cosine
        rotate(n, a, p, q, n, cosine, sine)
        rotate(n, a, p * n, q * n, 1, cosine, sine)
        rotate(n, basis, p, q, n, cosine, sine)
        a[p * n + q] = a[q * n + p] = 0
      }
    }
  }
}

/** Replaces `a` by the lower triangular L of a = L Lᵀ. False if it is not positive definite. */
export const factorCholesky = (n: number, a: Float64Array): boolean => {
  for (let j = 0; j < n; j++) {
    for (let i = j; i < n; i++) {
      let sum = a[i * n + j]
      for (let k = 0; k < j; k++) sum -= a[i * n + k] * a[j * n + k]
      if (i === j && !(sum > 0)) return false
      a[j * n + i] = 0
      a[i * n + j] = i === j ? Math.sqrt(sum) : sum / a[j * n + j]
    }
  }
  return true
}

/** Replaces `a` by L⁻¹ a L⁻ᵀ, whose eigenvalues are those of (L Lᵀ)⁻¹ a. */
export const reduceByFactor = (n: number, lower: Float64Array, a: Float64Array): void => {
  for (let down = n, across = 1, pass = 0; pass < 2; pass++, down = 1, across = n) {
    for (let j = 0; j < n * across; j += across) {
      for (let i = 0; i < n; i++) {
        let sum = a[i * down + j]
        for (let k = 0; k < i; k++) sum -= lower[i * n + k] * a[k * down + j]
        a[i * down + j] = sum / lower[i * n + i]
      }
    }
  }
}

/** Replaces `a` by its inverse. False if it is not positive definite. */
export const invertDefinite = (n: number, a: Float64Array): boolean => {
  for (let k = 0; k < n; k++) {
    const pivot = a[k * n + k]
    if (!(pivot > 0)) return false
    a[k * n + k] = 1
    for (let j = 0; j < n; j++) a[k * n + j] /= pivot
    for (let i = 0; i < n; i++) {
      if (i === k) continue
      const factor = a[i * n + k]
      a[i * n + k] = 0
      for (let j = 0; j < n; j++) a[i * n + j] -= factor * a[k * n + j]
    }
  }
  return true
}
