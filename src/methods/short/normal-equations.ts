/** Any method, on a Hermitian system that is made from one of any shape. Below, B = A M. */
import { identity } from '../../operator/leaves.js'
import { amend, type Combinator } from '../../solver/combinators.js'
import { derive, withContext } from '../../solver/derive.js'
import {
  add,
  adjoint,
  apply,
  atMost,
  compose,
  finishIf,
  mul,
  norm,
  scalar,
  scale,
  sub,
  zeroLike,
  type MethodContext,
  type MethodTraits,
  type Operator,
  type Recurrence,
  type Scalar,
  type Start,
  type Vector,
} from '../../solver/language.js'
import { mapCandidates } from '../../solver/method.js'
import { hypotenuse, quotient } from '../../solver/processes/coefficients.js'
import { emptyBasisIn } from '../../term/basis.js'
import { keysProblem } from '../../term/keys.js'
import type { FullRecurrence } from '../../term/solver.js'
import { dualStart, withDamping, tallSystem } from './damped.js'

/** The settings of `normalEquations`. */
export interface NormalEquationsSettings {
  /**
   * By default `'residual'`, for least squares: AᴴA x = Aᴴb. `'error'` is for the shortest solution
   * of a consistent system: A Aᴴy = b, with x = Aᴴy.
   */
  readonly kind?: 'residual' | 'error' | undefined
}

type Original = (context: MethodContext) => FullRecurrence

interface State {
  readonly origin: Vector
  readonly inner: unknown
}

/** The context for a method on N, which has the preconditioner and the damping built in. */
const contextFor = (context: MethodContext, N: Operator, tolerance: Scalar): MethodContext => {
  const [length] = N.shape
  const subspace = emptyBasisIn({ ...context.subspace.space, length })
  return withContext(context, { A: N, M: identity(length), damping: 0, subspace, tolerance })
}

/** The steps and solution of a method whose unknown is y, where x = origin + back · y. */
const mappedBack = <S extends State>(inner: FullRecurrence, back: Operator) => ({
  step: inner.step.map((step) => (state: S): S => ({
    ...state,
    inner: mapCandidates(step(state.inner), (y) => add(state.origin, apply(back, y))),
  })),
  solution: (state: S): Vector => add(state.origin, apply(back, inner.solution(state.inner))),
})

/** The method knows only Bᴴr, so ‖r‖ costs a third product. */
const forResidual = (context: MethodContext, original: Original) => {
  type Outer = State & { readonly b: Vector; readonly floor: Scalar }
  const { A, M, damping, epsilon } = context
  const N = compose(adjoint(M), withDamping(compose(adjoint(A), A), damping), M)
  const inner = original(contextFor(context, N, scalar(0)))
  const { residual, backward } = tallSystem(context)
  const { step, solution } = mappedBack<Outer>(inner, M)
  // A recomputed ‖r‖ cannot show the driver that the method has drifted, so that is watched here.
  const watched = (state: Outer): Outer => {
    const isSpent = atMost(inner.residualNorm(state.inner), state.floor)
    return { ...state, floor: finishIf(isSpent, solution(state), state.floor) }
  }
  return {
    init: (start) => {
      const r = backward(residual(start))
      return {
        origin: start.x,
        b: add(start.r, apply(A, start.x)),
        floor: mul(epsilon, norm(r)),
        inner: inner.init({ x: zeroLike(start.x), r }),
      }
    },
    step: step.map((next) => (state) => watched(next(state))),
    solution,
    residualNorm: (state) => norm(sub(state.b, apply(A, solution(state)))),
    normalResidualNorm: (state) => inner.residualNorm(state.inner),
  } satisfies Recurrence<Outer>
}

/** The method's residual is t = r − λ²y. ‖Bᴴt‖ is taken to keep its first ratio, `gain`, to ‖t‖. */
const forError = (context: MethodContext, original: Original) => {
  const { A, M, damping, tolerance } = context
  const B = compose(A, M)
  const N = withDamping(compose(B, adjoint(B)), damping)
  const inner = original(contextFor(context, N, damping > 0 ? scalar(0) : tolerance))
  const begin = (origin: Vector, { x, r }: Start): State & { gain: Scalar } => ({
    origin,
    inner: inner.init({ x, r }),
    gain: quotient(norm(apply(adjoint(B), r)), norm(r)),
  })
  const slack = (state: State): Vector => scale(damping * damping, inner.solution(state.inner))
  return {
    init: (start) => {
      const dual = dualStart(context, start)
      return begin(dual.origin, dual)
    },
    ...mappedBack<State & { gain: Scalar }>(inner, compose(M, adjoint(B))),
    restart: (state, { r }) =>
      begin(state.origin, {
        x: inner.solution(state.inner),
        r: damping > 0 ? sub(r, slack(state)) : r,
      }),
    residualNorm: (state) => {
      const length = inner.residualNorm(state.inner)
      return damping > 0 ? hypotenuse(length, norm(slack(state))) : length
    },
    normalResidualNorm: (state) => mul(state.gain, inner.residualNorm(state.inner)),
  } satisfies Recurrence<State & { gain: Scalar }>
}

/** What a method's promise on the normal equations means for A x = b. */
const promiseOf = (
  { minimises }: MethodTraits,
  kind: 'residual' | 'error',
): Pick<MethodTraits, 'minimises'> => {
  if (minimises === 'energy') return { minimises: kind }
  return minimises === 'residual' && kind === 'error' ? { minimises } : {}
}

/** Lets any method take a system of any shape, and damping. It squares the condition number. */
export const normalEquations =
  (settings: NormalEquationsSettings = {}): Combinator =>
  (solver) => {
    const misspelt = keysProblem('normalEquations', settings, ['kind'])
    if (misspelt) return amend(solver, {}, misspelt)
    const { kind = 'residual' } = settings
    if (kind !== 'residual' && kind !== 'error') {
      const rule = "the kind of normal equations must be 'residual' or 'error'"
      return amend(solver, {}, `${rule}, but is ${String(kind)}`)
    }
    const { requires: _requires, minimises: _minimises, ...kept } = solver.method.traits
    return derive(solver, {
      name: 'normal-equations',
      settings: { kind: settings.kind },
      traits: { ...kept, ...promiseOf(solver.method.traits, kind), rectangular: true },
      recurrence: (context, original) =>
        (kind === 'error' ? forError : forResidual)(context, original) as Recurrence<object>,
    })
  }
