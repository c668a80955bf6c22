import { describe, expect, test } from 'vitest'
import * as K from '../../src/index.js'
import { newton, orThrow, picard, pipe, solveNonlinear, until } from '../../src/index.js'
import { arctangent, bratu, bratuPeak, counting, exactly, failureOf, scalar } from './support.js'

const direct = pipe(newton, exactly)

describe('continuation', () => {
  // Newton's method converges only from within 1.39 of the root.
  const shifted = (p) =>
    scalar(
      (x) => Math.atan(x - p),
      (x) => 1 / (1 + (x - p) ** 2),
    )

  test('halves a stage that fails', () => {
    const { x, stages } = orThrow(solveNonlinear(K.continuation(shifted, [0, 4]), [0], direct))
    expect(stages.map(({ parameter }) => parameter)).toEqual([0, 1, 2, 3, 4])
    expect(x[0]).toBeCloseTo(4, 7)
    const first = solveNonlinear(K.continuation(shifted, [2], { from: 0 }), [0], direct)
    expect(orThrow(first).stages).toHaveLength(2)
  })

  test("stops short of Bratu's fold at 3.5138, with the last answer", () => {
    const chain = K.continuation(bratu, [3, 4], { halvings: 2 })
    const solver = pipe(direct, until(K.maxIterations(10)))
    const { x, message } = failureOf(solveNonlinear(chain, new Float64Array(49), solver))
    expect(message).toMatch(/failed at 3.75.* answer at 3.5/)
    expect(x[24]).toBeCloseTo(bratuPeak(3.5), 1)
  })

  test('analyses once, and can factor once a stage', () => {
    const { calls, recipe } = counting(K.direct())
    const inner = K.innerSolver(pipe(K.gmres, K.precondition(recipe)))
    const solver = pipe(newton, inner, K.laggedPreconditioner('solve'))
    const steps = [
      ...K.nonlinearIterates(K.continuation(bratu, [1, 2, 3]), new Float64Array(49), solver),
    ]
    expect(calls).toEqual({ analyses: 1, setups: 3 })
    expect(new Set(steps.slice(0, -1).map(({ parameter }) => parameter))).toEqual(
      new Set([1, 2, 3]),
    )
    expect(orThrow(steps.at(-1).result).iterations).toBe(steps.length - 1)
  })
})

describe('pseudo-time', () => {
  test('a fixed step is implicit Euler', () => {
    const decay = K.pseudoTime(
      scalar(
        (x) => x,
        () => 1,
      ),
      { step: () => 1, mass: Float64Array.of(2) },
    )
    const { x } = orThrow(solveNonlinear(decay, [1], pipe(direct, until(K.passes(3)))))
    expect(x[0]).toBeCloseTo(8 / 27, 14)
  })

  test("a plain problem, one without a Jacobian and a family converge where Newton's method does not", () => {
    const family = (courant) => scalar(Math.atan, (x) => 1 / (1 + x * x) + 1 / courant)
    const [plain, ...others] = [arctangent, scalar(Math.atan), family].map((problem) =>
      orThrow(solveNonlinear(K.pseudoTime(problem), [8], pipe(newton, K.innerSolver(K.gmres)))),
    )
    expect(plain.x[0]).toBeCloseTo(0, 7)
    expect(plain.records.at(-1).pseudoStep).toBeGreaterThan(100)
    for (const other of others) expect(other.iterations).toBe(plain.iterations)
  })

  test('an objection halves the step', () => {
    const problem = scalar(
      Math.log,
      (x) => 1 / x,
      (x) => (x > 0 ? undefined : 'x is negative'),
    )
    const { records } = orThrow(solveNonlinear(K.pseudoTime(problem, { step: 16 }), [5], direct))
    expect(records[0].pseudoStep).toBe(8)
  })

  test('a short time step is not convergence', () => {
    const solver = pipe(direct, until(K.relativeStep(1e-6), K.maxIterations(5)))
    const result = solveNonlinear(K.pseudoTime(arctangent, { step: 1e-9 }), [8], solver)
    expect(failureOf(result)._tag).toBe('iteration-limit')
  })
})

describe('segregated fields', () => {
  // 2a = b + 1 and 2b = a + 4, so a = 2 and b = 3.
  const first = {
    unknowns: 1,
    problem: ([, b]) =>
      scalar(
        (a) => 2 * a - b - 1,
        () => 2,
      ),
  }
  const second = {
    name: 'gas',
    unknowns: [1],
    problem: ([a]) =>
      scalar(
        (b) => 2 * b - a - 4,
        () => 2,
      ),
  }
  const solver = pipe(picard, exactly)

  test('a sweep is Gauss-Seidel, with relaxation by field', () => {
    const problem = K.segregated([{ ...first, relaxation: 0.5 }, second])
    const steps = [...K.nonlinearIterates(problem, [0, 0], solver)]
    expect([...steps[0].x]).toEqual([0.25, 2.125])
    orThrow(steps.at(-1).result).x.forEach((value, i) => expect(value).toBeCloseTo(2 + i, 6))
  })

  test('sweeps can be accelerated', () => {
    const found = solveNonlinear(K.segregated([first, second]), [0, 0], pipe(solver, K.anderson(2)))
    expect(orThrow(found).iterations).toBe(3)
  })

  test('a failure names its field, and fields must cover x', () => {
    const rootless = {
      ...second,
      problem: () =>
        scalar(
          () => 1,
          () => 0,
        ),
    }
    const messageOf = (fields) =>
      failureOf(solveNonlinear(K.segregated(fields), [0, 0], solver)).message
    expect(messageOf([first, rootless])).toMatch(/field gas/)
    expect(messageOf([first])).toMatch(/1 unknowns, but x has 2/)
    expect(messageOf([second, second])).toMatch(/taken/)
  })
})
