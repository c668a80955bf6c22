/**
 * Systems built from their spectrum: A = U T Vᴴ, with T diagonal or triangular and U and V unitary.
 * They shrink towards few rows, no rotations and small whole eigenvalues.
 */
import fc from 'fast-check'
import * as C from '../../src/dense/complex.js'
import type { Complex } from '../../src/dense/complex.js'
import type { Field } from '../../src/term/term.js'
import {
  adjointOf,
  applied,
  frobeniusNorm,
  product,
  tabulate,
  type Matrix,
} from '../dense/matrices.js'
import { plus, type Column } from '../dense/vectors.js'
import {
  guessOf,
  modes,
  settingsOf,
  solutionOf,
  type Mode,
  type Settings,
  type SystemOptions,
} from './modes.js'
import { systemOf, type Parts, type System } from './system.js'
import { phase, rotations, TURNS, unitaryOf, type Rotation } from './unitary.js'

/** What the least-squares systems are like. */
export interface LeastSquaresOptions extends SystemOptions {
  /** Whether b lies in the range of A; `true` by default. */
  readonly consistent?: boolean
}

/** A system in the basis where its matrix is simple. */
interface Core extends Pick<Parts, 'eigenvalues' | 'singularValues'> {
  readonly T: Matrix
  /** One for each column. */
  readonly modes: readonly Mode[]
  /** The part of b outside the range. */
  readonly excess?: Column | undefined
}

const rotated = (field: Field, core: Core, left: Rotation[], right = left): System => {
  const { T, excess, eigenvalues, singularValues } = core
  const [U, V] = [unitaryOf(T.length, left), unitaryOf(T[0].length, right)]
  const image = applied(T, solutionOf(core.modes))
  return systemOf({
    field,
    entries: product(U, T, adjointOf(V)),
    eigenvalues,
    singularValues,
    b: applied(U, excess ? plus(image, excess) : image),
    x0: applied(V, guessOf(core.modes)),
    x: applied(V, solutionOf(core.modes)),
  })
}

const similar = ({ size, field }: Settings, cores: fc.Arbitrary<Core>): fc.Arbitrary<System> =>
  fc.tuple(cores, rotations(size, field)).map(([core, list]) => rotated(field, core, list))

const diagonalCore = (list: readonly Mode[], eigenvalues: readonly Complex[]): Core => ({
  T: tabulate(list.length, list.length, (i, j) => (i === j ? eigenvalues[i] : C.zero)),
  modes: list,
  eigenvalues,
  singularValues: eigenvalues.map(C.abs),
})

const moduliOf = (list: readonly Mode[]): Complex[] => list.map(({ modulus }) => C.complex(modulus))

const NULL_MODE: Mode = { modulus: 0, variant: 0, guess: C.zero, error: C.zero }

const excessFor = (
  rows: number,
  rank: number,
  { consistent = true }: LeastSquaresOptions,
): Column => Array.from({ length: rows }, (_, i) => (i < rank || consistent ? C.zero : C.one))

/** Symmetric, or Hermitian, positive definite systems. */
export const spd = (options: SystemOptions = {}): fc.Arbitrary<System> => {
  const settings = settingsOf('spd', options)
  return similar(
    settings,
    modes(settings).map((list) => diagonalCore(list, moduliOf(list))),
  )
}

/** Hermitian systems with eigenvalues of both signs, and none that is zero. */
export const indefinite = (options: SystemOptions = {}): fc.Arbitrary<System> => {
  const settings = settingsOf('indefinite', options, 2)
  const signed = ({ modulus, variant }: Mode, i: number): Complex =>
    C.complex((i < 2 ? i : variant) % 2 === 0 ? modulus : -modulus)
  return similar(
    settings,
    modes(settings, 2).map((list) => diagonalCore(list, list.map(signed))),
  )
}

const turned = ({ modulus, variant }: Mode): Complex =>
  C.scale(modulus, [C.one, ...TURNS][variant % (TURNS.length + 1)])

/** A real matrix has each complex eigenvalue beside its conjugate, in a block of two rows. */
const pairedCore = (list: readonly Mode[]): Core => {
  const eigenvalues: Complex[] = []
  const partner: number[] = []
  while (eigenvalues.length < list.length) {
    const i = eigenvalues.length
    const value = i + 1 < list.length ? turned(list[i]) : C.complex(list[i].modulus)
    eigenvalues.push(...(value.im === 0 ? [value] : [value, C.conj(value)]))
    partner.push(...(value.im === 0 ? [i] : [i + 1, i]))
  }
  const T = tabulate(list.length, list.length, (i, j) =>
    C.complex(i === j ? eigenvalues[i].re : j === partner[i] ? eigenvalues[i].im : 0),
  )
  return { ...diagonalCore(list, eigenvalues), T }
}

