/**
 * Van Gijzen and Sonneveld, "Algorithm 913: an elegant IDR(s) variant that efficiently exploits
 * biorthogonality properties", ACM Trans. Math. Software 38 (2011), doi:10.1145/2049662.2049667.
 *
 * P holds the shadow vectors, G = A U, and f = Pᴴr. PᴴG is lower triangular, and L[j] is its column
 * j from the diagonal down. All of a new column's inner products are taken in one reduction.
 */
import { amend, withKeys } from '../../solver/combinators.js'
import {
  abs,
  add,
  apply,
  atMost,
  div,
  dot,
  max,
  method,
  mul,
  neg,
  nonzero,
  norm,
  randomLike,
  scalar,
  scale,
  select,
  sub,
  zeroLike,
  type MethodContext,
  type Recurrence,
  type Scalar,
  type Solver,
  type Start,
  type Vector,
} from '../../solver/language.js'
import {
  forwardSubstitute,
  minusCombination,
  minusProducts,
  range,
  sizeProblem,
} from './small-systems.js'

/** The settings of `idr`. */
export interface IdrSettings {
  /** s, the number of shadow vectors: from 1 to 32, and 4 by default. */
  readonly shadows?: number | undefined
}

interface State extends Start, Record<'P' | 'G' | 'U', readonly Vector[]> {
  readonly L: readonly (readonly Scalar[])[]
  readonly f: readonly Scalar[]
  readonly omega: Scalar
}

/** Where r and A M r are closer to orthogonal than this, a minimising step would lose accuracy. */
const LEAST_COSINE = 0.7

const recurrenceOf = (shadows: number, { A, M }: MethodContext): Recurrence<State> => {
  const indices = range(Math.min(shadows, A.shape[0]))

  /** Makes r orthogonal to shadow vector k too. */
  const orthogonalise =
    (k: number) =>
    (state: State): State => {
      const { x, r, P, G, U, L, f, omega } = state
      const at = (i: number, j: number): Scalar => L[j][i - j]
      const c = forwardSubstitute((i, j) => at(k + i, k + j), f.slice(k))
      const v = apply(M, minusCombination(r, c, G.slice(k)))
      const direction = minusCombination(
        scale(omega, v),
        c.map((each) => neg(each)),
        U.slice(k),
      )
      const image = apply(A, direction)

      const products = P.map((p) => dot(p, image))
      const a = forwardSubstitute(at, products.slice(0, k))
      const [g, u] = [minusCombination(image, a, G), minusCombination(direction, a, U)]
      const lower = indices.slice(k).map((i) => minusProducts(products[i], a, (j) => at(i, j)))
      const beta = div(f[k], nonzero(lower[0], 'breakdown', 'A u is orthogonal to a shadow vector'))
      return {
        ...state,
        x: add(x, scale(beta, u)),
        r: sub(r, scale(beta, g)),
        G: G.with(k, g),
        U: U.with(k, u),
        L: L.with(k, lower),
        f: f.map((value, i) => (i > k ? sub(value, mul(beta, lower[i - k])) : value)),
      }
    }

  /** Moves r into the next, smaller, space. */
  const reduceDimension = (state: State): State => {
    const v = apply(M, state.r)
    const t = apply(A, v)
    const length = nonzero(norm(t), 'breakdown', 'A r is zero, so A is singular')
    const cosine = div(dot(t, state.r), mul(length, norm(state.r)))
    const phase = select(atMost(abs(cosine), 0), 1, div(cosine, abs(cosine)))
    const omega = mul(mul(phase, max(abs(cosine), LEAST_COSINE)), div(norm(state.r), length))
    const r = sub(state.r, scale(omega, t))
    return {
      ...state,
      x: add(state.x, scale(omega, v)),
      r,
      f: state.P.map((p) => dot(p, r)),
      omega,
    }
  }

  return {
    init: ({ x, r }) => {
      const P = indices.map((k) => randomLike(r, k + 1))
      const zeros = indices.map(() => zeroLike(r))
      const L = indices.map((j) => indices.slice(j).map(() => scalar(0)))
      return { x, r, P, G: zeros, U: zeros, L, f: P.map((p) => dot(p, r)), omega: scalar(1) }
    },
    step: [...indices.map(orthogonalise), reduceDimension],
  }
}

/** IDR(s), for any square system: one product an iteration, no adjoint, and 3s + 4 vectors. */
export const idr = (settings: IdrSettings = {}): Solver => {
  const { shadows = 4 } = settings
  const solver = method('idr', {}, (context) => recurrenceOf(shadows, context), {
    shadows: settings.shadows,
  })
  return withKeys(
    'idr',
    settings,
    ['shadows'],
    amend(solver, {}, sizeProblem("idr's shadows", shadows, 32)),
  )
}
