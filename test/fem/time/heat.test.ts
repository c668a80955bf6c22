import { expect, test } from 'vitest'
import * as F from '../../../src/fem.js'
import { cg, innerSolver, newton, orThrow, pipe } from '../../../src/index.js'

// u = eᵗ (1 + x²) solves u_t − u_xx = eᵗ (x² − 1), and P2 holds it exactly in space.
const exact = ([x], t) => Math.exp(t) * (1 + x * x)
const line = F.space(F.boxMesh({ cells: [3] }), { u: F.P2 })
const heat = F.weakProblem(line, {
  form: ({ u }, { u: v }, cell) => {
    const source = cell.scalar(([x], t) => Math.exp(t) * (x * x - 1))
    return F.plus(F.times(F.minus(F.rate(u), source), v), F.inner(F.grad(u), F.grad(v)))
  },
  conditions: [{ on: ['left', 'right'], fix: { u: exact } }],
})

test.each([
  F.thetaScheme(),
  F.bdf2,
  F.generalisedAlpha(),
  F.predictorMulticorrector({ passes: 1 }),
])('$name has order 2 on a weak form with moving boundary values', (scheme) => {
  const solver = pipe(newton, innerSolver(cg))
  const last = heat.start({ u: exact }, 1)
  const [coarse, fine] = [1 / 12, 1 / 24].map((step) => {
    const { x } = orThrow(
      F.evolve(heat, { x: heat.start({ u: exact }) }, { scheme, solver, step, end: 1 }),
    )
    return Math.hypot(...x.map((value, k) => value - last[k]))
  })
  expect(Math.abs(Math.log2(coarse / fine) - 2)).toBeLessThan(0.15)
})
