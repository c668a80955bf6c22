import { cg, orThrow, pipe, relativeResidual, until } from 'krylov-ts'
import * as F from 'krylov-ts/fem'
import { grad, inner, laplacian, minus, plus, times } from 'krylov-ts/fem'
import { describe, expect, test } from 'vitest'
import { cellRule } from '../../src/fem/element/quadrature.js'
import { distorted, KINDS } from './distorted.js'

const exactly = pipe(cg, until(relativeResidual(1e-13)))

/** The errors in L2 and H1 of −∇²u + u = f, with the flux of `exact` through all the boundary. */
const errors = (mesh, element, exact, condense = false) => {
  const problem = F.weakProblem(F.space(mesh, { u: element }), {
    condense,
    form: ({ u }, { u: v }, { x, normal }) => [
      plus(inner(grad(u), grad(v)), times(plus(u, laplacian(exact(x)), minus(exact(x))), v)),
      F.onBoundary([...mesh.boundaries.keys()], times(-1, inner(grad(exact(x)), normal), v)),
    ],
  })
  const { fields } = orThrow(F.solveLinear(problem, exactly))
  return [(e) => e, grad].map((part) =>
    Math.sqrt(
      F.integrate(fields, ({ u }, { x }) => {
        const error = part(minus(u, exact(x)))
        return inner(error, error)
      }),
    ),
  )
}

const linear = (x) => plus(1, ...x.map((xi, k) => times(k + 2, xi)))
const smooth = (x) => times(...x.map((xi) => F.sin(plus(times(2, xi), 0.3))))

describe.each(Object.keys(KINDS))('on distorted cells of kind %s', (kind) => {
  test.each([
    ['P1', 1],
    ['P1Bubble', 1],
    ['P2', 2],
  ])('%s passes the patch test, and has order %i in H1 and one more in L2', (name, order) => {
    const patch = order === 1 ? linear : (x) => F.power(linear(x), 2)
    const condense = name !== 'P1'
    expect(errors(distorted(kind, 2), F[name], patch, condense)[1]).toBeLessThan(1e-8)

    const mesh = distorted(kind, [16, 8, 4][KINDS[kind] - 1])
    const [coarse, fine] = [mesh, F.refine(mesh)].map((m) => errors(m, F[name], smooth, condense))
    expect(Math.log2(coarse[0] / fine[0])).toBeGreaterThan(order + 0.7)
    expect(Math.log2(coarse[1] / fine[1])).toBeGreaterThan(order - 0.2)
  })

  test('the projection on P0 has order 1', () => {
    const [coarse, fine] = [4, 8].map((cells) => {
      const problem = F.weakProblem(F.space(distorted(kind, cells), { u: F.P0 }), {
        form: ({ u }, { u: v }, { x }) => times(minus(u, smooth(x)), v),
      })
      const { fields } = orThrow(F.solveLinear(problem, exactly))
      return F.integrate(fields, ({ u }, { x }) => F.power(minus(u, smooth(x)), 2))
    })
    expect(Math.log2(coarse / fine) / 2).toBeCloseTo(1, 0)
  })

  test('a rule integrates the monomials of its degree exactly', () => {
    const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1))
    const dimension = KINDS[kind]
    for (let degree = 0; degree <= 9; degree++) {
      const { points, weights } = cellRule(kind, degree)
      const powers = [
        [degree],
        [degree >> 1, degree - (degree >> 1)],
        [degree >> 1, 0, (degree + 1) >> 1],
      ][dimension - 1]
      const exact = ['triangle', 'tetrahedron'].includes(kind)
        ? powers.reduce((p, n) => p * factorial(n), 1) / factorial(degree + dimension)
        : powers.reduce((p, n) => p * (n % 2 ? 0 : 2 / (n + 1)), 1)
      const sum = points.reduce(
        (s, x, q) => s + x.reduce((p, y, k) => p * y ** powers[k], weights[q]),
        0,
      )
      expect(sum).toBeCloseTo(exact, 13)
    }
  })

  test('the flux of x through the sides of the cells is the dimension times the volume', () => {
    const fields = F.interpolate(F.space(distorted(kind, 3), { u: F.P0 }))
    const flux = F.integrate(fields, (_, { x, normal }) => F.onSides(inner(x, normal)))
    expect(flux).toBeCloseTo(KINDS[kind], 12)
    const cells = F.integrate(fields, (_, { volume }) => F.over(1, volume))
    expect(cells).toBeCloseTo(fields.values.length, 10)
  })
})
