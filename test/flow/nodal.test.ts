import { describe, expect, test } from 'vitest'
import { bdf2, boxMesh, components, grad, gradedLines, integrate } from '../../src/fem.js'
import { interpolate, mapPoints, onBoundary, probe, thetaScheme } from '../../src/fem.js'
import { errorNorms, unstructuredMesh } from '../../src/fem.js'
import { nodalFlow, nodalHeatedFlow, powerLaw } from '../../src/flow.js'
import * as K from '../../src/index.js'

const { orThrow } = K
const everywhere = () => true
const square = boxMesh({ cells: [4, 4] })
const walls = [{ on: everywhere, velocity: [0, 0] }]
const largest = (values) => Math.max(...Array.from(values, Math.abs))

const errorOf = ({ space, values }, exact, time = 0) => {
  const expected = interpolate(space, exact, time).values
  return largest(values.map((value, k) => value - expected[k]))
}

describe('flows that the elements hold exactly', () => {
  test('in 3D, with rotation, drag and a density', () => {
    const u = ([x, y, z]) => [x + 2 * y, 3 * z - 2 * y, z - x]
    const p = ([x, y, z]) => 2 * (2 * x - y + z)
    const flow = nodalFlow({
      mesh: unstructuredMesh({ cells: [3, 3, 3] }),
      viscosity: 0.02,
      density: 2,
      advection: [1, 0.5, -1],
      rotation: [1, 2, 3],
      resistance: ([x]) => 1 + x,
      force: (point) => {
        const [a, b, c] = u(point)
        const coriolis = [2 * (2 * c - 3 * b), 2 * (3 * a - c), 2 * (b - 2 * a)]
        return [2 + 2, -4 - 1, -2 + 1].map(
          (f, k) => f + coriolis[k] + (1 + point[0]) * [a, b, c][k],
        )
      },
      boundaries: [
        { on: everywhere, velocity: u },
        { at: [0, 0, 0], pressure: 0 },
      ],
    })
    expect(errorOf(orThrow(flow.solve()).fields, { u, p })).toBeLessThan(1e-9)
    const { storage } = orThrow(K.explain(flow.matrix(flow.start()), K.gmres))
    expect(storage).toEqual([expect.stringContaining('4 × 4 blocks')])
  })

  test("Poiseuille's leaves through an outflow undisturbed, on quadratic triangles", () => {
    const u = ([, y]) => [4 * y * (1 - y), 0]
    const flow = nodalFlow({
      mesh: boxMesh({ cells: [3, 2], kind: 'triangle' }),
      degree: 2,
      viscosity: 0.1,
      convection: false,
      boundaries: [
        { on: ['left', 'bottom', 'top'], velocity: u },
        { on: 'right', outflow: true },
      ],
    })
    const exact = { u, p: ([x]) => 0.8 * (1 - x) }
    expect(errorOf(orThrow(flow.solve()).fields, exact)).toBeLessThan(1e-9)
  })

  test('a plug gathers speed between slanted slip walls, pushed by a traction', () => {
    const [c, s] = [0.8, 0.6]
    const flow = nodalFlow({
      mesh: mapPoints(([x, y]) => [c * x - s * y, s * x + c * y])(square),
      viscosity: 0.1,
      density: 2,
      boundaries: [
        { on: ['bottom', 'top'], slip: true },
        { on: 'left', traction: [6 * c, 6 * s] },
      ],
    })
    const run = { step: 0.25, end: 0.5, scheme: thetaScheme(), solver: flow.solver }
    const { fields } = orThrow(flow.evolve(run))
    const exact = { u: [1.5 * c, 1.5 * s], p: ([x, y]) => 6 * (1 - c * x - s * y) }
    expect(errorOf(fields, exact)).toBeLessThan(1e-6)
  })

  test('a fluid at rest has a pressure of mean zero, and a penalty disturbs it in proportion', () => {
    const [none, small, double] = [0, 1e-6, 2e-6].map((penalty) => {
      const flow = nodalFlow({
        mesh: square,
        viscosity: 1,
        force: [0, -2],
        boundaries: walls,
        penalty,
      })
      return errorOf(orThrow(flow.solve()).fields, { p: ([, y]) => 1 - 2 * y })
    })
    expect(none).toBeLessThan(1e-9)
    expect(double / small).toBeCloseTo(2, 1)
  })
})

