import { orThrow, traitsOf } from 'krylov-ts'
import { boxMesh, withBoundaries } from 'krylov-ts/fem'
import { layeredDiffusion } from 'krylov-ts/flow'
import { expect, test } from 'vitest'

const solved = (settings) => orThrow(layeredDiffusion(settings).solve()).snapshot
const errorOf = ({ dimension, points }, values, exact) =>
  Math.max(
    ...values.map((value, k) =>
      Math.abs(value - exact([...points.subarray(k * dimension, (k + 1) * dimension)])),
    ),
  )

test.each([
  [[[0, 0.1, 0.45, 0.6, 1]], 0],
  [[3, 4], 1],
  [[2, 4, 2], 1],
])('a wall of three layers on the grid %j has the resistance of their sum', (cells, axis) => {
  const ends = { hot: (x) => x[axis] === 0, cold: (x) => x[axis] === 1 }
  const { mesh, fields } = solved({
    mesh: withBoundaries(ends)(boxMesh({ cells })),
    axis,
    interfaces: [0.3, 0.8],
    diffusivity: [2, 0.01, 5],
    boundaries: [
      { on: 'hot', inflow: 3 },
      { on: 'cold', transfer: 4, ambient: 20 },
    ],
  })
  const resistance = 0.3 / 2 + 0.5 / 0.01 + 0.2 / 5 + 1 / 4
  expect(fields.u[0]).toBeCloseTo(20 + 3 * resistance, 5)
  fields.flux.forEach((values, k) => {
    expect(errorOf(mesh, values, () => (k === axis ? 3 : 0))).toBeLessThan(1e-5)
  })
})

// u = g(x) cos y. Both g and k g′ are continuous at x = 0.37, and so is f = k (g − g″) cos y + c u.
test('u and its flux are of second order, with an interface anywhere in its cell', () => {
  const k = (x) => (x < 0.37 ? 1 : 20)
  const g = (x) => Math.cosh(x - 0.37) + Math.sinh(x - 0.37) / k(x)
  const u = ([x, y]) => g(x) * Math.cos(y)
  const flux = ([x, y]) => -(k(x) * Math.sinh(x - 0.37) + Math.cosh(x - 0.37)) * Math.cos(y)
  const [coarse, fine] = [6, 24].map((n) => {
    const { mesh, fields } = solved({
      mesh: boxMesh({ cells: [n, n] }),
      interfaces: [0.37],
      diffusivity: [1, 20],
      reaction: ([x, y]) => 1 + x * y,
      source: ([x, y]) => (1 + x * y) * u([x, y]),
      boundaries: [{ on: ['left', 'right', 'top'], value: u }],
    })
    return [errorOf(mesh, fields.u, u), errorOf(mesh, fields.flux[0], flux)]
  })
  coarse.forEach((error, which) => expect(Math.log2(error / fine[which]) / 2).toBeGreaterThan(1.8))
})

test('the system is symmetric, with one unknown for each free vertex', () => {
  const { operator, load } = layeredDiffusion({
    mesh: boxMesh({
      cells: [
        [0, 0.2, 0.5, 1],
        [0, 0.3, 0.4, 1],
      ],
    }),
    interfaces: [0.3],
    diffusivity: [1, 1000],
    reaction: ([, y]) => 50 * y,
    boundaries: [{ on: 'left', value: 1 }],
  })
  expect(traitsOf(operator).symmetric).toBe(true)
  expect(load.length).toBe(12)
})

test('an interface within rounding of a grid line adds no line', () => {
  const data = { diffusivity: [1, 3], boundaries: [{ on: () => true, value: ([x]) => x }] }
  const { fields } = solved({ mesh: boxMesh({ cells: [10] }), interfaces: [0.1 + 0.2], ...data })
  expect(fields.u.length).toBe(11)
  expect(fields.flux[0][3]).toBeCloseTo(-1 / (0.3 + 0.7 / 3), 8)
})

test('one cut cell between two fixed ends leaves only the interface to find', () => {
  const data = { diffusivity: [1, 3], boundaries: [{ on: () => true, value: ([x]) => x }] }
  const { fields } = solved({ mesh: boxMesh({ cells: [1] }), interfaces: [0.5], ...data })
  expect(fields.u[1]).toBeCloseTo(0.75, 12)
})

test.each([
  [{ mesh: boxMesh({ cells: [2, 2], split: 'rising' }) }, /rectangular grid/],
  [{ mesh: undefined }, /rectangular grid/],
  [{ axis: 2 }, /axis must be 0 or 1/],
  [{ interfaces: [1.5] }, /inside the mesh/],
  [{ interfaces: [0.6, 0.3], diffusivity: [1, 2, 3] }, /rising/],
  [{ interfaces: [0.1, 0.2], diffusivity: [1, 2, 3] }, /two interfaces cut the cell/],
  [{ diffusivity: [1] }, /a list of 2/],
  [{ diffusivity: [1, 0] }, /diffusivity\[1\] must be a positive/],
  [{ reaction: () => -1 }, /reaction must be/],
  [{ boundaries: [{ on: 'lid', value: 0 }] }, /no boundary named "lid"/],
])('bad input %# is refused', (settings, message) => {
  const good = { mesh: boxMesh({ cells: [2, 2] }), interfaces: [0.3], diffusivity: [1, 2] }
  expect(() => layeredDiffusion({ ...good, ...settings })).toThrow(message)
})
