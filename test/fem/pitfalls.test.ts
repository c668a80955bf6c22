import * as K from 'krylov-ts'
import * as F from 'krylov-ts/fem'
import { describe, expect, test } from 'vitest'

const { boxMesh, grad, inner, integrate, interpolate, minus, P1, P2, plus, power, space } = F
const { times, weakProblem } = F
const { orThrow } = K

const mesh = F.withRegions({ half: ([x]) => x < 0.5 })(boxMesh({ cells: [2, 2] }))
const scalar = space(mesh, { u: P1 })
const zero = interpolate(scalar)
const poisson = ({ u }, { u: v }) => minus(inner(grad(u), grad(v)), v)

describe('a general power', () => {
  test.each([
    [-1.5, 18],
    [-1.5, 17],
    [-2, -3],
    [-2, 2],
    [0, 2.3],
    [0, 1],
    [0.7, -1.3],
  ])('has the value and the slope of %d ** %d', (x, p) => {
    const fields = interpolate(scalar, { u: x })
    for (const isGiven of [false, true]) {
      const of = (part) =>
        integrate(fields, ({ u }, _, { n }) => part((y) => power(y, isGiven ? n : p), u), {
          given: { n: p },
        })
      expect(of((f, u) => f(u))).toBeCloseTo(x ** p, 9)
      expect(of(F.derivative)).toBeCloseTo(p * x ** (p - 1), 9)
    }
  })

  test('has a slope in its exponent, and no value for a root of a negative number', () => {
    const three = interpolate(scalar, { u: 3 })
    const slope = integrate(three, ({ u }) => F.derivative((y) => power(y, y), u))
    expect(slope).toBeCloseTo(27 * (1 + Math.log(3)), 10)
    expect(integrate(three, ({ u }) => power(minus(1, u), 0.3))).toBeNaN()
  })

  test('lets Newton start from rest', () => {
    // The answer is the constant 1.
    const problem = weakProblem(scalar, {
      form: ({ u }, { u: v }) =>
        plus(
          times(plus(u, power(u, 2.3), -2), v),
          times(power(inner(grad(u), grad(u)), 0.3), inner(grad(u), grad(v))),
        ),
    })
    const { x } = orThrow(K.solveNonlinear(problem, problem.start()))
    for (const value of x) expect(value).toBeCloseTo(1, 7)
  })
})

test('a coefficient may call the kernel that called it', () => {
  const over = (f) => integrate(zero, (_, cell) => cell.scalar(([x]) => f(x)))
  expect(over((x) => over((y) => x * y))).toBeCloseTo(1 / 4, 12)
})

describe('periodic boundaries', () => {
  const periodic: [string, string][] = [['left', 'right']]

  test.each([
    ['far from the origin', { cells: [2, 40], from: [5e5, 5e6], to: [5e5 + 10, 5e6 + 10] }],
    ['with very thin cells', { cells: [2, [0, 1e-8, 2e-8, 1e-4, 1]] }],
  ])('join each node to its own image %s', (_, box) => {
    const tiled = space(boxMesh(box), { u: P1 }, { periodic })
    const { fields, mesh: sampled } = F.sample(interpolate(tiled, { u: ([, y]) => y }))
    expect([...fields.u]).toEqual([...sampled.points.filter((_, k) => k % 2 === 1)])
  })

  test.each([P1, P2])('refuse faces that are cut along other diagonals: %#', (u) => {
    const across = (cells) => () =>
      space(boxMesh({ cells: [cells, 2, 2], split: 'five' }), { u }, { periodic })
    expect(across(2)).not.toThrow()
    expect(across(3)).toThrow(/do not match: the side at \(0, .* has no partner/)
  })
})

describe('input that would change the answer in silence is refused', () => {
  const several = space(mesh, { u: P1, w: F.vectorOf(P1), c: F.vectorOf(F.P0), b: F.bubble })
  const under = (condition) => () =>
    weakProblem(several, { form: poisson, conditions: [condition] })
  const measured = (integral) => () => integrate(zero, integral)
  const started = (initial) => () =>
    weakProblem(space(mesh, { u: P1, p: P1 }), { form: poisson }).start(initial)

  test.each([
    [measured(() => F.onCells(1, { regions: 'half' } as never)), /onCells has no setting/],
    [measured(() => F.onCells(1, 'half' as never)), /onCells takes an object/],
    [measured(() => F.onBoundary(undefined as never, 1)), /must be a name or a list/],
    [measured(() => F.onBoundary('top', 1, { region: 'half' } as never)), /no setting "region"/],
    [measured(() => F.onSides(1, { region: 'half' } as never)), /no setting "region"/],
    [measured(() => F.onCells(1, { rule: { points: [[0]], weights: [4] } })), /rule's point/],
    [measured(() => F.onCells(1, { rule: { points: [[0, 0]], weights: [2, 2] } })), /weights/],
    [() => integrate(zero, () => 1, { degree: 9 } as never), /integrate has no setting/],
    [() => space(mesh, { u: P1 }, { period: [] } as never), /space has no setting/],
    [() => space(mesh, { u: P1 }, { periodic: ['left', 'right'] as never }), /list of pairs/],
    [under({ on: ([x]) => x > 1, fix: { u: 1 } }), /picks no node/],
    [under({ on: ([x]) => x > 1, slip: 'w' }), /picks no node/],
    [under({ on: 'top', fix: 1 }), /given by field/],
    [under({ on: 'top', slip: 'w', fix: { u: 1 } }), /no setting "fix"/],
    [under({ on: 'top', at: [0, 0], fix: { u: 1 } }), /no setting "on"/],
    [under({ on: 'top', slip: 'w', corners: 'average' }), /"both" or "mean"/],
    [under({ on: 'top', slip: 'c' }), /no nodes on the boundary/],
    [under({ at: [0, 0], fix: { b: 1 } }), /no nodes to fix/],
    [measured(({ u }) => F.derivative(u as never, u)), /derivative: f must be a function/],
    [started(() => 1), /given by field/],
    [started(interpolate(space(mesh, { p: P1, u: P1 }))), /in another space/],
  ])('case %#', (run, message) => expect(run).toThrow(message))

  test('but fields of an equal space are a start', () => {
    const initial = interpolate(space(mesh, { u: P1, p: P1 }), { u: 1, p: 2 })
    expect(started(initial)()).toEqual(initial.values)
  })

  test('a component that is free at first and fixed later', () => {
    const problem = weakProblem(scalar, {
      form: ({ u }, { u: v }) => times(F.rate(u), v),
      conditions: [{ on: 'left', fix: { u: (_, time) => [time > 0 ? 1 : undefined] as never } }],
    })
    const result = F.evolve(problem, { x: problem.start() }, { step: 0.1, end: 1 })
    expect(result).toMatchObject({ left: { message: expect.stringMatching(/free at all times/) } })
  })
})
