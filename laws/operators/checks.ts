/**
 * What any operator must satisfy. A product errs by at most roundoff(n) ‖A‖ ‖x‖, times the
 * condition number of whatever it solves with or cancels, and each check allows exactly that.
 */
import { referenceBackend } from '../../src/backend/reference/backend.js'
import * as C from '../../src/dense/complex.js'
import { adjoint } from '../../src/operator/algebra.js'
import { operandsOf, type Operator, type Traits } from '../../src/term/operator.js'
import { gramOf, hermitianEigenvalues } from '../dense/matrices.js'
import {
  conjugated,
  distance,
  inner,
  krylovBasis,
  length,
  plus,
  times,
  type Column,
} from '../dense/vectors.js'
import { requireAtMost, roundoff } from '../rounding.js'
import { columnFor, imageOf, normOf, showProbe, type Probe } from './probes.js'

/** An operator under test. */
export interface Subject {
  readonly A: Operator
  /** Its name in messages. */
  readonly symbol: string
  readonly traits: Partial<Traits>
  readonly condition: number
}

export interface Check {
  readonly name: string
  readonly applies: (subject: Subject) => boolean
  readonly run: (subject: Subject, first: Probe, second: Probe) => void
}

/** The error allowed in a product with a unit vector. */
const slackOf = ({ A, condition }: Subject): number =>
  roundoff(Math.max(...A.shape)) * condition * normOf(A)

export const inputFor = ({ A }: Subject, probe: Probe, axis: 0 | 1 = 1): Column =>
  columnFor(probe, A.shape[axis], A.field === 'complex')

/** Requires two ways of computing a product with x to agree. */
export const requireSameImage = (subject: Subject, what: string, x: Column, other: Column): void =>
  requireAtMost(
    `for x = ${showProbe(x)}, ${what}`,
    distance(imageOf(subject.A, x), other),
    slackOf(subject) * length(x),
  )

const hasAdjoint = (A: Operator): boolean =>
  (!('apply' in A) || ('adjoint' in A && A.adjoint !== undefined)) &&
  operandsOf(A).every(hasAdjoint)

export const always = (): boolean => true

const isLinear = ({ traits }: Subject): boolean => traits.linear !== false

const repeatability: Check = {
  name: 'gives the same product every time, on every back end',
  applies: always,
  run: (subject, first, second) => {
    const { A, symbol } = subject
    const x = inputFor(subject, first)
    const before = imageOf(A, x)
    imageOf(A, inputFor(subject, second))
    requireAtMost(`the change in ${symbol} x`, distance(before, imageOf(A, x)), 0)
    if (!isLinear(subject)) return
    requireSameImage(
      subject,
      'the gap to the reference evaluator',
      x,
      imageOf(A, x, referenceBackend),
    )
  },
}

const linearity: Check = {
  name: 'is linear',
  applies: isLinear,
  run: (subject, first, second) => {
    const { A, symbol: S } = subject
    const [x, y] = [inputFor(subject, first), inputFor(subject, second)]
    const a = C.complex(-3, A.field === 'complex' ? 4 : 0)
    const apart = plus(times(a, imageOf(A, x)), imageOf(A, y))
    requireAtMost(
      `for x = ${showProbe(x)} and y = ${showProbe(y)}, ‖${S}(a x + y) − a ${S} x − ${S} y‖`,
      distance(imageOf(A, plus(times(a, x), y)), apart),
      slackOf(subject) * (C.abs(a) * length(x) + length(y)),
    )
  },
}

/** yᴴ(A x) = (B y)ᴴx says that B is the adjoint of A. */
const pairing = (
  name: string,
  applies: Check['applies'],
  formula: (symbol: string) => string,
  B: (A: Operator, y: Column) => Column,
): Check => ({
  name,
  applies: (subject) => isLinear(subject) && applies(subject),
  run: (subject, first, second) => {
    const [x, y] = [inputFor(subject, first), inputFor(subject, second, 0)]
    requireAtMost(
      `for x = ${showProbe(x)} and y = ${showProbe(y)}, ${formula(subject.symbol)}`,
      C.abs(C.sub(inner(y, imageOf(subject.A, x)), inner(B(subject.A, y), x))),
      slackOf(subject) * length(x) * length(y),
    )
  },
})

/** Random vectors seldom find a few negative eigenvalues; this many steps of Lanczos do better. */
const SEARCH_STEPS = 12

const sign = (trait: 'definite' | 'semidefinite'): Check => ({
  name: `is positive ${trait}`,
  applies: (subject) =>
    isLinear(subject) &&
    !!subject.traits[trait] &&
    (trait === 'definite' || !subject.traits.definite),
  run: (subject, first) => {
    const { A, symbol } = subject
    const { V, AV } = krylovBasis((x) => imageOf(A, x), inputFor(subject, first), SEARCH_STEPS)
    if (V.length === 0) return
    const least = Math.min(...hermitianEigenvalues(gramOf(V, AV)))
    // An eigenvalue below ε ‖A‖ is zero to working precision.
    if (least >= (trait === 'definite' ? Number.EPSILON * normOf(A) : -slackOf(subject))) return
    throw new Error(`a unit vector x has xᴴ${symbol} x = ${least}`)
  },
})

export const OPERATOR_CHECKS: readonly Check[] = [
  repeatability,
  linearity,
  pairing(
    'agrees with its adjoint',
    ({ A }) => hasAdjoint(A),
    (S) => `|yᴴ(${S} x) − (${S}ᴴy)ᴴx|`,
    (A, y) => imageOf(adjoint(A), y),
  ),
  pairing(
    'is Hermitian',
    ({ traits }) => !!(traits.hermitian || traits.definite || traits.semidefinite),
    (S) => `|yᴴ(${S} x) − (${S} y)ᴴx|`,
    imageOf,
  ),
  pairing(
    'is complex symmetric',
    ({ A, traits }) => A.field === 'complex' && !!traits.symmetric,
    (S) => `|yᴴ(${S} x) − (${S} ȳ)ᵀx|`,
    (A, y) => conjugated(imageOf(A, conjugated(y))),
  ),
  sign('definite'),
  sign('semidefinite'),
]
