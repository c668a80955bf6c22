import { assemble, csr, orThrow } from 'krylov-ts'
import { boxMesh, evolve, integrate, interpolate, minus, P1, P2, power } from 'krylov-ts/fem'
import { sample, space, thetaScheme, unstructuredMesh, vectorOf } from 'krylov-ts/fem'
import { convectionDiffusion, galerkin, sucpg, supg } from 'krylov-ts/flow'
import { describe, expect, test } from 'vitest'
import { assemble as numbered } from '../../src/gallery/mesh/assemble.js'
import { crossedSquares, skewConvection } from '../../src/gallery/skew-convection.js'

const everywhere = () => true
const solved = (settings) => orThrow(convectionDiffusion(settings).solve()).fields
const farthest = (a, b) => Math.max(...Array.from(a, (value, k) => Math.abs(value - b[k])))
const nodalError = (fields, u) => farthest(fields.values, interpolate(fields.space, { u }).values)
const errorOf = (fields, exact) =>
  Math.sqrt(integrate(fields, ({ u }, cell) => power(minus(u, cell.scalar(exact)), 2)))

const denseOf = ({ indptr, indices, data }, rows) =>
  rows.flatMap((i) => {
    const row = new Float64Array(indptr.length - 1)
    for (let k = indptr[i]; k < indptr[i + 1]; k++) row[indices[k]] = data[k]
    return rows.map((j) => row[j])
  })

// The gallery's τ is (h/2)(1 − 1/Pe), with Pe near 6e5, where the paper's is h/2.
test.each([
  ['optimal', 1e-15],
  ['advective', 1e-6],
])('with the %s τ, skew convection is the system of the gallery', (tau, tolerance) => {
  const mesh = boxMesh({ cells: [6, 6], split: 'crossed' })
  const problem = convectionDiffusion({
    mesh,
    velocity: [Math.SQRT1_2, Math.SQRT1_2],
    diffusivity: 1e-7,
    boundaries: [{ on: ['left', 'bottom'], value: ([, y]) => Number(y > 0.25) }],
    stabilisation: supg({ tau, length: 'volume' }),
  })
  const { jacobian, residual } = problem.linearise(problem.start())
  // The gallery numbers its unknowns by the mesh's pattern, whatever the form.
  const isFixed = (k) => mesh.points[2 * k] * mesh.points[2 * k + 1] === 0
  const free = [...numbered(crossedSquares(6), { components: 1, element() {} }, isFixed).nodes]
  const { matrix, rhs } = skewConvection(6)
  const theirs = orThrow(assemble(csr({ ...matrix, shape: [72, 72], data: matrix.re })))
  expect(free.length).toBe(rhs.length)
  const ours = denseOf(orThrow(assemble(jacobian)), free)
  expect(farthest(ours, denseOf(theirs, [...rhs.keys()]))).toBeLessThan(tolerance)
  expect(
    farthest(
      free.map((k) => -residual[k]),
      rhs,
    ),
  ).toBeLessThan(tolerance)
})

describe.each([
  ['galerkin', galerkin],
  ['supg', supg({ tau: 'combined' })],
  ['sucpg', sucpg],
])('%s', (_, stabilisation) => {
  test.each([
    ['triangles', unstructuredMesh({ cells: [4, 3] })],
    ['quadrilaterals', boxMesh({ cells: [[0, 0.2, 0.7, 1], 3] })],
    ['tetrahedra', boxMesh({ cells: [2, 2, 2], split: 'six' })],
  ])('keeps a linear field on %s, with variable k and all three conditions', (_, mesh) => {
    const exact = (x) => 1 + 2 * x[0] - x.at(-1)
    const diffusivity = ([x]) => 0.1 + 0.2 * x
    const fields = solved({
      mesh,
      stabilisation,
      diffusivity,
      velocity: mesh.dimension === 2 ? [3, 1] : [3, 0, 1],
      reaction: 40,
      source: (x) => 5 - 0.4 + 40 * exact(x),
      boundaries: [
        { on: ['left', 'bottom'], value: exact },
        { on: 'top', inflow: (x) => -diffusivity(x) },
        { on: 'right', transfer: 2, ambient: (x) => exact(x) + 0.3 },
      ],
    })
    expect(nodalError(fields, exact)).toBeLessThan(1e-8)
  })
})

test.each([
  ['P1', P1, 1.8],
  ['P2', P2, 2.8],
])('SUPG with %s has its order on unstructured meshes', (_, element, order) => {
  const exact = ([x, y]) => Math.sin(2 * x + y)
  const [coarse, fine] = [6, 12].map((n) => {
    const fields = solved({
      mesh: unstructuredMesh({ cells: [n, n] }),
      element,
      velocity: ([, y]) => [1, y],
      diffusivity: 0.01,
      source: ([x, y]) => (2 + y) * Math.cos(2 * x + y) + 0.05 * exact([x, y]),
      boundaries: [{ on: everywhere, value: exact }],
    })
    return errorOf(fields, exact)
  })
  expect(Math.log2(coarse / fine)).toBeGreaterThan(order)
})

