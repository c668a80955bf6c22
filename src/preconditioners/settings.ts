/** The ranges of preconditioners' settings. A bad one is reported when the solve is set up. */
import { invalidInput } from '../term/fault.js'
import type { Approximation, Evaluator, Preconditioner, Settings } from '../term/solver.js'
import type { SparseMatrix } from '../sparse/matrix.js'
import type { Operator } from '../term/operator.js'
import { onEntries } from './define.js'

export interface Rule {
  /** Completes "must be …". */
  readonly expected: string
  readonly holds: (value: unknown) => boolean
  readonly isRequired?: boolean
}

export type Rules<S> = { readonly [Key in keyof S]-?: Rule }

export const numberThat = (expected: string, holds: (value: number) => boolean): Rule => ({
  expected,
  holds: (value) => typeof value === 'number' && holds(value),
})

export const wholeFrom = (least: number, most = Infinity): Rule =>
  numberThat(
    most < Infinity
      ? `a whole number from ${least} to ${most}`
      : `a whole number, ${least} or more`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  )

export const finiteFrom = (least: number): Rule =>
  numberThat(`a finite number, ${least} or more`, (value) => value >= least && value < Infinity)

export const fraction: Rule = numberThat('a number from 0 to 1', (x) => x >= 0 && x <= 1)

export const among = (...choices: readonly (string | boolean)[]): Rule => ({
  expected: choices.map(show).join(' or '),
  holds: (value) => choices.some((choice) => choice === value),
})

function show(value: unknown): string {
  if (typeof value === 'string') return `'${value}'`
  if (typeof value === 'function') return 'a function (call it to get the preconditioner)'
  if (Array.isArray(value)) return value.length > 4 ? 'a list' : `[${value.map(show).join(', ')}]`
  return typeof value === 'object' && value !== null ? 'an object' : String(value)
}

/** A rule for an argument that cannot be left out. */
export const required = (rule: Rule): Rule => ({ ...rule, isRequired: true })

const requireRule = (name: string, key: string, value: unknown, rule: Rule): void => {
  if (rule.holds(value)) return
  throw invalidInput(`${name}: ${key} must be ${rule.expected}, but is ${show(value)}`)
}

const requireSettings = (name: string, given: Settings, rules: Record<string, Rule>): void => {
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(rules, key)) {
      throw invalidInput(`${name} has no setting "${key}"; it has ${Object.keys(rules).join(', ')}`)
    }
    if (value !== undefined || rules[key].isRequired) requireRule(name, key, value, rules[key])
  }
}

type SetUp<A> = (A: A) => Approximation

/**
 * What `build` makes of a copy of a user's settings, which are checked before its analysis. The
 * library's own choices call `build` itself, so that a bundle need not hold their rules.
 */
export const withChecks = <S extends object>(
  build: (settings: S) => Preconditioner,
  given: S,
  rules: Rules<S>,
): Preconditioner => {
  const settings = { ...given }
  const built = build(settings)
  const { name } = built
  return {
    ...built,
    analyse: (first, evaluator) => {
      if (typeof given !== 'object') {
        throw invalidInput(`${name} takes an object of settings, but was given ${show(given)}`)
      }
      requireSettings(name, settings as Settings, rules)
      return built.analyse(first, evaluator)
    },
  }
}

/** A checked preconditioner, from its analysis. */
export const configured = <S extends object>(
  name: string,
  given: S,
  rules: Rules<S>,
  analyse: (settings: S, first: Operator, evaluator: Evaluator) => SetUp<Operator>,
  readsEntries = true,
): Preconditioner => {
  const build = (settings: S): Preconditioner => ({
    _tag: 'Preconditioner',
    name,
    settings: settings as Settings,
    readsEntries,
    analyse: (first, evaluator) => analyse(settings, first, evaluator),
  })
  return withChecks(build, given, rules)
}

/** The same, for one that works on the entries of a square matrix. */
export const configuredOnEntries = <S extends object>(
  name: string,
  given: S,
  rules: Rules<S>,
  analyse: (settings: S, first: SparseMatrix, evaluator: Evaluator) => SetUp<SparseMatrix>,
): Preconditioner =>
  configured(name, given, rules, (settings, first, evaluator) =>
    onEntries(name, settings as Settings, (matrix) => analyse(settings, matrix, evaluator))(
      first,
      evaluator,
    ),
  )
