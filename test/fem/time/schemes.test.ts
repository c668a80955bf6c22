import { expect, test } from 'vitest'
import {
  bdf2,
  evolve,
  generalisedAlpha,
  predictorMulticorrector,
  thetaScheme,
  timeSteps,
} from '../../../src/fem/time/index.js'
import * as K from '../../../src/index.js'
import { orThrow, pipe } from '../../../src/index.js'
import { counting, failureOf, scalar } from '../../nonlinear/support.js'

const solver = pipe(K.newton, K.innerSolver(K.gmres))

/** ẋ = f(t, x). With no Jacobian one prepared solver serves every step, which keeps these quick. */
const ode = (f, objection?) => ({
  at: ({ time, shift, offset }) =>
    scalar((x) => shift * x + offset[0] - f(time, x), undefined, objection),
})

/** Its solution is 1 / (1 + t²). */
const witch = ode((t, x) => -2 * t * x * x)
const exact = (t) => 1 / (1 + t * t)
const start = { time: 1, x: [0.5] }

const orderOf = (errorWith) => Math.log2(errorWith(1 / 40) / errorWith(1 / 80))

test.each([
  ['backward Euler', 1, thetaScheme({ theta: 1 })],
  ['θ = ½', 2, thetaScheme()],
  ['BDF2', 2, bdf2],
  ['generalised-α', 2, generalisedAlpha()],
  ['generalised-α, damping fully', 2, generalisedAlpha({ spectralRadius: 0 })],
  ['predictor-multicorrector', 2, predictorMulticorrector()],
])('%s has order %d, with or without a first rate', (_, order, scheme) => {
  for (const rate of [undefined, [-0.5]]) {
    const errorWith = (step) =>
      orThrow(evolve(witch, { ...start, rate }, { scheme, solver, step, end: 2 })).x[0] - exact(2)
    expect(Math.abs(orderOf(errorWith) - order)).toBeLessThan(0.15)
  }
})

test('BDF2 keeps its order on uneven steps', () => {
  const errorWith = (mean) => {
    const step = ({ index }) => mean * (index % 2 ? 0.75 : 1.25)
    return orThrow(evolve(witch, start, { solver, step, end: 2 })).x[0] - exact(2)
  }
  expect(Math.abs(orderOf(errorWith) - 2)).toBeLessThan(0.15)
})

test("the heat mode shows the orders of Bento's thesis, recomputed with NumPy", () => {
  const decay = 0.05 * Math.PI ** 2
  const errorOf = (scheme, step) => {
    const settings = { scheme, solver, step, end: 5 }
    const { x } = orThrow(
      evolve(
        ode((_, u) => -decay * u),
        { x: [1], rate: [0] },
        settings,
      ),
    )
    return Math.abs(x[0] - Math.exp(-5 * decay))
  }
  const order = (scheme, step) => Math.log2(errorOf(scheme, step) / errorOf(scheme, step / 2))
  ;[2.65, 2.15, 2.02].forEach((value, k) => expect(order(bdf2, 2 ** -k)).toBeCloseTo(value, 1))
  expect(order(predictorMulticorrector(), 1 / 8)).toBeCloseTo(1, 1)
})

test('BDF2 predicts by a parabola after two steps', () => {
  const stages = []
  const watched = { at: (stage) => (stages.push(stage), witch.at(stage)) }
  const [a, b] = [...timeSteps(watched, start, { solver, step: 0.25, steps: 3 })].map(orThrow)
  expect(stages.map(({ shift }) => shift)).toEqual([4, 4, 6])
  expect(stages[2].predicted[0]).toBeCloseTo(3 * b.x[0] - 3 * a.x[0] + 0.5, 14)
  expect(a.firstResidual[0]).toBeCloseTo(2 * 1.25 * 0.25, 14)
})

test('generalised-α damps a stiff mode by its spectral radius', () => {
  const settings = {
    scheme: generalisedAlpha({ spectralRadius: 0.8 }),
    solver,
    step: 1,
    steps: 100,
  }
  const states = [
    ...timeSteps(
      ode((_, x) => -1e9 * x),
      { x: [1], rate: [-1e9] },
      settings,
    ),
  ]
  const [before, after] = states.slice(-2).map((state) => orThrow(state).x[0])
  expect(Math.abs(after / before + 0.8)).toBeLessThan(0.02)
})

