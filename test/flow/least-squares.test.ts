import { cg, explain, innerSolver, newton, orThrow, solveNonlinear, traitsOf } from 'krylov-ts'
import { boxMesh, components, errorNorms, grad, interpolate, P2, plus, space } from 'krylov-ts/fem'
import { times, unstructuredMesh, weakProblem } from 'krylov-ts/fem'
import { leastSquaresConvectionDiffusion, leastSquaresForm } from 'krylov-ts/flow'
import { leastSquaresNavierStokes } from 'krylov-ts/flow'
import { expect, test } from 'vitest'

const everywhere = () => true
const expectFields = (fields, data) =>
  interpolate(fields.space, data).values.forEach((value, k) =>
    expect(fields.values[k]).toBeCloseTo(value, 5),
  )

test('a linear field and its flux are exact, with all three kinds of boundary', () => {
  const u = ([x, y]) => 1 + 2 * x - y
  const problem = leastSquaresConvectionDiffusion({
    mesh: unstructuredMesh({ cells: [4, 3] }),
    velocity: [3, 1],
    diffusivity: 0.5,
    reaction: 2,
    source: (x) => 5 + 2 * u(x),
    boundaries: [
      { on: ['left', 'bottom'], value: u },
      { on: 'top', inflow: -0.5 },
      { on: 'right', transfer: 2, ambient: (x) => u(x) + 0.5 },
    ],
  })
  expectFields(orThrow(problem.solve()).fields, { u, flux: [-1, 0.5] })
})

test('on a box the matrix is symmetric, and runs as dense nodal blocks', () => {
  const problem = leastSquaresConvectionDiffusion({
    mesh: boxMesh({ cells: [20, 20] }),
    velocity: ([x, y]) => [y, -x],
    diffusivity: 1,
    boundaries: [{ on: everywhere, value: 0 }],
  })
  const { jacobian } = problem.linearise(problem.start())
  expect(traitsOf(jacobian).symmetric).toBe(true)
  expect(orThrow(explain(jacobian, cg)).storage.join()).toMatch(/3 × 3 blocks/)
})

test('a nonlinear system gets Gauss-Newton steps that conjugate gradients solves', () => {
  const problem = weakProblem(space(boxMesh({ cells: [8] }), { y: P2 }), {
    form: leastSquaresForm(({ y }) => [plus(components(grad(y))[0], times(y, y))]),
    conditions: [{ on: 'left', fix: { y: 1 } }],
  })
  const { x } = orThrow(solveNonlinear(problem, problem.start({ y: 1 }), innerSolver(cg)(newton)))
  expect(errorNorms(problem.fields(x), 'y', ([t]) => 1 / (1 + t)).l2).toBeLessThan(1e-4)
})

test("the velocity of Kovasznay's flow converges with nearly third order in Q2", () => {
  const rate = 5 - Math.sqrt(25 + 4 * Math.PI ** 2)
  const velocity = ([x, y]) => [
    1 - Math.exp(rate * x) * Math.cos(2 * Math.PI * y),
    (rate / (2 * Math.PI)) * Math.exp(rate * x) * Math.sin(2 * Math.PI * y),
  ]
  const [coarse, fine] = [3, 6].map((n) => {
    const flow = leastSquaresNavierStokes({
      mesh: boxMesh({ cells: [n, n], to: [0.5, 0.5] }),
      element: P2,
      viscosity: 0.2,
      density: 2,
      boundaries: [{ on: everywhere, velocity }],
    })
    return errorNorms(orThrow(flow.solve()).fields, 'u', velocity).l2
  })
  expect(Math.log2(coarse / fine)).toBeGreaterThan(2.7)
})

test('a linear flow in 3D is exact, with its pressure and vorticity', () => {
  const velocity = ([, y, z]) => [y + 2 * z, 3 * z, 0]
  const flow = leastSquaresNavierStokes({
    mesh: boxMesh({ cells: [2, 2, 2] }),
    viscosity: 1,
    density: 2,
    force: ([, , z]) => [3 * z, 0, 1],
    boundaries: [
      { on: everywhere, velocity },
      { at: [1, 1, 1], pressure: 7 },
    ],
  })
  const exact = { u: velocity, p: ([, , z]) => 5 + 2 * z, vorticity: [-3, 2, -1] }
  expectFields(orThrow(flow.solve()).fields, exact)
})

test('bad input is refused', () => {
  const mesh = boxMesh({ cells: [2, 2] })
  const flowWith = (boundaries) => leastSquaresNavierStokes({ mesh, viscosity: 1, boundaries })
  const boundaries = [{ on: 'left', value: 0 }]
  expect(() => leastSquaresConvectionDiffusion({ mesh, boundaries })).toThrow(/whole boundary/)
  expect(() => flowWith([{ on: 'top', velocity: [1, 0] }])).toThrow(/whole boundary/)
  expect(() => flowWith([{ on: 'top', outflow: true }])).toThrow(/no setting "outflow"/)
  const closed = flowWith([{ on: everywhere, velocity: [0, 0] }])
  expect(closed.solve({ sovler: newton }).left.message).toMatch(/no setting "sovler"/)
})
