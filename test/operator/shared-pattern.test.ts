import { expect, test } from 'vitest'
import { csr } from '../../src/index.js'

const arrays = () => ({
  shape: [2, 3],
  indptr: Int32Array.of(0, 2, 3),
  indices: Int32Array.of(0, 2, 1),
  data: [1, 2, 3],
})

test('new values on the same index arrays share one private copy of them', () => {
  const input = arrays()
  const [first, second] = [csr(input).matrix, csr({ ...input, data: [4, 5, 6] }).matrix]
  expect(second.indices).toBe(first.indices)
  expect(second.indices).not.toBe(input.indices)
  expect([...first.re, ...second.re]).toEqual([1, 2, 3, 4, 5, 6])
})

test('index arrays that were written to are read afresh', () => {
  const input = arrays()
  const first = csr(input).matrix
  input.indices.set([2, 1])
  const second = csr(input).matrix
  expect([[...second.indices], [...second.re]]).toEqual([
    [1, 2, 1],
    [2, 1, 3],
  ])
  expect([...first.indices]).toEqual([0, 2, 1])
})

test.each([
  [{ shape: [2, 2] }, /indices\[1\] is 2, out of range/],
  [{ shape: [3, 3] }, /indptr has length 3/],
  [{ data: [1, 2] }, /indices has length 3/],
  [{ indices: Int32Array.of(0, -0x8000_0000, 1) }, /out of range/],
  [{ indptr: Int32Array.of(0, 2, 2) }, /indptr must run from 0 to 3/],
])('known index arrays are still checked against %j', (change, message) => {
  const input = arrays()
  csr(input)
  expect(csr({ ...input, ...change }).message).toMatch(message)
})
