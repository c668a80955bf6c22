import { expect, test } from 'vitest'
import { METHODS, PRECONDITIONERS } from '../../playground/model/catalogue.js'
import { jsonOf, suggestedFor, typescriptOf } from '../../playground/model/design.js'
import { MODEL_PROBLEMS } from '../../playground/model/problem.js'
import { POSITIONS } from '../../playground/worker/positions.js'
import { galleryProblems } from '../../src/gallery/index.js'
import * as K from '../../src/index.js'

const LIMITS = { rtol: 1e-6, maxIterations: 77 }
const SOURCE = { kind: 'model', name: 'poisson2d', size: 2 }

const choices = (catalogue) =>
  Object.values(catalogue)
    .flat()
    .flatMap((part) => (part.setting ? [{ part }, { part, value: 1 }] : [{ part }]))

const gmres = choices(METHODS).find(({ part }) => part.name === 'gmres')
const designs = [
  ...choices(METHODS).map((method) => ({ method })),
  ...choices(PRECONDITIONERS).map((preconditioner) => ({ method: gmres, preconditioner })),
  { ...suggestedFor('general')[2], restart: 7, side: 'left', precision: 'single' },
]

/** Runs the program with only the names that it imports, and gives the solver that it would use. */
const solverIn = (typescript) => {
  const [, imports, body] = /^import (\{.*?\}) from 'krylov-ts'(.*)const \{ x/s.exec(typescript)
  return new Function('K', `const ${imports} = K; ${body}; return solver`)(K)
}

test('the TypeScript and the JSON are the same solver, for every part on offer', () => {
  for (const design of designs) {
    const fromJson = K.orThrow(K.solverFromJson(JSON.parse(jsonOf(design, LIMITS))))
    const fromCode = solverIn(typescriptOf(design, LIMITS, SOURCE, false))
    expect(K.orThrow(K.solverToJson(fromCode))).toEqual(K.orThrow(K.solverToJson(fromJson)))
  }
})

test.each(galleryProblems)('$name is on offer, and coupled unknowns lie close', (problem) => {
  expect(MODEL_PROBLEMS).toHaveProperty([problem.name])
  const side = 8
  const { rows, indptr, indices } = problem.generate(side)
  const { dimension, points } = POSITIONS[problem.name](side)
  const components = (rows * dimension) / points.length
  const at = (row, axis) => points[dimension * Math.floor(row / components) + axis]
  let farthest = 0
  for (let i = 0; i < rows; i++)
    for (const j of indices.subarray(indptr[i], indptr[i + 1]))
      for (let axis = 0; axis < dimension; axis++)
        farthest = Math.max(farthest, Math.abs(at(i, axis) - at(j, axis)))
  expect(farthest).toBeLessThan(3 / side)
})
