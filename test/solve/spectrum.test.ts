import { Matrix, SingularValueDecomposition } from 'ml-matrix'
import { expect, test } from 'vitest'
import * as K from '../../src/index.js'
import { spectrum } from '../../src/solve/spectrum.js'
import { banded, noise, range, rows } from '../methods/long/systems.js'

const conditionOf = (A) =>
  new SingularValueDecomposition(new Matrix(A), { autoTranspose: true }).condition

test.each(['lanczos', 'arnoldi'])("%s finds the ends of the Laplacian's spectrum", (process) => {
  const { values, condition } = K.orThrow(spectrum(K.gallery('poisson2d:12'), { process }))
  const cosine = Math.cos(Math.PI / 13)
  expect(values[0].re).toBeCloseTo(4 - 4 * cosine, 6)
  expect(values.at(-1).re).toBeCloseTo(4 + 4 * cosine, 6)
  expect(condition).toBeCloseTo((1 + cosine) / (1 - cosine), 3)
})

test.each([1, 1e-200])('Arnoldi finds complex eigenvalues, at a scale of %d', (size) => {
  const A = K.dense(banded(6, { [-1]: () => -size, 0: () => 2 * size, 1: () => size }))
  const { process, values } = K.orThrow(spectrum(A))
  const expected = range(6).map((k) => expect.closeTo(-2 * Math.cos(((k + 1) * Math.PI) / 7), 10))
  expect(process).toBe('arnoldi')
  expect(values.map(({ im }) => im / size).sort((a, b) => a - b)).toEqual(expected)
})

test.each([
  ['non-normal', rows],
  ['indefinite', banded(8, { 0: (i) => (i < 4 ? i - 6 : i - 1) })],
  ['tall', range(30).map((i) => noise(5, i))],
  ['wide', range(5).map((i) => noise(30, i))],
])('the condition of a %s matrix is reached from below', (_, A) => {
  const share = (steps) => K.orThrow(spectrum(K.dense(A), { steps })).condition / conditionOf(A)
  expect(share(3)).toBeLessThanOrEqual(1)
  expect(share(50)).toBeCloseTo(1, 5)
})

test.each([
  [K.dense(rows), { process: 'lanczos' }, /Hermitian/],
  [K.dense([[1, 2]]), { process: 'arnoldi' }, /square/],
  [K.dense(rows), { process: 'power' }, /one of arnoldi/],
  [K.dense(rows), { steps: 0 }, /steps must be/],
  [K.diagonal([]), {}, /empty/],
  [rows.flat(), {}, /must be an operator/],
])('refuses bad input %#', (A, options, message) => {
  expect(spectrum(A, options).left.message).toMatch(message)
})
