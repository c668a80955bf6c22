import { orThrow } from 'krylov-ts'
import { boxMesh } from 'krylov-ts/fem'
import * as F from 'krylov-ts/flow'
import { expect, test } from 'vitest'

const steadyFields = (settings) => {
  const flow = F.compressibleFlow(settings)
  return flow.snapshot(orThrow(flow.steady({ courant: 50 })).x).fields
}

// With constant viscosity u = U y, and friction heats the gas to a parabola of height Pr U² / 2cₚ.
test.each([
  ['a wall held by a penalty', F.conservationVariables, 1, (y) => y * (1 - y)],
  ['a wall whose temperature is an unknown', F.pressureVariables, 1, (y) => y * (1 - y)],
  ['an adiabatic wall', F.entropyVariables, undefined, (y) => 1 - y * y],
])("Couette's flow over %s", (_, variables, temperature, shape) => {
  const mesh = boxMesh({ cells: [2, 12] })
  const { T } = steadyFields({
    ...{ mesh, variables, gas: { viscosity: 0.5 }, shockCapturing: 'none' },
    periodic: [['left', 'right']],
    boundaries: [
      { on: 'top', inflow: { pressure: 1, temperature: 1, velocity: [1, 0] } },
      { on: 'bottom', wall: 'no-slip', temperature },
    ],
  })
  const height = 0.72 / (2 * 3.5)
  const gaps = T.map((value, k) => (value - 1) / height - shape(mesh.points[2 * k + 1]))
  expect(Math.max(...gaps.map(Math.abs))).toBeLessThan(0.01)
})

test.each([
  ['sets the pressure of a subsonic stream', 0.5, 0.95],
  ['cannot reach into a supersonic one', 2, 1],
])("an outflow's pressure %s", (_, speed, expected) => {
  const { p } = steadyFields({
    mesh: boxMesh({ cells: [6] }),
    boundaries: [
      { on: 'left', farField: { density: 1.4, velocity: [speed], pressure: 1 } },
      { on: 'right', outflow: { pressure: 0.95 } },
    ],
  })
  for (const value of p) expect(value).toBeCloseTo(expected, 6)
})

test('a wave of density leaves a periodic tube at one end and comes in at the other', () => {
  const wave = (x) => 1 + 0.2 * Math.sin(2 * Math.PI * x)
  const flow = F.compressibleFlow({
    mesh: boxMesh({ cells: [20] }),
    periodic: [['left', 'right']],
    shockCapturing: 'none',
    initial: ([x]) => ({ density: wave(x), velocity: [1], pressure: 1 }),
  })
  const { rho } = flow.snapshot(orThrow(flow.evolve({ end: 0.25 })).x).fields
  rho.forEach((value, k) => expect(value).toBeCloseTo(wave(k / 20 - 0.25), 2))
})

const wall = (on) => ({ on, wall: 'slip' })

test.each([
  [[wall('left')], /the boundary "right" has no condition/],
  [[wall('left'), wall(['left', 'right'])], /two conditions/],
  [[wall('left'), { on: 'right', wall: 'no-slip' }], /needs a gas with a viscosity/],
  [[wall('left'), { on: 'right', inflow: { density: 1 } }], /exactly two of/],
])('bad boundaries are named: %#', (boundaries, words) => {
  const settings = { mesh: boxMesh({ cells: [2] }), initial: { density: 1, pressure: 1 } }
  expect(() => F.compressibleFlow({ ...settings, boundaries })).toThrow(words)
})
