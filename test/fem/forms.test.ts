import * as K from 'krylov-ts'
import { orThrow, pipe, until } from 'krylov-ts'
import * as F from 'krylov-ts/fem'
import { divergence, grad, inner, minus, P1, P2, plus, product, space, times } from 'krylov-ts/fem'
import { vectorOf, weakProblem } from 'krylov-ts/fem'
import { describe, expect, test } from 'vitest'
import { distance, distorted, largest } from './distorted.js'

const exactly = pipe(K.gmres, K.precondition(K.direct()), until(K.relativeResidual(1e-12)))
const wavy = (size, phase) =>
  Float64Array.from({ length: size }, (_, k) => Math.sin(phase * (k + 1)))
const applied = (A, x) => orThrow(K.evaluate(K.apply(A, K.vector(x))))
const poisson = ({ u }, { u: v }) => minus(inner(grad(u), grad(v)), v)
const everywhere = () => true

describe('the Jacobian', () => {
  const awkward = ({ u, p }, { u: v, p: q }, cell) => [
    plus(
      inner(product(grad(u), u), v),
      times(F.power(plus(2, F.sin(p)), 0.7), inner(F.symmetric(grad(u)), grad(v))),
      times(q, divergence(times(F.exp(p), u))),
      times(F.greatest(F.magnitude(u), 0.3), inner(F.laplacian(u), grad(q))),
      times(F.over(F.log(plus(3, F.cos(p))), plus(2, p)), F.rate(F.power(p, 2)), q),
    ),
    F.onBoundary('top', times(F.magnitude(p), inner(u, cell.normal), q)),
  ]

  test.each(['triangle', 'quadrilateral'])('is the derivative of the residual on %ss', (kind) => {
    const fields = space(distorted(kind, 2), { u: vectorOf(P2), p: P1 })
    const [x, d, offset] = [1, 2, 3].map((phase) => wavy(fields.size, phase))
    const stage = { time: 0, step: 0.1, index: 0, shift: 10, offset, predicted: x }
    const { residual, linearise } = weakProblem(fields, { form: awkward }).at(stage)
    const [up, down] = [1e-6, -1e-6].map((h) => residual(x.map((value, k) => value + h * d[k])))
    const slope = up.map((value, k) => (value - down[k]) / 2e-6)
    expect(distance(applied(linearise(x).jacobian, d), slope)).toBeLessThan(1e-6 * largest(slope))
    expect(distance(linearise(x).residual, residual(x))).toBeLessThan(1e-12)
  })

  test('of P1 on a right triangle mesh is the five-point stencil', () => {
    const problem = weakProblem(space(F.boxMesh({ cells: [2, 2], kind: 'triangle' }), { u: P1 }), {
      form: poisson,
    })
    const centre = Float64Array.from({ length: 9 }, (_, k) => Number(k === 4))
    const column = applied(problem.linearise(problem.start()).jacobian, centre)
    expect(distance(column, [0, -1, 0, -1, 4, -1, 0, -1, 0])).toBeLessThan(1e-14)
  })

  test("gives Newton's quadratic convergence, and Picard's linear one when lagged", () => {
    const history = (hold) => {
      const problem = weakProblem(space(distorted('triangle', 6), { u: P2 }), {
        form: ({ u }, { u: v }) =>
          minus(times(plus(1, F.power(hold(u), 2)), inner(grad(u), grad(v))), times(20, v)),
        conditions: [{ on: everywhere, fix: { u: 0 } }],
      })
      const solver = pipe(K.newton, K.innerSolver(exactly), until(K.relativeResidual(1e-12)))
      return orThrow(K.solveNonlinear(problem, problem.start(), solver)).history
    }
    const [a, b, c] = history((u) => u)
      .filter((norm) => norm > 1e-13)
      .slice(-3)
    expect(Math.log(c / b) / Math.log(b / a)).toBeGreaterThan(1.8)
    expect(history(F.lagged).length).toBeGreaterThan(14)
  })

  test('shares its pattern and kernels when the given data change', () => {
    const mesh = distorted('quadrilateral', 3)
    const cells = space(mesh, { k: F.P0 })
    const problem = weakProblem(space(mesh, { u: P1 }), {
      given: { scale: 1, material: F.interpolate(cells, { k: 1 }) },
      form: ({ u }, { u: v }, _, { scale, material }) => times(scale, material.k, u, v),
    })
    const other = problem.given({ scale: 2, material: F.interpolate(cells, { k: 3 }) })
    const ones = problem.start({ u: 1 })
    const area = (p) => p.residual(ones).reduce((sum, x) => sum + x)
    expect([area(other), area(problem)]).toEqual([expect.closeTo(6, 12), expect.closeTo(1, 12)])
    const [A, B] = [problem, other].map((p) => p.linearise(ones).jacobian.matrix)
    expect(A.indices).toBe(B.indices)
  })
})

