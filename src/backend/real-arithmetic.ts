/**
 * A run of real scalar operations as one step. Calling a function for each would box every number,
 * which at a thousand unknowns costs as much as a loop.
 */
import type { Register } from '../plan/plan.js'
import { scalarFunctions, type ScalarFunction } from '../term/scalar-functions.js'

export interface RealOperation {
  readonly name: ScalarFunction
  readonly target: Register
  readonly sources: readonly Register[]
}

const WORDS = 5

/** In the order of the cases below. The others are rare, and go through their definitions. */
const INLINED: readonly ScalarFunction[] = [
  'add',
  'sub',
  'mul',
  'div',
  'real',
  'abs',
  'sqrt',
  'atMost',
  'not',
]

export const realArithmetic = (
  numbers: Float64Array,
  operations: readonly RealOperation[],
): (() => undefined) => {
  const words: number[] = []
  for (const { name, target, sources } of operations) {
    const [a, b = a, c = a] = sources
    words.push(INLINED.indexOf(name), 2 * target, 2 * a, 2 * b, 2 * c)
  }
  const definitions = operations.map(({ name }) => scalarFunctions[name].real)
  return () => {
    for (let at = 0; at < words.length; at += WORDS) {
      const target = words[at + 1]
      const a = numbers[words[at + 2]]
      const b = numbers[words[at + 3]]
      // prettier-ignore
      switch (words[at]) {
        case 0: numbers[target] = a + b; break
        case 1: numbers[target] = a - b; break
        case 2: numbers[target] = a * b; break
        case 3: numbers[target] = a / b; break
        case 4: numbers[target] = a; break
        case 5: numbers[target] = Math.abs(a); break
        case 6: numbers[target] = Math.sqrt(a); break
        case 7: numbers[target] = a <= b ? 1 : 0; break
        case 8: numbers[target] = a === 0 ? 1 : 0; break
        default: numbers[target] = definitions[at / WORDS](a, b, numbers[words[at + 4]])
      }
    }
    return undefined
  }
}
