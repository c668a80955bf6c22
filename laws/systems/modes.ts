/** What the generators draw: a list of modes, each a few small integers. */
import fc from 'fast-check'
import * as C from '../../src/dense/complex.js'
import type { Complex } from '../../src/dense/complex.js'
import { keysProblem } from '../../src/term/keys.js'
import type { Field } from '../../src/term/term.js'
import type { Column } from '../dense/vectors.js'
import { phase } from './unitary.js'

/** What the generated systems are like. */
export interface SystemOptions {
  /** `'real'` by default. */
  readonly field?: Field
  /** The most rows or columns: 8 by default, and 16 for `sparse`. */
  readonly size?: number
  /** A bound on the condition number; 100 by default. */
  readonly condition?: number
}

export type Settings = Required<SystemOptions>

/** Generators are built in tests, so a bad option throws at once, as in fast-check. */
export const settingsOf = (name: string, options: SystemOptions, leastSize = 1): Settings => {
  const problem = keysProblem(name, options, [
    'field',
    'size',
    'condition',
    'consistent',
    'hermitian',
  ])
  if (problem) throw new TypeError(problem)
  const { field = 'real', size = 8, condition = 100 } = options
  const refuse = (rule: string, value: unknown): never => {
    throw new RangeError(`${name}: ${rule}, but is ${String(value)}`)
  }
  if (field !== 'real' && field !== 'complex') refuse("field must be 'real' or 'complex'", field)
  if (!Number.isInteger(size) || size < leastSize) {
    refuse(`size must be a whole number, ${leastSize} or more`, size)
  }
  if (!(condition >= 2 && condition <= 1e9)) refuse('condition must be from 2 to 1e9', condition)
  return { field, size, condition }
}

/** One eigenvalue or singular value, and the components of x0 and x − x0 that go with it. */
export interface Mode {
  /** A whole number from 1 to the bound on the condition number. */
  readonly modulus: number
  /** What else a generator needs to choose, such as a sign. It shrinks to 0. */
  readonly variant: number
  readonly guess: Complex
  /** Never zero, so that every mode takes part. */
  readonly error: Complex
}

/** Moduli are spread evenly or by decades, and one mode in four repeats the one before. */
export const modes = (settings: Settings, minLength = 1): fc.Arbitrary<Mode[]> => {
  const largest = Math.floor(settings.condition)
  const mode = fc.record({
    level: fc.integer({ min: 1, max: largest }),
    decades: fc.oneof(fc.constant(0), fc.nat(String(largest - 1).length - 1)),
    repeat: fc.nat(3),
    variant: fc.nat(9),
    guess: fc.nat(2),
    error: fc.integer({ min: 1, max: 4 }),
    turn: phase(settings.field),
  })
  return fc.array(mode, { minLength, maxLength: settings.size, size: 'max' }).map((list) => {
    const result: Mode[] = []
    for (const { level, decades, repeat, variant, guess, error, turn } of list) {
      const own = { modulus: Math.ceil(level / Number(`1e${decades}`)), variant }
      const value = (repeat === 3 && result.at(-1)) || own
      result.push({ ...value, guess: C.complex(guess), error: C.scale(error, turn) })
    }
    return result
  })
}

export const guessOf = (list: readonly Mode[]): Column => list.map(({ guess }) => guess)

export const solutionOf = (list: readonly Mode[]): Column =>
  list.map(({ guess, error }) => C.add(guess, error))