describe('conditions', () => {
  test('Dirichlet and Robin data give the exact line, and reactions its flux', () => {
    // u(0) = 1 and u′(1) + 2 u(1) = 8 give u = 1 + 2x.
    const problem = weakProblem(space(distorted('triangle', 3), { u: P1 }), {
      form: ({ u }, { u: v }) => [
        inner(grad(u), grad(v)),
        F.onBoundary('right', times(minus(times(2, u), 8), v)),
      ],
      conditions: [{ on: 'left', fix: { u: 1 } }],
    })
    const { fields } = orThrow(F.solveLinear(problem, exactly))
    const exact = F.interpolate(problem.space, { u: ([x]) => 1 + 2 * x })
    expect(distance(fields.values, exact.values)).toBeLessThan(1e-11)
    expect(problem.reactions(fields.values).values.reduce((a, b) => a + b)).toBeCloseTo(-2, 10)
  })

  test('a doubly periodic space has one unknown for each cell of each degree', () => {
    const periodic = [
      ['left', 'right'],
      ['bottom', 'top'],
    ]
    const torus = space(F.boxMesh({ cells: [12, 12] }), { u: P2 }, { periodic })
    expect(torus.size).toBe(24 * 24)
    const wave = (x) => F.sin(plus(times(2 * Math.PI, plus(...x)), 1))
    const problem = weakProblem(torus, {
      form: ({ u }, { u: v }, { x }) =>
        plus(inner(grad(u), grad(v)), times(minus(u, times(1 + 8 * Math.PI ** 2, wave(x))), v)),
    })
    const { fields } = orThrow(F.solveLinear(problem))
    const error = F.sample(fields, ({ u }, { x }) => ({ e: minus(u, wave(x)) })).fields.e
    expect(largest(error)).toBeLessThan(1e-3)
  })

  const turned = (mesh, angle) => {
    const [c, s] = [Math.cos(angle), Math.sin(angle)]
    const { points: p } = mesh
    return {
      ...mesh,
      points: p.map((x, k) => (k % 2 ? s * p[k - 1] + c * x : c * x - s * p[k + 1])),
    }
  }
  const stokes = (angle, settings) =>
    weakProblem(
      space(turned(distorted('triangle', 4), angle), { u: vectorOf(F.P1Bubble), p: P1 }),
      {
        form: ({ u, p }, { u: v, p: q }, { x }) =>
          plus(
            inner(F.symmetric(grad(u)), grad(v)),
            times(-1, p, divergence(v)),
            times(-1, q, divergence(u)),
            inner([x[1], minus(x[0])], v),
          ),
        conditions: [
          { on: everywhere, slip: 'u' },
          { at: [0, 0], fix: { p: 0 } },
        ],
        ...settings,
      },
    )
  const speedIn = (problem) => {
    const { fields } = orThrow(F.solveLinear(problem, exactly))
    return F.sample(fields, ({ u }) => ({ speed: F.magnitude(u) })).fields.speed
  }

  test.each([false, true])('slip walls turn with the mesh (condensed: %s)', (condense) => {
    const straight = speedIn(stokes(0))
    expect(largest(straight)).toBeGreaterThan(0.01)
    expect(straight[0]).toBe(0)
    expect(distance(speedIn(stokes(0.5, { condense })), straight)).toBeLessThan(1e-10)
  })

  test('the Jacobian on slip walls is Rᵀ K R, on the unknowns that are free', () => {
    const [walled, free] = [stokes(0.5), stokes(0.5, { conditions: [] })]
    const d = walled.constrain(wavy(walled.space.size, 1), 0)
    const [R, stiffness] = [walled.basis(), free.linearise(d).jacobian]
    const lazy = applied(K.compose(K.adjoint(R), stiffness, R), d)
    const assembled = applied(walled.linearise(d).jacobian, d)
    expect(distance(assembled, walled.constrain(lazy, 0))).toBeLessThan(1e-12)
  })
})

