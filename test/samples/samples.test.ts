/**
 * Files in the project's own formats, as released versions wrote them. They are never written
 * again: a new version of a format adds a sample, and the old ones must still open.
 */
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import * as K from '../../src/index.js'
import { loadCheckpoint } from '../../src/node.js'

const sample = (name) => fileURLToPath(new URL(name, import.meta.url))
const solverIn = (name) =>
  K.orThrow(K.solverFromJson(JSON.parse(readFileSync(sample(name), 'utf8'))))
const json = (solver) => K.orThrow(K.solverToJson(solver))

// Each row of the Laplacian sums to the number of its neighbours that are missing, so x is all ones.
const A = K.gallery('poisson2d:6')
const isEnd = (k) => Number(k === 0 || k === 5)
const b = Array.from({ length: 36 }, (_, k) => isEnd(k % 6) + isEnd(Math.floor(k / 6)))
const ONES = Array(36).fill(expect.closeTo(1, 6))

const inner = K.pipe(
  K.gmres,
  K.restart(5),
  K.precondition(K.ilu({ level: 2 })),
  K.until(K.maxIterations(5)),
)

test.each([
  [
    'solver-1-plain.json',
    K.pipe(K.cg, K.precondition(K.ic()), K.until(K.relativeResidual(1e-10), K.maxIterations(500))),
  ],
  [
    'solver-1-nested.json',
    K.pipe(
      K.idr({ shadows: 2 }),
      K.precision('single'),
      K.until(K.maxIterations(3)),
      K.orElse(
        K.pipe(K.fgmres, K.restart(Infinity), K.scaling('split'), K.precondition(inner, 'right')),
      ),
      K.until(K.stagnation(50, 0.9), K.relativeResidual(1e-10)),
      K.until(K.absoluteResidual(1e-30), K.timeLimit(600)),
    ),
  ],
])('%s still means the same solver', (name, meant) => {
  expect(json(solverIn(name))).toEqual(json(meant))
  expect([...K.orThrow(K.solve(A, b, solverIn(name))).x]).toEqual(ONES)
})

test.each([
  ['checkpoint-1-cg.bin', K.pipe(K.cg, K.precondition(K.jacobi()))],
  ['checkpoint-1-gmres.bin', K.pipe(K.gmres, K.restart(4))],
])('%s, saved after 3 iterations, still resumes', (name, solver) => {
  const resume = K.orThrow(loadCheckpoint(sample(name)))
  const steps = [...K.iterates(A, b, solver, { resume })]
  const { x, iterations } = K.orThrow(steps.at(-1).result)
  expect([steps[0].iteration, iterations]).toEqual([4, K.orThrow(K.solve(A, b, solver)).iterations])
  expect([...x]).toEqual(ONES)
})
