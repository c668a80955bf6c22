import * as K from 'krylov-ts'
import { boxMesh } from 'krylov-ts/fem'
import * as F from 'krylov-ts/flow'
import { describe, expect, test } from 'vitest'

const VARIABLES = {
  conservation: F.conservationVariables,
  pressure: F.pressureVariables,
  entropy: F.entropyVariables,
}
const boundaries = [{ on: ['left', 'right'], wall: 'slip' }]
const tube = (settings, cells = 10) =>
  F.compressibleFlow({ mesh: boxMesh({ cells: [cells] }), boundaries, ...settings })
const densities = (flow, { x }) => [...flow.snapshot(x).fields.rho]
const gap = (u, v) => Math.max(...u.map((value, k) => Math.abs(value - v[k])))

describe.each(Object.entries(VARIABLES))('near a vacuum, in %s variables', (name, variables) => {
  /** A sink that takes the gas's energy by t = 0.25, so that no later state exists. */
  const flow = tube({ variables, initial: { density: 1, pressure: 1 }, source: [0, 0, -10] })
  const expectGood = (x) => {
    const { rho, p } = flow.snapshot(x).fields
    expect(x.every(Number.isFinite)).toBe(true)
    expect(Math.min(...rho, ...p)).toBeGreaterThan(0)
  }
  // Entropy variables hold the pressure's logarithm, so there it can only sink towards 0.
  const cause = name === 'entropy' ? 'The least pressure is [\\d.e-]+,' : 'is not positive'
  const expectCause = (message) => {
    expect(message).toMatch(new RegExp(`${cause} at \\([\\d.]+\\)`))
    expect(message).not.toMatch(/NaN/)
  }

  test('a run in time cuts its step, then fails, names the place, and keeps its last state', () => {
    const states = []
    // Entropy variables keep mass and energy only to the scheme's order, so they need short steps.
    const step = name === 'entropy' ? 0.003 : 0.1
    const { left } = flow.evolve({ step, end: 1, onStep: (state) => states.push(state) })
    expectCause(left.message)
    expect(left.state).toBe(states.at(-1))
    expect(left.state.halvings).toBeGreaterThan(0)
    expect(Math.abs(left.state.time - 0.25)).toBeLessThan(0.01)
    expect(states.every(({ x }) => x.every(Number.isFinite))).toBe(true)
    expectGood(left.state.x)
  })

  test('a march to a steady state that does not exist fails in the same way', () => {
    const { left } = flow.steady()
    expectCause(left.message)
    expect(left.history.every(Number.isFinite)).toBe(true)
    expectGood(left.x)
  })

  const refusals = (start) =>
    [
      flow.steady({ start }),
      flow.evolve({ start: { x: start }, steps: 1 }),
      flow.evolve({ start: { x: start }, steps: 1, step: 0.01 }),
    ].map(({ left }) => left.message)

  test.each([
    [2, (value) => -value],
    [0, () => -1000],
  ])('a start that is no gas is refused, with the place: variable %i', (which, spoil) => {
    const start = flow.start.map((value, k) => (k === 3 * 4 + which ? spoil(value) : value))
    for (const message of refusals(start)) {
      expect(message).toMatch(/t the start, the \w+ (is not positive|vanishes) at \(0\.4\)\.$/)
      expect(message).not.toMatch(/NaN|halved/)
    }
  })

  test('so is a start of the wrong length', () => {
    for (const message of refusals(flow.start.slice(3))) expect(message).toMatch(/30.*33/)
  })
})

test('an initial state with a negative pressure is refused, with the place', () => {
  expect(() => tube({ initial: ([x]) => ({ density: 1, pressure: 0.45 - x }) })).toThrow(
    /the pressure of initial at \(0\.5\) must be a positive number/,
  )
})

test('a pseudo-time step that is too long is cut, and the march goes on to the answer', () => {
  const flow = tube({
    boundaries: [
      { on: 'left', inflow: { density: 1, velocity: [4], pressure: 1 } },
      { on: 'right', outflow: {} },
    ],
    initial: ([x]) => ({ density: 1 + 3 * x, velocity: [4 + 4 * x], pressure: 1 + 60 * x }),
  })
  const { x, records } = K.orThrow(flow.steady({ courant: () => 1000 }))
  expect(Math.min(...records.map(({ pseudoStep }) => pseudoStep))).toBeLessThan(1000)
  expect(gap([...flow.snapshot(x).fields.p], Array(11).fill(1))).toBeLessThan(1e-5)
})

test('a steady flow says so if its residual is that of a frozen viscosity', () => {
  const flow = tube({
    boundaries: [{ on: ['left', 'right'], farField: { density: 1, velocity: [2], pressure: 1 } }],
    initial: ([x]) => ({ density: 1 + x, velocity: [2], pressure: 1 }),
  })
  const { message, frozenAt } = K.orThrow(flow.steady({ freeze: 2 }))
  expect(frozenAt).toBe(2)
  expect(message).toMatch(/converged.*frozen after step 2/)
})

test('the corrector converges where a strong shock runs into gas at rest', () => {
  const flow = tube({ initial: ([x]) => ({ density: 1, pressure: x < 0.5 ? 20 : 1 }) }, 40)
  expect(K.orThrow(flow.evolve({ steps: 20 })).index).toBe(20)
})

describe('a corrector that has not converged', () => {
  const sod = (variables, unit = 1) =>
    tube(
      {
        variables,
        initial: ([x]) =>
          x < 0.5 ? { density: 1, pressure: unit } : { density: 0.125, pressure: 0.1 * unit },
      },
      50,
    )

  test('fails the step, if that may not be cut', () => {
    const flow = sod(F.entropyVariables)
    const { left } = flow.evolve({ courant: 10, steps: 1, halvings: 0 })
    expect(left.message).toMatch(/The step from t = 0 failed/)
    expect(left.state.x).toEqual(flow.start)
  })

  test("otherwise cuts it, and Sod's tube comes out right", () => {
    const flow = sod(F.entropyVariables)
    const end = K.orThrow(flow.evolve({ courant: 10, end: 0.2 }))
    const rho = densities(flow, end)
    expect(end.index).toBeGreaterThan(2)
    expect(gap([rho[5], rho[29], rho[49]], [1, 0.42632, 0.125])).toBeLessThan(0.03)
  })

  test.each(Object.entries(VARIABLES))('is told in any units, in %s variables', (_, variables) => {
    const [plain, large] = [1, 1e6].map((unit) => {
      const flow = sod(variables, unit)
      const end = K.orThrow(flow.evolve({ courant: 2, steps: 2 }))
      return { passes: end.counts.iterations, rho: densities(flow, end) }
    })
    expect(large.passes).toBe(plain.passes)
    expect(gap(large.rho, plain.rho)).toBeLessThan(1e-3)
  })
})