describe('bad input', () => {
  const mesh = distorted('triangle', 2)
  const scalar = space(mesh, { u: P1 })
  const failure = (form, on = scalar) => F.solveLinear(weakProblem(on, { form })).left.message

  test('an unknown boundary or field is refused with those there are', () => {
    const build = (condition) => () =>
      weakProblem(scalar, { form: poisson, conditions: [condition] })
    expect(build({ on: 'lid', fix: { u: 0 } })).toThrow(/no boundary named "lid".*"left".*"top"/)
    expect(build({ on: 'top', fix: { w: 0 } })).toThrow(/no field named "w".*"u"/)
    expect(build({ on: 'top', fix: { u: NaN } })).toThrow(/"u" at .* must be a finite number/)
    expect(failure((_, { u: v }) => F.onBoundary('lid', v))).toMatch(/no boundary named "lid"/)
  })

  test('an inverted cell is named with its place', () => {
    const points = mesh.points.with(8, 1.5)
    expect(failure(poisson, space({ ...mesh, points }, { u: P1 }))).toMatch(
      /inverted.*cell \d+, at \(/,
    )
  })

  test.each([
    [({ u }) => u, /exactly one test function/],
    [({ u }, { u: v }) => times(u, v, v), /exactly one test function/],
    [({ u }, { u: v }) => times(u, u, v), /not linear in its unknowns/],
    [({ u }, { u: v }) => times(F.lagged(u), v), /not linear in its unknowns/],
    [(_, { u: v }, { normal }) => inner(grad(v), normal), /normal only on a boundary/],
    [
      (_, { u: v }, cell) =>
        times(
          v,
          cell.scalar(() => NaN),
        ),
      /must be a finite number/,
    ],
    [(_, { u: v }, { x }) => times(v, F.log(minus(x[0], 0.5))), /not finite in cell/],
    [
      (_, { u: v }, { x }) => times(v, F.mustBePositive(minus(x[0], 0.5), 'k')),
      /^k is not positive: cell/,
    ],
  ])('a form that cannot be solved says why: %#', (form, message) => {
    expect(failure(form)).toMatch(message)
  })

  test('shapes that do not fit are named', () => {
    const form = ({ u }, { u: v }) => plus(grad(u), v)
    expect(() => weakProblem(scalar, { form })).toThrow(/plus .* a vector of 2 and a scalar/)
  })

  test('names stay out of generated code', () => {
    const name = '`];throw 1;//$1\n'
    const problem = weakProblem(space(mesh, { [name]: P1 }), {
      given: { [name]: 3 },
      form: (u, v, _, given) => times(minus(u[name], F.mustBePositive(given[name], name)), v[name]),
    })
    expect(orThrow(F.solveLinear(problem, exactly)).fields.values[0]).toBeCloseTo(3, 10)
  })
})