test.each([
  [1, 1],
  [0.5, 2],
])('θ = %d has order %d on a flow that drag slows', (theta, order) => {
  const flow = nodalFlow({
    mesh: boxMesh({ cells: [2, 2] }),
    viscosity: 1,
    resistance: 1,
    boundaries: [{ on: ['bottom', 'top'], slip: true }],
  })
  const [coarse, fine] = [0.2, 0.1].map((step) => {
    const run = { initial: { u: [1, 0] }, step, end: 1, scheme: thetaScheme({ theta }) }
    return errorOf(orThrow(flow.evolve(run)).fields, { u: [Math.exp(-1), 0] })
  })
  expect(Math.log2(coarse / fine)).toBeCloseTo(order, 0.7)
})

test("Newton's method finds Picard's answer in fewer steps", () => {
  const [picard, newton] = ['picard', 'newton'].map((linearisation) => {
    const boundaries = [
      { on: 'top', velocity: [1, 0] },
      { on: ['left', 'right', 'bottom'], velocity: [0, 0] },
    ]
    const flow = nodalFlow({
      mesh: boxMesh({ cells: [12, 12] }),
      viscosity: 0.01,
      boundaries,
      linearisation,
    })
    return orThrow(flow.solve({ solver: K[linearisation] }))
  })
  expect(largest(picard.x.map((value, k) => value - newton.x[k]))).toBeLessThan(1e-6)
  expect(newton.iterations).toBeLessThan(picard.iterations)
})

test.each([1, 2])('a power-law fluid between turning cylinders, at degree %d', (degree) => {
  // With n = ½, the angular velocity is A + B / r⁴, where a Newtonian fluid has B / r².
  const u = ([x, y]) => [-y, x].map((along) => along / (x * x + y * y) ** 2)
  const polar = mapPoints(([r, a]) => [r * Math.cos(a), r * Math.sin(a)], { curved: degree === 2 })
  const flow = nodalFlow({
    mesh: polar(boxMesh({ cells: [12 / degree, 12 / degree], from: [1, 0], to: [2, 1] })),
    degree,
    viscosity: powerLaw({ consistency: 3, index: 0.5 }),
    convection: false,
    boundaries: [{ on: everywhere, velocity: u }],
  })
  const { fields, opening } = orThrow(flow.solve())
  const [error, newtonian] = [fields, flow.fields(opening.x)].map(
    (each) => errorNorms(each, 'u', u).l2,
  )
  expect(error).toBeLessThan(newtonian / 3)
})

test('a thinning fluid converges in a channel, where the shear vanishes on the centre line', () => {
  // With n = 0.7 and a unit force, u = (n / (n + 1)) (1 − |y|^(1 + 1/n)).
  const u = ([, y]) => [(0.7 / 1.7) * (1 - Math.abs(y) ** (1.7 / 0.7)), 0]
  const flow = nodalFlow({
    mesh: boxMesh({ cells: [6, 16], from: [0, -1], to: [3, 1] }),
    viscosity: powerLaw({ consistency: 1, index: 0.7, leastShearRate: 0.01 }),
    convection: false,
    force: [1, 0],
    boundaries: [
      { on: ['left', 'right'], velocity: [undefined, 0] },
      { on: ['bottom', 'top'], velocity: [0, 0] },
    ],
  })
  const [ours] = probe(orThrow(flow.solve()).fields, [[1.5, 0]]).u[0]
  expect(Math.abs(ours / u([0, 0])[0] - 1)).toBeLessThan(0.03)
})

