import { Matrix, MatrixTransposeView } from 'ml-matrix'
import { expect, test } from 'vitest'
import * as K from '../../src/index.js'

const ROWS = [
  [4, 1],
  [2, 3],
]
const X = [0.1, 0.6]

/** The part of a mathjs matrix's interface that is used. A sparse one must never be made dense. */
const mathjs = (size, entries, storage = 'dense') => ({
  size: () => size,
  storage: () => storage,
  toArray: () => (storage === 'dense' ? entries : expect.unreachable()),
  forEach: (visit, skipZeros) => {
    expect(skipZeros).toBe(true)
    for (const [i, j, value] of entries) visit(value, [i, j])
  },
})
const fraction = (n, d) => ({ isFraction: true, valueOf: () => n / d })
const near = (values) => values.map((value) => expect.closeTo(value, 12))
const answer = (result) => Array.from(K.orThrow(result).x)

const triplets = ROWS.flatMap((row, i) => row.map((value, j) => [i, j, value]))

test.each([
  ['nested arrays', ROWS, [1, 2]],
  ['typed rows', ROWS.map((row) => Int16Array.from(row)), Float32Array.of(1, 2)],
  ['ml-matrix', new Matrix(ROWS), Matrix.columnVector([1, 2])],
  ['a view', new MatrixTransposeView(new Matrix(ROWS).transpose()), Matrix.rowVector([1, 2])],
  ['dense mathjs', mathjs([2, 2], ROWS), mathjs([2], [1, 2])],
  ['sparse mathjs', mathjs([2, 2], triplets, 'sparse'), mathjs([2, 1], [[1], [2]])],
  ['fractions', [[fraction(8, 2), 1], ROWS[1]], [fraction(3, 3), fraction(4, 2)]],
])('solve takes %s', (_, A, b) => expect(answer(K.solve(A, b))).toEqual(near(X)))

test('complex entries make a complex system', () => {
  const i = { re: 0, im: 1 }
  const A = mathjs(
    [2, 2],
    [
      [0, 0, i],
      [1, 1, 2],
    ],
    'sparse',
  )
  const { re, im } = K.orThrow(K.solve(A, [i, i])).x
  expect([...re, ...im]).toEqual(near([1, 0, 0, 0.5]))
})

test('the siblings of solve take them too', async () => {
  const [A, b] = [new Matrix(ROWS), Matrix.columnVector([1, 2])]
  const prepared = K.orThrow(K.prepare(A, K.gmres))
  const doubled = K.orThrow(prepared.update(Matrix.mul(A, 2)))
  expect(answer(prepared.solve(b))).toEqual(near(X))
  expect(answer(doubled.solve(b))).toEqual(near([0.05, 0.3]))
  expect(answer(await K.solveAsync(A, b))).toEqual(near(X))
  expect(answer([...K.iterates(A, b)].at(-1).result)).toEqual(near(X))
  expect(Array.from(answer(K.solveShifted(A, b, [0], K.gmres))[0])).toEqual(near(X))
  expect(answer(K.solve(A, [b, b])).map((x) => [...x])).toEqual([near(X), near(X)])
  expect(K.orThrow(K.solve(A, b, K.gmres, { x0: Matrix.columnVector(X) })).iterations).toBe(0)
  expect(K.orThrow(K.explain(A, K.gmres)).solver).toMatch(/gmres/)
  expect(K.orThrow(K.spectrum(A)).values.map(({ re }) => re)).toEqual(near([2, 5]))
})

test('operatorOf copies, for use in the algebra', () => {
  const A = new Matrix(ROWS)
  const twice = K.scale(2, K.operatorOf(A))
  A.fill(0)
  expect(answer(K.solve(twice, [2, 4]))).toEqual(near(X))
})

test.each([
  [/row 1 has length 1/, [[1, 2], [3]], [1, 2]],
  [/row\[0\]\[1\] is not a number/, [[1, '2'], ROWS[1]], [1, 2]],
  [/row\[0\]\[0\] is NaN/, new Matrix([[NaN]]), [1]],
  [/dense\(\{ shape, data \}\)/, Float64Array.of(4, 1, 2, 3), [1, 2]],
  [/2 dimensions, not 1/, mathjs([2], [1, 2]), [1, 2]],
  [/b is 2 × 2, but a vector has one row or one column/, ROWS, new Matrix(ROWS)],
  [/A must be an operator/, null, [1]],
])('bad input is refused with %s', (message, A, b) => {
  expect(K.solve(A, b).left).toMatchObject({
    _tag: 'invalid-input',
    message: expect.stringMatching(message),
  })
})
