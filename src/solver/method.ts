import { invalidInput } from '../term/fault.js'
import { onCandidate } from '../term/graph.js'
import { scalar } from '../term/scalar.js'
import type {
  FullRecurrence,
  Method,
  MethodContext,
  MethodTraits,
  Recurrence,
  Settings,
  Solver,
} from '../term/solver.js'
import { fieldsOf, rewriteState } from '../term/state.js'
import type { Vector } from '../term/term.js'
import { norm } from '../term/vector.js'

/** The public `method` without its checks on the arguments, which a bundle then need not hold. */
export const method = <S extends object>(
  name: string,
  traits: MethodTraits,
  recurrence: (context: MethodContext) => Recurrence<S>,
  settings: Settings = {},
): Solver => ({
  _tag: 'Solver',
  method: {
    _tag: 'Method',
    name,
    traits,
    settings,
    recurrence: recurrence as Method['recurrence'],
  },
  criterion: { tests: [] },
})

const vectorField = (state: unknown, name: string, alternative: string): Vector => {
  const term = fieldsOf(state).get(name)
  if (term?.sort === 'vector') return term
  throw invalidInput(`a method needs a vector "${name}" in its state, or its own ${alternative}`)
}

export const withDefaults = <S>(recurrence: Recurrence<S>): FullRecurrence<S> => {
  const { init, step, residualNorm, normalResidualNorm, subspace, solution, restart } = recurrence
  return {
    init,
    step: typeof step === 'function' ? [step] : step,
    residualNorm: (state) =>
      residualNorm ? scalar(residualNorm(state)) : norm(vectorField(state, 'r', 'residualNorm')),
    solution: solution ?? ((state) => vectorField(state, 'x', 'solution')),
    normalResidualNorm: normalResidualNorm && ((state) => scalar(normalResidualNorm(state))),
    subspace,
    restart,
  }
}

/** Maps the candidate of each `finishIf` in a state. Whoever maps a solution must map these too. */
export const mapCandidates = <S>(state: S, f: (candidate: Vector) => Vector): S =>
  rewriteState(
    state,
    onCandidate((candidate) => (candidate.sort === 'vector' ? f(candidate) : candidate)),
  )
