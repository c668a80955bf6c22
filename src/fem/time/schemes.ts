/**
 * Implicit schemes for F(t, x, ẋ) = 0. Each turns a step into one equation, at one stage.
 *
 * Jansen, Whiting and Hulbert, "A generalized-α method for integrating the filtered Navier-Stokes
 * equations with a stabilized finite element method", Comput. Methods Appl. Mech. Engrg.
 * 190 (2000).
 */
import { isWhole, unless } from '../../nonlinear/solver.js'
import { blend, times } from '../../nonlinear/vectors.js'

/** The unknowns at one time. */
export interface Level {
  readonly time: number
  readonly x: Float64Array
}

/**
 * What a scheme may use: the current level, its rate if known, and earlier levels, latest first.
 */
export interface Past extends Level {
  readonly rate: Float64Array | undefined
  readonly earlier: readonly Level[]
}

/** One step. The stage lies at `fraction` of the way, in time and in x. */
export interface StepRule {
  readonly fraction: number
  readonly shift: number
  readonly offset: Float64Array
  /** A guess at x at the end of the step. */
  readonly predicted: Float64Array
  /** The rate at the end of the step, from x there. */
  readonly rateAt: (x: Float64Array) => Float64Array
}

/** A way to step in time. */
export interface TimeScheme {
  readonly name: string
  readonly rule: (past: Past, step: number) => StepRule
  /** How many earlier levels it reads. */
  readonly memory: number
  /** How many corrections to make, if the solver has no goal of its own. */
  readonly passes?: number | undefined
  /** What is wrong with the settings. A run reports it as `invalid-input`. */
  readonly problem?: string | undefined
}

const oneLeg = ({ x }: Past, step: number, theta: number): StepRule => ({
  fraction: theta,
  shift: 1 / (theta * step),
  offset: times(-1 / (theta * step), x),
  predicted: x,
  rateAt: (next) => blend(1 / step, next, -1 / step, x),
})

/**
 * x moves by Δt ((1 − γ) ẋₙ + γ ẋₙ₊₁), and F = 0 holds with ẋ at n + αm and x at n + αf. With no
 * rate to start from, one step of backward Euler finds it and keeps the order.
 */
const carryingRate =
  (alphaM: number, alphaF: number, gamma: number, lead: number): TimeScheme['rule'] =>
  (past, step) => {
    const { x, rate } = past
    if (!rate) return oneLeg(past, step, 1)
    const shift = alphaM / (alphaF * gamma * step)
    return {
      fraction: alphaF,
      shift,
      offset: blend(1 - alphaM / gamma, rate, -shift, x),
      predicted: blend(1, x, lead * step, rate),
      rateAt: (next) => blend(1 / (gamma * step), blend(1, next, -1, x), 1 - 1 / gamma, rate),
    }
  }

const weightProblem = (name: string, value: number): string | undefined =>
  unless(value > 0 && value <= 1, `${name} must be above 0 and at most 1, but is ${value}`)

/**
 * Solves for x at t + θ Δt, and extrapolates. θ = ½, the default, has order 2; 1 is backward Euler.
 */
export const thetaScheme = ({ theta = 0.5 }: { readonly theta?: number } = {}): TimeScheme => ({
  name: 'theta',
  rule: (past, step) => oneLeg(past, step, theta),
  memory: 0,
  problem: weightProblem('theta', theta),
})

/**
 * Backward differences of order 2, from a quadratic prediction. Two backward Euler steps start it.
 */
export const bdf2: TimeScheme = {
  name: 'bdf2',
  memory: 2,
  rule: (past, step) => {
    if (past.earlier.length < 2) return oneLeg(past, step, 1)
    const { x, time, earlier } = past
    const [before, oldest] = earlier
    const [last, span] = [time - before.time, time - oldest.time]
    const slope = times(1 / last, blend(1, x, -1, before.x))
    const bend = blend(
      1 / span,
      slope,
      -1 / (span * (span - last)),
      blend(1, before.x, -1, oldest.x),
    )
    const weight = step / (step + last)
    const shift = (1 + weight) / step
    const offset = blend(-shift, x, -weight, slope)
    return {
      fraction: 1,
      shift,
      offset,
      predicted: blend(1, x, step, blend(1, slope, step + last, bend)),
      rateAt: (next) => blend(shift, next, 1, offset),
    }
  },
}

/** Order 2. A step multiplies the fastest modes by `spectralRadius`, from 0 to 1; ½ by default. */
export const generalisedAlpha = ({
  spectralRadius: radius = 0.5,
}: { readonly spectralRadius?: number } = {}): TimeScheme => {
  const [alphaM, alphaF] = [(3 - radius) / (2 * (1 + radius)), 1 / (1 + radius)]
  return {
    name: 'generalised-alpha',
    rule: carryingRate(alphaM, alphaF, 0.5 + alphaM - alphaF, 0),
    memory: 0,
    problem: unless(
      radius >= 0 && radius <= 1,
      `spectralRadius must be from 0 to 1, not ${radius}`,
    ),
  }
}

/**
 * The trapezoidal rule with weight `alpha` (½), predicted at zero rate and corrected `passes` (3)
 * times.
 */
export const predictorMulticorrector = ({
  alpha = 0.5,
  passes = 3,
}: { readonly alpha?: number; readonly passes?: number } = {}): TimeScheme => ({
  name: 'predictor-multicorrector',
  rule: carryingRate(1, 1, alpha, 1 - alpha),
  memory: 0,
  passes,
  problem:
    weightProblem('alpha', alpha) ??
    unless(isWhole(passes, 1), `passes must be a whole number, 1 or more, but is ${passes}`),
})
