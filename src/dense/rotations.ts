/** min ‖β e₁ − H y‖ for a Hessenberg H that grows a column at a time, by Givens rotations. */
import * as C from './complex.js'
import type { Complex } from './complex.js'
import { solveUpper } from './triangular.js'

/** The unitary matrix [c s; −s̄ c]. */
export interface Rotation {
  readonly c: number
  readonly s: Complex
}

/** The rotation that turns (a, b) into (r, 0). */
export const rotationFor = (a: Complex, b: Complex): Rotation => {
  const size = C.abs(a)
  // An exchange, also when b is zero too: that keeps the unreachable part in the residual.
  if (size === 0) return { c: 0, s: C.one }
  const length = C.hypot(size, C.abs(b))
  const phase = C.complex(a.re / size, a.im / size)
  return { c: size / length, s: C.mul(phase, C.complex(b.re / length, -b.im / length)) }
}

export const rotatedFirst = ({ c, s }: Rotation, a: Complex, b: Complex): Complex =>
  C.complex(c * a.re + s.re * b.re - s.im * b.im, c * a.im + s.re * b.im + s.im * b.re)

export const rotatedSecond = ({ c, s }: Rotation, a: Complex, b: Complex): Complex =>
  C.complex(c * b.re - s.re * a.re - s.im * a.im, c * b.im - s.re * a.im + s.im * a.re)

export interface HessenbergQr {
  readonly rotations: readonly Rotation[]
  /** The columns of the triangular factor. */
  readonly R: readonly (readonly Complex[])[]
  /** The rotated right-hand side. Its last entry is the residual. */
  readonly g: readonly Complex[]
}

export const startRotations = (beta: Complex): HessenbergQr => ({ rotations: [], R: [], g: [beta] })

/** Rotates a column in place, and returns the largest part that it leaves above its last entry. */
const rotateAll = (rotations: readonly Rotation[], column: Complex[]): number => {
  let largest = 0
  // Spelt out, since GMRES waits for V8 to optimise this loop and whatever it calls.
  let { re, im } = column[0]
  for (let i = 0; i < rotations.length; i++) {
    const { c, s } = rotations[i]
    const b = column[i + 1]
    const entry = { re: c * re + s.re * b.re - s.im * b.im, im: c * im + s.re * b.im + s.im * b.re }
    const nextRe = c * b.re - s.re * re - s.im * im
    im = c * b.im - s.re * im + s.im * re
    re = nextRe
    column[i] = entry
    largest = Math.max(largest, Math.abs(entry.re), Math.abs(entry.im))
  }
  column[rotations.length] = { re, im }
  return largest
}

/** Takes in H's next column, which has two entries more than there are columns so far. */
export const addColumn = (qr: HessenbergQr, h: readonly Complex[]): HessenbergQr => {
  const k = qr.R.length
  const column = h.slice(0, k + 1)
  const largest = rotateAll(qr.rotations, column)
  let pivot = column[k]
  // A column that depends on the earlier ones must not be credited with any progress.
  const isDependent = C.isZero(h[k + 1]) && C.abs(pivot) <= 4 * Number.EPSILON * largest
  if (isDependent) pivot = C.zero
  const rotation = rotationFor(pivot, h[k + 1])
  column[k] = rotatedFirst(rotation, pivot, h[k + 1])
  const g = qr.g.slice(0, k)
  g.push(rotatedFirst(rotation, qr.g[k], C.zero), rotatedSecond(rotation, qr.g[k], C.zero))
  return { rotations: [...qr.rotations, rotation], R: [...qr.R, column], g }
}

/** The least residual norm so far. */
export const lastEntry = ({ g }: HessenbergQr): number => C.abs(g[g.length - 1])

/** The y that attains it. A dependent column gets a zero. */
export const backSubstitute = ({ R, g }: HessenbergQr): Complex[] => solveUpper(R, g)

/**
 * The Galerkin residual is the least one over the last rotation's cosine. Where the square part
 * of H is singular there is no Galerkin solution, and this 1 puts the least-squares one for it.
 */
export const galerkinFactor = ({ rotations }: HessenbergQr): number => {
  const cosine = rotations.at(-1)?.c ?? 1
  return cosine > Number.EPSILON ? 1 / cosine : 1
}

/** The residual norm of the y that solves with the square part of H. */
export const galerkinResidual = (qr: HessenbergQr): number => galerkinFactor(qr) * lastEntry(qr)

/** That y. It undoes the last rotation. */
export const galerkinSolution = (qr: HessenbergQr): Complex[] => {
  const factor = galerkinFactor(qr)
  const g = qr.g.map((z, i) => (i === qr.R.length - 1 ? C.scale(factor * factor, z) : z))
  return solveUpper(qr.R, g)
}

/**
 * `addColumn` for a banded H, given the band alone. It forgets what lies above the band of R,
 * so the work of a step stays bounded.
 */
export const addBandColumn = (qr: HessenbergQr, band: readonly Complex[]): HessenbergQr => {
  const kept = Math.min(qr.R.length, band.length - 1)
  const from = qr.R.length - kept
  const recent = { rotations: qr.rotations.slice(from), R: qr.R.slice(from), g: qr.g.slice(from) }
  return addColumn(recent, band.length === kept + 2 ? band : [C.zero, ...band])
}
