/**
 * Tells a residual that is down to rounding from one that only comes with a small step, as it does
 * when unknowns differ greatly in size or the Jacobian is far too large.
 */
import { randomAt } from '../dense/random.js'
import { Point } from './point.js'
import { blend } from './vectors.js'
import type { Workspace } from './workspace.js'

/** A residual that a step multiplies by less than this is still falling. */
const FALLING = 0.9

/** The relative change of each unknown that must be able to account for the residual. */
const NUDGE = 1e-8

/** Whether ‖F‖, the last of `history`, has stopped falling, and a nudge of x changes F by more. */
export const isNoise = (
  point: Point,
  history: readonly number[],
  workspace: Workspace,
): boolean => {
  const [before, norm] = history.slice(-2)
  if (norm < FALLING * before) return false
  const { own, extended, lengthOf } = workspace.unknowns(point.x.length)
  const nudge = (value: number, k: number): number =>
    value * (1 + NUDGE * Math.sign(randomAt(1, k) - 0.5))
  const near = new Point(point.problem, extended(own(point.x).map(nudge)), workspace)
  // At the edge of what the problem admits there is nothing to compare with.
  if (near.flaw()) return true
  return norm <= lengthOf(blend(1, near.evaluated(), -1, point.evaluated()))
}