test('the optimal τ is exact at the nodes of a boundary layer', () => {
  const exact = ([x]) => Math.expm1(30 * x) / Math.expm1(30)
  const boundaries = [{ on: everywhere, value: exact }]
  const fields = solved({
    mesh: boxMesh({ cells: [7] }),
    velocity: [3],
    diffusivity: 0.1,
    boundaries,
  })
  expect(nodalError(fields, exact)).toBeLessThan(1e-9)
})

test.each([[[8]], [[8, 3]], [[8, 2, 2]]])(
  'with no diffusion, sucpg is exact at the nodes for decay along the grid %j',
  (cells) => {
    const fields = solved({
      mesh: boxMesh({ cells }),
      velocity: cells.map((_, axis) => Number(axis === 0)),
      reaction: 20,
      boundaries: [{ on: everywhere, value: ([x]) => Math.exp(-20 * x) }],
      stabilisation: sucpg,
    })
    expect(nodalError(fields, ([x]) => Math.exp(-20 * x))).toBeLessThan(1e-9)
  },
)

test('on triangles, sucpg removes the overshoot of a reaction layer', () => {
  const peakWith = (stabilisation) => {
    const mesh = unstructuredMesh({ cells: [6, 6] })
    const boundaries = [{ on: everywhere, value: 0 }]
    const data = { diffusivity: 1e-10, reaction: 1, source: 1 }
    return Math.max(...solved({ mesh, boundaries, stabilisation, ...data }).values)
  }
  expect(peakWith(galerkin)).toBeGreaterThan(1.2)
  expect(peakWith(sucpg)).toBeCloseTo(1, 5)
})

test('sucpg keeps a very short implicit step from undershooting', () => {
  const leastWith = (stabilisation) => {
    const boundaries = [{ on: 'left', value: 1 }]
    const mesh = boxMesh({ cells: [10] })
    const problem = convectionDiffusion({ mesh, diffusivity: 1, boundaries, stabilisation })
    const x = problem.start().map((_, k) => Number(k < 4))
    const scheme = thetaScheme({ theta: 1 })
    return Math.min(...orThrow(evolve(problem, { x }, { scheme, step: 1e-4, steps: 1 })).x)
  }
  expect(leastWith(galerkin)).toBeLessThan(-1e-3)
  expect(leastWith(sucpg)).toBeGreaterThan(-1e-9)
})

test('a wave travels and decays round a periodic mesh', () => {
  const wave = ([x], t) => Math.exp(-0.04 * Math.PI ** 2 * t) * Math.sin(2 * Math.PI * (x - t))
  const problem = convectionDiffusion({
    mesh: boxMesh({ cells: [24] }),
    element: P2,
    periodic: [['left', 'right']],
    velocity: [1],
    diffusivity: 0.01,
  })
  const settings = { scheme: thetaScheme(), step: 0.01, end: 0.25 }
  const { x } = orThrow(evolve(problem, { x: problem.start({ u: wave }) }, settings))
  expect(errorOf(problem.fields(x), (point) => wave(point, 0.25))).toBeLessThan(1e-3)
})

test('a computed velocity acts as the function that it interpolates', () => {
  const mesh = unstructuredMesh({ cells: [4, 4] })
  const wind = ([x, y]) => [1 + y, -x]
  const flow = interpolate(space(mesh, { p: P1, w: vectorOf(P2) }), { w: wind })
  const [plain, computed] = [wind, flow].map((velocity) => {
    const boundaries = [{ on: everywhere, value: 0 }]
    return sample(solved({ mesh, velocity, diffusivity: 0.01, source: 1, boundaries })).fields.u
  })
  expect(farthest(plain, computed)).toBeLessThan(1e-9)
})

describe('bad input', () => {
  const mesh = boxMesh({ cells: [2, 2] })
  test.each([
    [{ difusivity: 1 }, /no setting "difusivity"/],
    [{ mesh: undefined }, /the mesh must be a mesh, but is undefined/],
    [{ diffusivity: -1 }, /diffusivity must be a finite number, 0 or more/],
    [{ source: NaN }, /source must be a finite number/],
    [{ velocity: [1] }, /velocity must be a list of 2/],
    [{ velocity: interpolate(space(mesh, { p: P1 })) }, /no vector field/],
    [{ stabilisation: supg }, /such as supg\(\)/],
    [{ stabilisation: sucpg, element: P2 }, /linear elements/],
    [{ boundaries: [{ on: 'top' }] }, /needs a value, an inflow or a transfer/],
    [{ boundaries: [{ on: 'top', value: 0, inflow: 1 }] }, /no setting "inflow"/],
    [{ boundaries: [{ on: 'lid', inflow: 1 }] }, /no boundary named "lid".*"left"/],
  ])('%# is refused at once', (settings, message) => {
    expect(() => convectionDiffusion({ mesh, ...settings })).toThrow(message)
  })

  test('a function that turns negative fails the solve', () => {
    const result = convectionDiffusion({ mesh, diffusivity: ([x]) => x - 0.5 }).solve()
    expect(result.left.message).toMatch(/diffusivity must be/)
  })

  test('an unknown τ is refused', () => {
    expect(() => supg({ tau: 'best' })).toThrow(/"optimal"/)
  })
})
