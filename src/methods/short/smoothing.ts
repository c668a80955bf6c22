/**
 * Zhou and Walker, "Residual smoothing techniques for iterative methods",
 * SIAM J. Sci. Comput. 15 (1994), doi:10.1137/0915021.
 *
 * The smoothed x and r move a fraction eta of the way to the method's own at each step. tau is the
 * square of the quasi-residual's norm.
 */
import { amend, type Combinator } from '../../solver/combinators.js'
import { derive } from '../../solver/derive.js'
import {
  add,
  apply,
  dot,
  mul,
  norm,
  real,
  scale,
  sub,
  type Operator,
  type Recurrence,
  type Scalar,
  type Start,
  type Vector,
} from '../../solver/language.js'
import { quotient } from '../../solver/processes/coefficients.js'
import { keysProblem } from '../../term/keys.js'
import type { FullRecurrence } from '../../term/solver.js'

/** The settings of `smoothing`. */
export interface SmoothingSettings {
  /** By default `'minimal'`, under which the residual never rises. QMR's is `'quasi-minimal'`. */
  readonly kind?: 'minimal' | 'quasi-minimal' | undefined
}

interface Smoothed extends Start {
  readonly inner: unknown
  readonly tau: Scalar
  /** Kept only for a method that carries no residual. */
  readonly b?: Vector
}

/** The vector whose norm a method gives as its estimate, if that is its field `r`. */
const carriedResidual = (inner: FullRecurrence, state: unknown): Vector | undefined => {
  const { r } = state as Partial<Start>
  const estimate = inner.residualNorm(state)
  return estimate.op === 'norm' && estimate.args[0] === r ? r : undefined
}

const minimal = ({ r, tau }: Smoothed, rough: Vector): { eta: Scalar; tau: Scalar } => {
  const gap = sub(r, rough)
  return { eta: quotient(dot(gap, r), dot(gap, gap)), tau }
}

const quasiMinimal: typeof minimal = ({ tau }, rough) => {
  const square = mul(norm(rough), norm(rough))
  const eta = real(quotient(tau, add(tau, square)))
  return { eta, tau: mul(eta, square) }
}

export const smoothed = (
  A: Operator,
  inner: FullRecurrence,
  kind: SmoothingSettings['kind'],
): Recurrence<Smoothed> & { readonly step: readonly ((state: Smoothed) => Smoothed)[] } => {
  const begin = (first: unknown, { x, r }: Start): Smoothed => {
    let state = first
    const carries = inner.step.every((step) => carriedResidual(inner, (state = step(state))))
    const tau = mul(norm(r), norm(r))
    return { inner: first, x, r, tau, ...(carries ? {} : { b: add(r, apply(A, x)) }) }
  }
  const { restart, subspace } = inner
  return {
    init: (start) => begin(inner.init(start), start),
    step: inner.step.map((step) => (state) => {
      const { x, r, b } = state
      const next = step(state.inner)
      const iterate = inner.solution(next)
      const rough = b ? sub(b, apply(A, iterate)) : (next as Start).r
      const { eta, tau } = (kind === 'quasi-minimal' ? quasiMinimal : minimal)(state, rough)
      const towards = (from: Vector, to: Vector): Vector => add(from, scale(eta, sub(to, from)))
      return { ...state, inner: next, x: towards(x, iterate), r: towards(r, rough), tau }
    }),
    restart: restart && ((state, start) => begin(restart(state.inner, start), start)),
    subspace: subspace && ((state) => subspace(state.inner)),
  }
}

/**
 * Smooths a method's convergence, for two more vectors. A method that does not update its residual,
 * such as `gmres`, pays a product an iteration too.
 */
export const smoothing =
  (settings: SmoothingSettings = {}): Combinator =>
  (solver) => {
    const misspelt = keysProblem('smoothing', settings, ['kind'])
    if (misspelt) return amend(solver, {}, misspelt)
    const { kind } = settings
    if (kind !== undefined && kind !== 'minimal' && kind !== 'quasi-minimal') {
      const problem = `smoothing's kind must be 'minimal' or 'quasi-minimal', not ${String(kind)}`
      return amend(solver, {}, problem)
    }
    const { minimises: _minimises, rectangular: _rectangular, ...kept } = solver.method.traits
    return derive(solver, {
      name: 'smoothing',
      settings: { kind },
      traits: kind === 'quasi-minimal' ? kept : { ...kept, minimises: 'residual' },
      recurrence: (context, original) => smoothed(context.A, original(context), kind),
    })
  }
