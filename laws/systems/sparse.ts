/** Sparse systems on which incomplete factorisations and relaxations are sure to exist. */
import fc from 'fast-check'
import * as C from '../../src/dense/complex.js'
import { applied, hermitianEigenvalues, tabulate } from '../dense/matrices.js'
import { guessOf, modes, settingsOf, solutionOf, type SystemOptions } from './modes.js'
import { systemOf, type System } from './system.js'
import { phase } from './unitary.js'

/** What the sparse systems are like. */
export interface SparseOptions extends SystemOptions {
  /** `true` by default. With `false` the pattern is still symmetric, but the values are not. */
  readonly hermitian?: boolean
}

/**
 * The Laplacian L of a random weighted graph plus a positive diagonal: definite and diagonally
 * dominant, and an M-matrix if it is real. The form that is not Hermitian is D L D⁻¹ with D
 * diagonal, which has the same eigenvalues. They are computed, to rounding, by dense rotations.
 */
export const sparse = (options: SparseOptions = {}): fc.Arbitrary<System> => {
  const settings = settingsOf('sparse', { ...options, size: options.size ?? 16 })
  const { size, field, condition } = settings
  // κ(D L D⁻¹) ≤ κ(D)² κ(L), and κ(D) = stretch.
  const stretch = options.hermitian === false ? Math.min(2, Math.sqrt(Math.sqrt(condition))) : 1
  const allowed = condition / (stretch * stretch)
  const edge = fc.tuple(fc.nat(size), fc.nat(size), fc.integer({ min: 1, max: 4 }), phase(field))
  const edges = fc.array(edge, { maxLength: 2 * size, size: 'max' })
  return fc.tuple(modes(settings), edges).map(([list, graph]) => {
    const n = list.length
    const W = tabulate(n, n, () => C.zero).map((row) => [...row])
    for (const [from, offset, weight, turn] of n > 1 ? graph : []) {
      const [i, j] = [from % n, (from + 1 + (offset % (n - 1))) % n]
      W[i][j] = C.scale(-weight, turn)
      W[j][i] = C.conj(W[i][j])
    }
    const degrees = W.map((row) => row.reduce((sum, entry) => sum + C.abs(entry), 0))
    // By Gershgorin's theorem the eigenvalues lie between shift and shift + 2 · degree + 2.
    const shift = Math.ceil((2 * Math.max(...degrees) + 2) / (allowed - 1))
    const L = W.map((row, i) =>
      row.with(i, C.complex(degrees[i] + shift + ((list[i].modulus - 1) % 3))),
    )
    const d = list.map(({ variant }) => (variant % 2 === 0 ? 1 : stretch))
    const entries = tabulate(n, n, (i, j) => C.scale(d[i] / d[j], L[i][j]))
    const spectrum = hermitianEigenvalues(L)
    const x = solutionOf(list)
    return systemOf({
      field,
      entries,
      eigenvalues: spectrum.map((value) => C.complex(value)),
      singularValues: stretch === 1 ? spectrum : undefined,
      b: applied(entries, x),
      x0: guessOf(list),
      x,
    })
  })
}
