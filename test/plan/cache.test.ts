import * as K from 'krylov-ts'
import { expect, test } from 'vitest'
import { planBlocks } from '../../src/plan/planner.js'
import { Rewriter } from '../../src/plan/rewrite.js'
import { evaluatorFor } from '../../src/solve/evaluate.js'
import { Setups } from '../../src/solve/setup.js'
import { traceSolver } from '../../src/solver/trace.js'
import { blocksOf } from '../../src/term/program.js'

/** Bidiagonal, with rows that sum to 1, so that x = b for a constant b. */
const bidiagonal = (n, slope) =>
  K.dense(
    Array.from({ length: n }, (_, i) =>
      Array.from({ length: n }, (_, j) => {
        const below = i > 0 ? 1 + slope * i : 0
        return j === i ? 1 + below : j === i - 1 ? -below : 0
      }),
    ),
  )

const planOf = (A, solver) => {
  const environment = { field: 'real', approximate: new Setups(evaluatorFor({})).approximate }
  const routine = new Rewriter(environment).routine(traceSolver(solver, A, 'double', environment))
  return planBlocks(blocksOf(routine), 'real')
}

const solver = K.pipe(K.gmres, K.precondition(K.ilu()))

test('systems of one kind share a plan, whatever their sizes and values', () => {
  const { shape } = planOf(bidiagonal(80, 0.5), solver)
  expect(shape).toBeDefined()
  expect(planOf(bidiagonal(96, 0.25), solver).shape).toBe(shape)
  expect(planOf(bidiagonal(80, 0.5), K.gmres).shape).not.toBe(shape)
})

test('a shared plan has the data of its own system', () => {
  for (const [n, slope] of [
    [80, 0.5],
    [96, 0.25],
    [80, 0.125],
  ]) {
    const { x } = K.orThrow(K.solve(bidiagonal(n, slope), Array(n).fill(3), solver))
    expect([...x]).toEqual(Array(n).fill(expect.closeTo(3, 10)))
  }
})

test('equal constants in one expression do not make them equal in the next', () => {
  const v = K.vector([1, 2])
  const sumOf = (a, b) => [...K.orThrow(K.evaluate(K.add(K.scale(a, v), K.scale(b, v))))]
  expect([sumOf(2, 2), sumOf(2, 3), sumOf(5, 7), sumOf(4, 4)]).toEqual([
    [4, 8],
    [5, 10],
    [12, 24],
    [8, 16],
  ])
})
