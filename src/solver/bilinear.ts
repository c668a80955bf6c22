/** Rewrites a method for the bilinear form uᵀv, under which complex numbers behave as real ones do. */
import { transpose } from '../operator/algebra.js'
import type { Operator } from '../term/operator.js'
import { abs, atMost, not } from '../term/scalar.js'
import type { FullRecurrence } from '../term/solver.js'
import { rewriteState } from '../term/state.js'
import type { Scalar, Term } from '../term/term.js'

const isCalled = (name: string, term: Term): boolean =>
  term.op === 'arithmetic' && term.name === name

/** What `positive` tests, if this is its guard. */
const testedForSign = ({ args: [condition] }: Term): Scalar | undefined => {
  if (!isCalled('not', condition) || !isCalled('atMost', condition.args[0])) return undefined
  const [value, bound] = condition.args[0].args
  const isZero = bound.op === 'constant' && bound.value.re === 0
  return isZero && !isCalled('abs', value) ? (value as Scalar) : undefined
}

const unconjugated = (term: Term, A: Operator): Term => {
  if (term.op === 'dot') return { ...term, conjugate: false }
  if (term.op === 'conjugate' || isCalled('conj', term) || isCalled('real', term))
    return term.args[0]
  if (term.op === 'apply' && term.operator._tag === 'adjoint' && term.operator !== A) {
    return { ...term, operator: transpose(term.operator.operand) }
  }
  const tested = term.op === 'guard' ? testedForSign(term) : undefined
  if (term.op !== 'guard' || !tested) return term
  const args = [not(atMost(abs(tested), 0)), term.args[1]]
  return { ...term, tag: 'breakdown', cause: 'the bilinear form vanished', args }
}

export const asBilinear = (recurrence: FullRecurrence, A: Operator): FullRecurrence => {
  const rewrite = <S>(state: S): S => rewriteState(state, (term) => unconjugated(term, A))
  const { init, step, residualNorm, solution, restart } = recurrence
  return {
    ...recurrence,
    init: (start) => rewrite(init(start)),
    step: step.map((each) => (state) => rewrite(each(state))),
    residualNorm: (state) => rewrite(residualNorm(state)),
    solution: (state) => rewrite(solution(state)),
    restart: restart && ((state, start) => rewrite(restart(state, start))),
  }
}
