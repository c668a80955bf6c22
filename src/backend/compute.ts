/** The instructions that need no kernel, each made into a closure over the registers. */
import type * as C from '../dense/complex.js'
import type { Register } from '../plan/plan.js'
import { scalarFunctions } from '../term/scalar-functions.js'
import type { Coefficients, Columns } from '../term/small.js'
import type { Basis, Term } from '../term/term.js'
import { columnAt, fillEntries, fillRandom, numberOf, readEntries } from './entries.js'
import { NOT_FINITE, type Exit } from './machine.js'
import type { Buffer, Registers } from './registers.js'

/** Does its work, and says if the block must end. */
export type Action = () => Exit | undefined

const moveAction = (registers: Registers, sort: Term['sort'], to: number, from: number): Action => {
  const { numbers, smalls, held } = registers
  if (sort === 'small') return () => void (smalls[to] = smalls[from])
  if (sort !== 'scalar') return () => void registers.hold(to, held[from])
  return () => {
    numbers[2 * to] = numbers[2 * from]
    numbers[2 * to + 1] = numbers[2 * from + 1]
    return undefined
  }
}

/** A simultaneous move. A source that an earlier move overwrites waits in its spare register. */
export const moveActions = (
  registers: Registers,
  targets: readonly Register[],
  sources: readonly Register[],
): Action[] => {
  const [saves, moves, releases]: Action[][] = [[], [], []]
  targets.forEach((target, k) => {
    const { sort } = registers.plan.registers[target]
    const isSpoilt = targets.lastIndexOf(sources[k], k) >= 0
    const from = isSpoilt ? registers.spareOf(sources[k]) : sources[k]
    if (isSpoilt) {
      saves.push(moveAction(registers, sort, from, sources[k]))
      releases.push(() => void registers.release(from))
    }
    moves.push(moveAction(registers, sort, target, from))
  })
  return saves.concat(moves, releases)
}

// Zero times a finite number is zero, and times anything else is NaN.

const areFinite = (values: Coefficients): boolean => {
  for (let k = 0; k < values.length; k++)
    if (values[k].re * 0 + values[k].im * 0 !== 0) return false
  return true
}

const isFiniteTable = (values: Coefficients | Columns): boolean =>
  Array.isArray(values[0])
    ? (values as Columns).every(areFinite)
    : areFinite(values as Coefficients)

export const checkActions = (
  { numbers, smalls, plan }: Registers,
  sources: readonly Register[],
): Action[] =>
  sources.map((source) =>
    plan.registers[source].sort === 'scalar'
      ? () => (numbers[2 * source] * 0 + numbers[2 * source + 1] * 0 === 0 ? undefined : NOT_FINITE)
      : () => (isFiniteTable(smalls[source] as Coefficients) ? undefined : NOT_FINITE),
  )

export const computeAction = (
  registers: Registers,
  term: Term,
  target: Register,
  sources: readonly Register[],
): Action => {
  const { numbers, smalls, held, plan } = registers
  const [first, second = first, third = first] = sources
  switch (term.op) {
    case 'arithmetic': {
      const { complex } = scalarFunctions[term.name]
      const at = (source: Register): C.Complex => registers.scalar(source)
      return () => void registers.setScalar(target, complex(at(first), at(second), at(third)))
    }
    case 'host': {
      const valueOf = (source: Register): unknown =>
        plan.registers[source].sort === 'scalar' ? registers.scalar(source) : smalls[source]
      const { run } = term
      return () => void (smalls[target] = run(...sources.map(valueOf)))
    }
    case 'number':
      return () => void registers.setScalar(target, numberOf(smalls[first]))
    case 'guard': {
      const failure: Exit = { kind: 'failed', tag: term.tag, cause: term.cause }
      const pass = moveAction(registers, term.sort, target, second)
      return () => (numbers[2 * first] === 0 ? failure : pass())
    }
    case 'width':
      return () => void (numbers[2 * target] = held[first].length)
    case 'column':
      return () => void registers.hold(target, columnAt(held[first], numbers[2 * second]).alone)
    case 'slice':
      return () =>
        void registers.hold(target, held[first].slice(numbers[2 * second], numbers[2 * third]))
    case 'join': {
      const { window } = term as Basis
      return () => {
        const columns = ([] as Buffer[]).concat(...sources.map((source) => held[source]))
        const kept = columns.length > window ? columns.slice(columns.length - window) : columns
        return void registers.hold(target, kept)
      }
    }
    case 'entries': {
      const pool = registers.poolOf(first)
      return () => {
        const views = pool.views(held[first][0])
        return void (smalls[target] = readEntries(views, numbers[2 * second], numbers[2 * third]))
      }
    }
    case 'random':
    case 'embed': {
      const pool = registers.poolOf(target)
      const fill: Parameters<typeof pool.takeFilled>[0] = (planes) =>
        term.op === 'random'
          ? fillRandom(planes, term.seed)
          : fillEntries(planes, smalls[first] as Coefficients, numbers[2 * second])
      return () => void registers.hold(target, pool.takeFilled(fill).alone)
    }
    default:
      throw new Error(`a plan cannot compute a term of kind ${term.op}`)
  }
}