test('three passes cost three linearisations, and a lag runs across steps', () => {
  const { calls, recipe } = counting(K.jacobi())
  const lagged = pipe(
    K.picard,
    K.innerSolver(pipe(K.gmres, K.precondition(recipe))),
    K.laggedPreconditioner(6),
  )
  const evolution = {
    at: (stage) =>
      scalar(
        (x) => witch.at(stage).residual([x])[0],
        () => stage.shift,
      ),
  }
  const settings = { scheme: predictorMulticorrector(), solver: lagged, step: 0.1, steps: 4 }
  const { counts } = orThrow(evolve(evolution, start, settings))
  expect(counts).toMatchObject({ iterations: 12, linearisations: 12, residuals: 0 })
  expect(calls).toEqual({ analyses: 1, setups: 2 })
})

test.each([thetaScheme(), generalisedAlpha(), bdf2])('$name follows boundary values', (scheme) => {
  // ẋ = g − x, where the second unknown is held at g = sin t.
  const evolution = {
    at: ({ shift, offset }) => ({
      residual: ([x, g]) => Float64Array.of(shift * x + offset[0] + x - g, 0),
    }),
    constrain: ([x], time) => Float64Array.of(x, Math.sin(time)),
  }
  const { x } = orThrow(evolve(evolution, { x: [-0.5, 7] }, { scheme, solver, step: 0.03, end: 1 }))
  expect(x[0]).toBeCloseTo((Math.sin(1) - Math.cos(1)) / 2, 2)
  expect(x[1]).toBeCloseTo(Math.sin(1), 13)
})

test('an algebraic unknown keeps the value of the stage', () => {
  const evolution = { at: ({ time }) => scalar((p) => p - time), algebraic: [0] }
  const { x } = orThrow(
    evolve(evolution, { x: [5] }, { scheme: thetaScheme(), solver, step: 1, end: 2 }),
  )
  expect(x[0]).toBeCloseTo(1.5, 6)
})

const negative = (x) => (x > 0 ? undefined : 'the density is negative')

test('an objection halves the step, and a resumed run gives the same bits', () => {
  const evolution = ode((_, x) => -6 * x, negative)
  const settings = { scheme: thetaScheme(), solver, step: 1, end: 2 }
  const states = [...timeSteps(evolution, { x: [1] }, settings)].map(orThrow)
  expect(states.map(({ time }) => time)).toEqual([0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2])
  expect(orThrow(evolve(evolution, states[1], settings)).x).toEqual(states[7].x)

  const whole = [...timeSteps(witch, start, { solver, step: 0.1, end: 2 })].map(orThrow)
  const resumed = orThrow(evolve(witch, structuredClone(whole[3]), { solver, step: 0.1, end: 2 }))
  expect(resumed).toMatchObject({ x: whole[9].x, time: 2, index: 10, counts: whole[9].counts })
})

test('a lasting objection ends the run with the last good state', () => {
  const failure = failureOf(
    evolve(
      ode(() => -1, negative),
      { x: [1.1] },
      { solver, step: 0.25, end: 2 },
    ),
  )
  expect(failure.message).toMatch(/from t = 1.09.* halved 6 times.* the density is negative/)
  expect(failure.state.x[0]).toBeCloseTo(1.1 - failure.state.time, 6)
})

test.each([
  [/step must be positive/, { step: 0, end: 2 }],
  [/`end`/, { step: 1 }],
  [/theta/, { step: 1, end: 2, scheme: thetaScheme({ theta: 0 }) }],
  [/scheme/, { step: 1, end: 2, scheme: thetaScheme }],
  [/before the start/, { step: 1, end: 0 }],
  [/newton or picard/, { step: 1, end: 2, solver: K.gmres }],
])('bad settings are refused: %s', (pattern, settings) => {
  const { _tag, message } = failureOf(evolve(witch, start, settings))
  expect([_tag, message]).toEqual(['invalid-input', expect.stringMatching(pattern)])
})