describe('heat', () => {
  test("air at Ra = 10⁴ has de Vahl Davis's Nusselt number and speed, whatever the datum", () => {
    const lines = gradedLines({ cells: 8, ratio: 3 })
    const flow = nodalHeatedFlow({
      mesh: boxMesh({ cells: [lines, lines] }),
      degree: 2,
      viscosity: 0.71,
      boundaries: walls,
      heat: {
        diffusivity: 1,
        buoyancy: [0, 0.71e4],
        reference: 300.5,
        boundaries: [
          { on: 'left', value: 301 },
          { on: 'right', value: 300 },
        ],
      },
    })
    const { fields } = orThrow(flow.solve())
    const flux = integrate(fields, ({ temperature }) =>
      onBoundary('left', components(grad(temperature))[0]),
    )
    expect(Math.abs(-flux / 2.243 - 1)).toBeLessThan(0.02)
    expect(Math.abs(probe(fields, [[0.5, 0.823]]).u[0][0] / 16.178 - 1)).toBeLessThan(0.02)
  })

  const still = (heat) =>
    nodalHeatedFlow({
      mesh: square,
      viscosity: 1,
      boundaries: walls,
      heat: { diffusivity: 2, reference: 7, ...heat },
    })

  test('it is conducted from a flux to a cooled wall', () => {
    const boundaries = [
      { on: 'left', inflow: 4 },
      { on: 'right', transfer: 8, ambient: 10 },
    ]
    const { fields } = orThrow(still({ boundaries }).solve())
    expect(errorOf(fields, { temperature: ([x]) => 12.5 - 2 * x })).toBeLessThan(1e-8)
  })

  test('an insulated box warms at the rate of its source, and has no steady state', () => {
    const flow = still({ source: 3, boundaries: [] })
    const first = orThrow(flow.evolve({ step: 0.5, end: 1, scheme: bdf2 }))
    const { fields } = orThrow(flow.evolve({ initial: first.fields, step: 0.5, end: 1 }))
    expect(errorOf(fields, { temperature: 13 })).toBeLessThan(1e-6)
    expect(flow.solve().left.message).toMatch(/needs a boundary with a value or a transfer/)
  })
})

test.each([
  [{ viscosity: 0 }, /viscosity must be a positive number/],
  [{ boundaries: [{ on: 'lid', velocity: [1, 0] }] }, /no boundary named "lid"/],
  [{ boundaries: [...walls, { on: 'left', velocity: [1, 0] }] }, /net inflow of 1/],
  [{ boundaries: [{ at: [0, 0], pressure: 0 }] }, /an open boundary sets its level/],
  [{ degree: 3 }, /nodalFlow: degree must be 1 or 2/],
  [{ penalty: -1 }, /nodalFlow: penalty/],
  [{ advection: [1] }, /advection must be a list of 2/],
  [{ storage: 'edges' }, /has no setting "storage"/],
  [{ heat: { diffusivity: 0, boundaries: [] } }, /heat.diffusivity must be a positive/],
  [{ heat: { diffusivity: 1, boundaries: [{ on: 'lid', value: 1 }] } }, /no boundary named "lid"/],
])('%j is refused', (changes, message) => {
  const make = changes.heat ? nodalHeatedFlow : nodalFlow
  expect(() => make({ mesh: square, viscosity: 1, boundaries: walls, ...changes })).toThrow(message)
})

test.each([
  [{ resistance: ([x]) => x - 0.5 }, /resistance is negative at/],
  [{ force: () => [NaN, 0] }, /force at .* must be a list of 2 finite numbers/],
  [{ force: () => [undefined, 0] }, /force at .* must be a list of 2 finite numbers/],
  [{ viscosity: { reference: 1, at: (rate) => rate } }, /viscosity is not positive/],
])('a bad value at a node ends the solve: %#', (changes, message) => {
  const flow = nodalFlow({ mesh: square, viscosity: 1, boundaries: walls, ...changes })
  expect(flow.solve().left.message).toMatch(message)
})
