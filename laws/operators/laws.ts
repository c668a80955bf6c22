/** The laws of a user's operator or preconditioner. */
import fc from 'fast-check'
import { scaled } from '../../src/operator/algebra.js'
import { traitsOf } from '../../src/operator/traits.js'
import { evaluatorFor } from '../../src/solve/evaluate.js'
import { requireFitting, requireOperator } from '../../src/solver/requirements.js'
import { keysProblem } from '../../src/term/keys.js'
import { isOperator, type Operator, type Traits } from '../../src/term/operator.js'
import { isPreconditioner, type Approximation, type Preconditioner } from '../../src/term/solver.js'
import { shownAs } from '../dense/print.js'
import { distance, length } from '../dense/vectors.js'
import { law, type Law } from '../law.js'
import { requireAtMost, roundoff } from '../rounding.js'
import { isDefinite, type System } from '../systems/system.js'
import {
  always,
  inputFor,
  OPERATOR_CHECKS,
  requireSameImage,
  type Check,
  type Subject,
} from './checks.js'
import { imageOf, normOf, probe, showOperator, type Probe } from './probes.js'

/** How the laws of an operator are tested. */
export interface OperatorOptions {
  /**
   * How much a product can magnify rounding errors: the condition number of a matrix that it
   * solves with, or the depth of a cancellation. By default 1, and κ(A) for a preconditioner.
   */
  readonly condition?: number
}

/** What a preconditioner claims, and so which laws it must keep. */
export interface PreconditionerClaims extends OperatorOptions {
  /** M is Hermitian whenever A is. */
  readonly hermitian?: boolean
  /** M is Hermitian positive definite whenever A is, as CG needs. */
  readonly definite?: boolean
  /** M A = I, as for a complete factorisation. */
  readonly exact?: boolean
}

/** A misspelt claim would otherwise drop its law in silence. */
const requireKeys = (name: string, given: OperatorOptions, keys: readonly string[]): void => {
  const problem = keysProblem(name, given, keys)
  if (problem) throw new TypeError(problem)
}

/** One operator, or a generator of operators or of systems. */
export type Operators = Operator | fc.Arbitrary<Operator> | fc.Arbitrary<System>

type Case = Pick<System, 'A'> | System

const casesOf = (name: string, source: Operators): fc.Arbitrary<Case> => {
  const caseOf = (value: Operator | System): Case =>
    isOperator(value) ? shownAs({ A: value }, () => showOperator(value)) : value
  if (isOperator(source)) return fc.constant(caseOf(source))
  if (typeof source?.generate === 'function')
    return (source as fc.Arbitrary<Operator | System>).map(caseOf)
  throw new TypeError(`${name} takes an operator, or a generator such as sparse()`)
}

const conditionally = ({ name, applies }: Check): string =>
  applies === always ? name : `${name}, where that is claimed`

/**
 * Linearity, the adjoint, and each trait that the operator has or was given by `assume`. For one
 * operator, only the laws that apply to it are listed.
 */
export const operatorLaws = (operators: Operators, options: OperatorOptions = {}): Law[] => {
  requireKeys('operatorLaws', options, ['condition'])
  const cases = casesOf('operatorLaws', operators)
  const subjectOf = (A: Operator): Subject => {
    requireOperator(A)
    return { A, symbol: 'A', traits: traitsOf(A), condition: options.condition ?? 1 }
  }
  return OPERATOR_CHECKS.filter(
    ({ applies }) => !isOperator(operators) || applies(subjectOf(operators)),
  ).map((check) =>
    law(
      `the operator ${isOperator(operators) ? check.name : conditionally(check)}`,
      fc.property(cases, probe, probe, ({ A }, first, second) => {
        const subject = subjectOf(A)
        if (check.applies(subject)) check.run(subject, first, second)
      }),
    ),
  )
}

const setUp = (recipe: Preconditioner, pattern: Operator, A = pattern): Approximation => {
  requireOperator(A)
  const approximation = recipe.analyse(pattern, evaluatorFor({}))(A)
  requireFitting(approximation.inverse, A)
  return approximation
}

const traitsFor = (M: Operator, given: Case, claims: PreconditionerClaims): Traits => {
  const [own, ofA] = [traitsOf(M), traitsOf(given.A)]
  const definite = 'entries' in given ? isDefinite(given) : ofA.definite
  return {
    ...own,
    hermitian: own.hermitian || (!!claims.hermitian && ofA.hermitian),
    definite: own.definite || (!!claims.definite && definite),
  }
}

/** A preconditioner that is set up for one matrix. */
interface Prepared extends Subject {
  readonly matrix: Operator
  readonly split: Approximation['split']
}

/**
 * The laws of an operator for M, and those of a recipe: its split factors multiply to M, its
 * analysis serves new values, and it keeps the properties of A that it claims to keep.
 */
export const preconditionerLaws = (
  recipe: Preconditioner,
  operators: Operators,
  claims: PreconditionerClaims = {},
): Law[] => {
  if (!isPreconditioner(recipe)) {
    throw new TypeError(
      'preconditionerLaws takes a recipe such as ilu(); for an operator, use operatorLaws',
    )
  }
  requireKeys('preconditionerLaws', claims, ['hermitian', 'definite', 'exact', 'condition'])
  const cases = casesOf('preconditionerLaws', operators)
  const known = new WeakMap<Case, Prepared>()
  const prepare = (given: Case): Prepared => {
    const { inverse: M, split } = setUp(recipe, given.A)
    // Where κ(A) is not known, ‖A‖ ‖M‖ stands for it, since M ≈ A⁻¹.
    const condition =
      claims.condition ??
      ('condition' in given ? given.condition : Math.max(1, normOf(given.A) * normOf(M)))
    return {
      A: M,
      symbol: 'M',
      traits: traitsFor(M, given, claims),
      condition,
      matrix: given.A,
      split,
    }
  }
  const about = (name: string, run: (M: Prepared, first: Probe, second: Probe) => void): Law =>
    law(
      `${recipe.name} ${name}`,
      fc.property(cases, probe, probe, (given, first, second) => {
        const prepared = known.get(given) ?? prepare(given)
        known.set(given, prepared)
        run(prepared, first, second)
      }),
    )

  const inversion = about('inverts A', (M, first) => {
    const x = inputFor(M, first)
    const error = distance(imageOf(M.A, imageOf(M.matrix, x)), x)
    requireAtMost('‖M A x − x‖', error, roundoff(x.length) * M.condition * length(x))
  })
  return [
    ...OPERATOR_CHECKS.map((check) =>
      about(conditionally(check), (M, ...probes) => {
        if (check.applies(M)) check.run(M, ...probes)
      }),
    ),
    about('takes no vector to zero', (M, first) => {
      const x = inputFor(M, first)
      if (x.length > 0 && !(length(imageOf(M.A, x)) > 0)) throw new Error('M x is zero')
    }),
    about('is the product of its split factors', (M, first) => {
      if (!M.split) return
      const [{ left, right }, x] = [M.split(), inputFor(M, first)]
      requireSameImage(M, '‖M x − right · left · x‖', x, imageOf(right, imageOf(left, x)))
    }),
    about('reuses its analysis for new values', (M, first) => {
      const [next, x] = [scaled(4, M.matrix), inputFor(M, first)]
      const [fresh, reused] = [setUp(recipe, next), setUp(recipe, M.matrix, next)]
      const what = 'the gap between a fresh and a reused analysis of 4 A'
      requireSameImage({ ...M, A: fresh.inverse }, what, x, imageOf(reused.inverse, x))
    }),
    ...(claims.exact ? [inversion] : []),
  ]
}
