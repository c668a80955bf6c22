/**
 * Richardson extrapolation and the grid convergence index, as in section 3.2.1 of Codoni,
 * Moutsanidis, Hsu, Bazilevs, Johansen and Korobenko (2021). Their formula for the order takes an
 * absolute value, which gives a diverging sequence a small index. Here it is called divergent.
 */
import { requirePoint, requireThat } from './mesh/arguments.js'

/** What one quantity on three meshes says of its error. */
export interface GridConvergence {
  /** If it is `'divergent'` no positive order fits: the order is 0 and the indices are infinite. */
  readonly trend: 'monotone' | 'oscillatory' | 'divergent'
  readonly order: number
  /** The estimate for a size of 0; the finest value if there is none. */
  readonly extrapolated: number
  /** The index of the finest value: its relative uncertainty, with a safety factor of 1.25. */
  readonly fine: number
  /** The same for the middle value. */
  readonly medium: number
}

const SAFETY = 1.25

/** The orders that are searched. */
const [LOWEST, HIGHEST] = [1e-6, 32]

/** The grid convergence index of three values, on meshes of three falling sizes in any ratios. */
export const gridConvergence = (
  sizes: readonly number[],
  values: readonly number[],
): GridConvergence => {
  requirePoint('gridConvergence: sizes', sizes, 3)
  requirePoint('gridConvergence: values', values, 3)
  const areFalling = sizes[0] > sizes[1] && sizes[1] > sizes[2] && sizes[2] > 0
  requireThat(areFalling, 'gridConvergence: sizes', 'positive and falling', sizes)
  const [coarse, medium, fine] = values
  const [outer, inner] = [sizes[0] / sizes[1], sizes[1] / sizes[2]]
  const [before, after] = [coarse - medium, medium - fine]
  const sign = before * after < 0 ? -1 : 1

  // Errors C hᵖ, of one sign or of alternating signs, give changes in this ratio. It grows with p.
  const ratioAt = (p: number): number => (inner ** p * (outer ** p - sign)) / (inner ** p - sign)
  const ratio = after === 0 ? Infinity : Math.abs(before / after)
  if (ratio <= ratioAt(LOWEST)) {
    return { trend: 'divergent', order: 0, extrapolated: fine, fine: Infinity, medium: Infinity }
  }
  let order = LOWEST
  for (let step = HIGHEST / 2; step > Number.EPSILON; step /= 2) {
    if (ratioAt(order + step) <= ratio) order += step
  }
  const index = (change: number, value: number, refinement: number): number =>
    change === 0 ? 0 : (SAFETY * Math.abs(change / value)) / (refinement ** order - 1)
  return {
    trend: sign < 0 ? 'oscillatory' : 'monotone',
    order,
    extrapolated: fine - after / (sign * inner ** order - 1),
    fine: index(after, fine, inner),
    medium: index(before, medium, outer),
  }
}
