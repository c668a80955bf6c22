import { expect, test } from 'vitest'
import { boxMesh, integrate, probe } from '../../src/fem.js'
import { gasStirredFlow, taylorHood } from '../../src/flow.js'
import { orThrow } from '../../src/index.js'

const walls = { on: () => true, velocity: [0, 0] }
const bubbles = { radius: 1e-4, viscosity: 1.25e-3 }
const SLIP = (1000 * 9.81 * 1e-8) / (3 * 1.25e-3)

const vessel = (changes) =>
  gasStirredFlow({
    mesh: boxMesh({ cells: [2, 20], to: [0.3, 3] }),
    density: 1000,
    viscosity: 0.09,
    bubbles,
    inlets: [{ on: 'bottom', fraction: 1e-4 }],
    boundaries: [walls],
    ...changes,
  })

test('in a still column, the gas fraction goes as the pressure to the power −1/3', () => {
  const flow = vessel({ bubbles: { ...bubbles, surfacePressure: 2e4 } })
  const { gas } = probe(orThrow(flow.solve()).fields, [[0.15, 1.5]])
  expect(gas[0] / 1e-4).toBeCloseTo(Math.cbrt((2e4 + 9810 * 3) / (2e4 + 9810 * 1.5)), 2)
  expect(flow.slipSpeed).toBeCloseTo(SLIP, 12)
})

test('an even swarm lightens the liquid and leaves it at rest', () => {
  const { u, p } = probe(orThrow(vessel({}).solve()).fields, [
    [0.15, 0.3],
    [0.15, 2.3],
  ])
  expect(p[1] - p[0]).toBeCloseTo(1e-4 * 9810 * 2, 6)
  expect(Math.abs(u[1][0])).toBeLessThan(1e-9)
})

test('a column fills at the speed of the bubbles', () => {
  const flow = vessel({})
  const held = (fields) => integrate(fields, ({ gas }) => gas) / (0.3 * 1e-4)
  const early = orThrow(flow.evolve({ step: 5, end: 30 }))
  const late = orThrow(flow.evolve({ initial: early, step: 5, end: 50 }))
  expect((held(late.fields) - held(early.fields)) / (20 * SLIP)).toBeCloseTo(1, 1.5)
})

test('a plume draws the liquid up, and all its gas leaves at the top', () => {
  const flow = vessel({
    mesh: boxMesh({ cells: [8, 16], to: [0.3, 0.6], kind: 'triangle' }),
    inlets: [{ on: ([x, z]) => z === 0 && x < 0.05, fraction: 1e-4 }],
    boundaries: [
      { on: ['left', 'top'], slip: true },
      { on: ['bottom', 'right'], velocity: [0, 0] },
    ],
  })
  const { fields } = orThrow(flow.solve())
  const [floor, top] = [0, 0.6].map((z) => {
    const { gas } = probe(
      fields,
      Array.from({ length: 8 }, (_, k) => [(k + 0.5) * 0.0375, z]),
    )
    return gas.reduce((sum, value) => sum + value)
  })
  expect(floor).toBeCloseTo(1.5e-4, 12)
  expect(top / floor).toBeCloseTo(1, 1)
  const [axis, wall] = probe(fields, [
    [0, 0.4],
    [0.22, 0.4],
  ]).u[1]
  expect([Math.sign(axis), Math.sign(wall)]).toEqual([1, -1])
})

test.each([
  [{ viscosity: -1 }, /viscosity must be a positive number/],
  [{ density: undefined }, /density must be a positive number/],
  [{ bubbles: { radius: 1e-4 } }, /bubbles.viscosity must be a positive number/],
  [{ bubbles: { ...bubbles, surfacePressure: 0 } }, /bubbles.surfacePressure/],
  [{ inlets: [] }, /inlets must be a list of one or more/],
  [{ inlets: [{ on: 'nozzle', fraction: 0.1 }] }, /no boundary named "nozzle"/],
  [{ inlets: [{ on: () => false, fraction: 0.1 }] }, /inlets\[0\] holds no node/],
  [{ inlets: [{ on: 'bottom', fraction: () => 1 }] }, /fraction must be at least 0 and below 1/],
  [{ inlets: [{ on: 'top', fraction: 0.1 }] }, /gas cannot enter at inlets\[0\]/],
  [{ boundaries: [walls, { on: 'bottom', velocity: [0, 1] }] }, /net inflow of 0.3/],
  [{ formulation: taylorHood }, /of equal order/],
])('bad settings are refused: %#', (changes, message) => {
  expect(() => vessel(changes)).toThrow(message)
})
