/**
 * Sleijpen and Fokkema, "BiCGstab(l) for linear equations involving unsymmetric matrices with
 * complex spectrum", Electron. Trans. Numer. Anal. 1 (1993).
 *
 * l steps of BiCG build the images of r and u under the powers of A. The polynomial of degree l
 * that minimises the residual follows the last. A is scaled by `unit`, so that no power overflows.
 */
import { amend, withKeys } from '../../solver/combinators.js'
import {
  add,
  apply,
  div,
  dot,
  method,
  mul,
  neg,
  nonzero,
  norm,
  randomLike,
  real,
  scalar,
  scale,
  sub,
  zeroLike,
  type MethodContext,
  type Recurrence,
  type Scalar,
  type Solver,
  type Start,
  type Vector,
} from '../../solver/language.js'
import { checkedPivot, checkedRho } from './shadow.js'
import { bestCombination, minusCombination, range, sizeProblem } from './small-systems.js'

/** The settings of `bicgstabL`. */
export interface BicgstabLSettings {
  /** l, the degree of the stabilising polynomial: from 1 to 16, and 2 by default. */
  readonly degree?: number | undefined
}

interface State extends Start {
  readonly shadow: Vector
  /** A r, A² r, and so on. */
  readonly images: readonly Vector[]
  /** u, A u, and so on. */
  readonly u: readonly Vector[]
  readonly rho: Scalar
  /** The divisor that turns rho into the next beta. */
  readonly sigma: Scalar
  readonly unit: Scalar
}

const recurrenceOf = (degree: number, { A, epsilon }: MethodContext): Recurrence<State> => {
  const bicgStep = ({ x, r, shadow, images, unit, ...old }: State): State => {
    const times = (v: Vector): Vector => scale(real(unit), apply(A, v))
    const residuals = [r, ...images]
    const divisor = nonzero(old.sigma, 'breakdown', 'the stabilising step is zero')
    const beta = div(checkedRho(old.rho), divisor)
    const u = residuals.map((v, k) => sub(v, scale(beta, old.u[k])))
    u.push(times(u[images.length]))
    const sigma = checkedPivot(dot(shadow, u[residuals.length]))
    const alpha = div(old.rho, sigma)
    const next = residuals.map((v, k) => sub(v, scale(alpha, u[k + 1])))
    const highest = times(next[images.length])
    return {
      x: add(x, scale(mul(alpha, unit), u[0])),
      r: next[0],
      images: [...next.slice(1), highest],
      rho: dot(shadow, highest),
      ...{ shadow, u, sigma, unit },
    }
  }
  const stabilise = ({ x, r, shadow, images, u, sigma, unit }: State): State => {
    const gamma = bestCombination(r, images, epsilon)
    const steps = gamma.map((factor) => neg(mul(factor, unit)))
    const r1 = minusCombination(r, gamma, images)
    return {
      x: minusCombination(x, steps, [r, ...images]),
      r: r1,
      images: [],
      u: [minusCombination(u[0], gamma, u.slice(1))],
      rho: dot(shadow, r1),
      sigma: neg(mul(gamma[degree - 1], sigma)),
      ...{ shadow, unit },
    }
  }
  return {
    init: ({ x, r }) => {
      const probe = randomLike(r, 1)
      const unit = div(norm(probe), nonzero(norm(apply(A, probe)), 'breakdown', 'A is singular'))
      const first = { images: [], u: [zeroLike(r)], rho: dot(r, r), sigma: scalar(1) }
      return { x, r, shadow: r, unit, ...first }
    },
    step: [...range(degree - 1).map(() => bicgStep), (state) => stabilise(bicgStep(state))],
  }
}

/** BiCGSTAB(l), for square systems whose eigenvalues are too far from real for `bicgstab`. */
export const bicgstabL = (settings: BicgstabLSettings = {}): Solver => {
  const { degree = 2 } = settings
  const solver = method('bicgstab-l', {}, (context) => recurrenceOf(degree, context), {
    degree: settings.degree,
  })
  const problem = sizeProblem("bicgstab-l's degree", degree, 16)
  return withKeys('bicgstab-l', settings, ['degree'], amend(solver, {}, problem))
}
