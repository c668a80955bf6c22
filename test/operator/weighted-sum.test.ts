import fc from 'fast-check'
import { expect, test } from 'vitest'
import { referenceBackend } from '../../laws/index.js'
import * as K from '../../src/index.js'

const { add, apply, compose, diagonal, kronecker, orThrow, scale } = K

const small = fc.integer({ min: -3, max: 3 })
const numbers = (length) => fc.array(small, { minLength: length, maxLength: length })
const unit = (size, i, j) => K.coo({ shape: [size, size], row: [i], col: [j], data: [1] })
const product = (A, x, backend) => orThrow(K.evaluate(apply(A, x), { backend }))
const withoutSignedZero = (values) => Array.from(values, (value) => value + 0)

/** Nested sums of weighted matrices on one random pattern. Small integers keep them exact. */
const sums = (rows, columns, mask) => {
  const places = [...mask.keys()].filter((k) => mask[k])
  const [row, col] = [places.map((k) => Math.floor(k / columns)), places.map((k) => k % columns)]
  const matrix = numbers(places.length).map((data) =>
    K.coo({ shape: [rows, columns], row, col, data }),
  )
  const weights = (length) => fc.array(numbers(length).map(diagonal), { maxLength: 2 })
  const sumOf = (core) =>
    fc
      .array(fc.tuple(small, weights(rows), core, weights(columns)), { minLength: 1, maxLength: 3 })
      .map((terms) => add(...terms.map(([a, D, A, E]) => scale(a, compose(...D, A, ...E)))))
  return sumOf(fc.oneof(matrix, sumOf(matrix)))
}

const cases = fc
  .tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 5 }), fc.constantFrom(1, 2))
  .chain(([rows, columns, size]) =>
    fc.array(fc.boolean(), { minLength: rows * columns, maxLength: rows * columns }).chain((mask) =>
      fc.tuple(
        fc.tuple(sums(rows, columns, mask), sums(rows, columns, mask)).map(([A, B]) => {
          if (size === 1) return add(A, B, A)
          const blocks = [
            [B, 1, 0],
            [A, 0, 0],
            [add(A, B), 0, 1],
            [scale(2, A), 1, 1],
          ]
          return add(...blocks.map(([block, i, j]) => kronecker(block, unit(2, i, j))))
        }),
        numbers(columns * size),
        numbers(rows * size),
      ),
    ),
  )

test('a weighted sum, its transpose and its entries agree with the terms taken one by one', () => {
  const agrees = ([A, x, y]) => {
    for (const [B, v] of [
      [A, x],
      [K.transpose(A), y],
    ]) {
      const expected = withoutSignedZero(product(B, v, referenceBackend))
      expect(withoutSignedZero(product(B, v, 'js'))).toEqual(expected)
      const whole = K.csr(orThrow(K.assemble(B)))
      expect(withoutSignedZero(product(whole, v, referenceBackend))).toEqual(expected)
    }
  }
  fc.assert(fc.property(cases, agrees), { seed: 1, numRuns: 40 })
})

const ramp = (length, period) => Array.from({ length }, (_, k) => 1 + (k % period))

test.each([
  ['many short rows', 400, 7],
  ['rows longer than a chunk', 3, 700],
])('%s are multiplied out', (_, rows, columns) => {
  const [A, B] = [5, 11].map((period) =>
    K.dense({ shape: [rows, columns], data: ramp(rows * columns, period) }),
  )
  const S = add(compose(diagonal(ramp(rows, 3)), A), compose(B, diagonal(ramp(columns, 4))))
  const blocks = add(...[0, 1, 2, 3].map((k) => kronecker(scale(k + 1, S), unit(2, k >> 1, k & 1))))
  const x = ramp(2 * columns, 9)
  expect(product(blocks, x, 'wasm')).toEqual(product(blocks, x, referenceBackend))
})

test('the plan holds one matrix if the pattern is shared, and the terms otherwise', () => {
  const matrix = (col, first) =>
    K.coo({ shape: [3, 3], row: [0, 0, 1, 2], col, data: [first, 2, 3, 4] })
  const [A, same, other] = [
    matrix([0, 1, 1, 2], 1),
    matrix([0, 1, 1, 2], 5),
    matrix([0, 2, 1, 2], 5),
  ]
  const storedFor = (B, D = diagonal([1, 2, 3])) =>
    orThrow(K.explain(add(compose(D, A), compose(D, B)), K.gmres)).storage.length
  expect([storedFor(same), storedFor(other)]).toEqual([1, 2])
})

test('complex weights, and blocks that repeat or are missing, keep their meaning', () => {
  const [A, D] = [
    K.dense([
      [1, 2],
      [3, 4],
    ]),
    diagonal([2, 3]),
  ]
  const complex = add(compose(diagonal({ re: [1, 2], im: [1, -1] }), A), A)
  expect(product(complex, [1, 2], 'js')).toEqual(product(complex, [1, 2], referenceBackend))
  for (const places of [
    [0, 1, 1, 3],
    [0, 3],
  ]) {
    const B = add(...places.map((k) => kronecker(compose(D, A), unit(2, k >> 1, k & 1))))
    expect(product(B, [1, 2, 3, 4], 'js')).toEqual(product(B, [1, 2, 3, 4], referenceBackend))
  }
})