/** Normal systems, with complex eigenvalues in the right half-plane. */
export const normal = (options: SystemOptions = {}): fc.Arbitrary<System> => {
  const settings = settingsOf('normal', options)
  const coreOf = (list: Mode[]): Core =>
    settings.field === 'real' ? pairedCore(list) : diagonalCore(list, list.map(turned))
  return similar(settings, modes(settings).map(coreOf))
}

/**
 * Diagonalisable systems with positive eigenvalues and a definite Hermitian part, whose
 * eigenvectors are not orthogonal unless all the eigenvalues are equal.
 */
export const nonNormal = (options: SystemOptions = {}): fc.Arbitrary<System> => {
  const settings = settingsOf('nonNormal', options, 2)
  const { size, field, condition } = settings
  // T = √D (I + N) √D with ‖N‖ ≤ ν, so κ(T) ≤ κ(D) (1 + ν) / (1 − ν) = κ(D) · skew.
  const skew = Math.min(7, Math.sqrt(condition))
  const nu = (skew - 1) / (skew + 1)
  const coupling = fc
    .tuple(fc.nat(4), phase(field))
    .map(([k, turn]) => C.scale([1, 0, -1, 2, -3][k], turn))
  const couplings = fc.array(coupling, { minLength: 1, maxLength: 2 * size, size: 'max' })
  const coreOf = ([unsorted, above]: [Mode[], Complex[]]): Core => {
    const list = unsorted.toSorted((a, b) => a.modulus - b.modulus)
    const d = list.map(({ modulus }) => modulus)
    const N = tabulate(d.length, d.length, (i, j) =>
      d[i] < d[j] ? above[((j * (j - 1)) / 2 + i) % above.length] : C.zero,
    )
    const factor = nu / Math.max(1, frobeniusNorm(N))
    const T = tabulate(d.length, d.length, (i, j) =>
      i === j ? C.complex(d[i]) : C.scale(factor * Math.sqrt(d[i] * d[j]), N[i][j]),
    )
    return { T, modes: list, eigenvalues: moduliOf(list) }
  }
  const spectra = modes({ ...settings, condition: condition / skew }, 2)
  return similar(settings, fc.tuple(spectra, couplings).map(coreOf))
}

/** Hermitian positive semidefinite systems, with a null space of one or two dimensions. */
export const singular = (options: LeastSquaresOptions = {}): fc.Arbitrary<System> => {
  const settings = settingsOf('singular', options, 2)
  const coreOf = ([range, nullity]: [Mode[], number]): Core => {
    const list = [...range, ...Array<Mode>(nullity).fill(NULL_MODE)].slice(0, settings.size)
    const excess = excessFor(list.length, range.length, options)
    return { ...diagonalCore(list, moduliOf(list)), excess }
  }
  const ranges = modes({ ...settings, size: settings.size - 1 })
  return similar(settings, fc.tuple(ranges, fc.integer({ min: 1, max: 2 })).map(coreOf))
}

/** Tall and wide systems of full rank. */
export const rectangular = (options: LeastSquaresOptions = {}): fc.Arbitrary<System> => {
  const settings = settingsOf('rectangular', options, 2)
  const { size, field } = settings
  const ranges = modes({ ...settings, size: size - 1 })
  const turns = rotations(size, field)
  return fc
    .tuple(ranges, fc.integer({ min: 1, max: 3 }), fc.boolean(), turns, turns)
    .map(([range, extra, isWide, left, right]) => {
      const [rank, longer] = [range.length, Math.min(size, range.length + extra)]
      const [rows, columns] = isWide ? [rank, longer] : [longer, rank]
      const core: Core = {
        T: tabulate(rows, columns, (i, j) => C.complex(i === j ? range[i].modulus : 0)),
        modes: Array.from({ length: columns }, (_, j) => range[j] ?? NULL_MODE),
        eigenvalues: [],
        singularValues: range.map(({ modulus }) => modulus),
        excess: excessFor(rows, rank, options),
      }
      return rotated(field, core, left, right)
    })
}
