/** Ways in which a residual computed in double precision could pass, and must not. */
import * as K from 'krylov-ts'
import { referenceBackend } from 'krylov-ts/laws'
import { describe, expect, test } from 'vitest'
import { accurateResidual } from '../../src/sparse/residual.js'
import { meetsLeastSquares, meetsResidual } from './exact.js'
import { expectSolved, functionOf, listOf, mild, reportOf, scaled, sparseOf } from './support.js'

const { pipe, solve } = K

// The double nearest to a third is short by 2⁻⁵⁴ / 3, so the first row is off by exactly 2⁻⁵⁴ · 2⁵⁴
// = 1. Rounded, it is off by nothing.
const rows = [
  [3, -1],
  [0, 2 ** -54],
]
const [b, lucky] = [
  [0, 1],
  [2 ** 54 / 3, 2 ** 54],
]
const asItIs = K.until(K.maxIterations(0))

test('the exact check sees what double precision does not', () => {
  expect(rows.map((row) => row[0] * lucky[0] + row[1] * lucky[1])).toEqual(b)
  expect([0.999, 1].map((bound) => meetsResidual(rows, lucky, b, bound))).toEqual([false, true])
})

describe.each([
  ['wasm', 'wasm'],
  ['js', 'js'],
  ['reference', referenceBackend],
])('on %s, an x that passes by rounding', (_, backend) => {
  test('is no solution', () => {
    const { left } = solve(sparseOf(rows), b, pipe(K.gmres, asItIs), { x0: lucky, backend })
    expect(left.relativeResidual).toBe(1)
  })

  test('is none of a complex system, or of several', () => {
    const turned = (v) => ({ re: v.map(() => 0), im: v })
    const options = { x0: turned(scaled(-1, lucky)), backend }
    const complex = solve(sparseOf(rows.map(turned)), b, pipe(K.gmres, asItIs), options)
    expect(complex.left.relativeResidual).toBe(1)
    const x0 = [[1, 0], lucky]
    const several = solve(sparseOf(rows), [[3, 0], b], pipe(K.blockGmres, asItIs), { x0, backend })
    expect(several.left.relativeResidual).toBe(1)
  })

  test('is no least-squares solution', () => {
    const [tall, side] = [
      [...rows, [0, 0]],
      [...b, 1],
    ]
    expect(meetsLeastSquares(tall, lucky, side, 1e-8)).toBe(false)
    const { left } = solve(sparseOf(tall), side, pipe(K.lsqr, asItIs), { x0: lucky, backend })
    expect(left.relativeResidual).toBeCloseTo(1, 14)
  })
})

test('a function operator is asked again when x is large enough for luck', () => {
  const tenths = [
    [0.1, -0.7],
    [0, 2 ** -60],
  ]
  // The first equation is exact in double precision, as it would not be in other units.
  const luckyGuess = listOf(200, (k) => [
    7 * (1 + k / 201) * 2 ** 60,
    (1 + k / 201) * 2 ** 60,
  ]).find(([u, v]) => 0.1 * u === 0.7 * v && 0.1 * (0.75 * u) !== 0.7 * (0.75 * v))
  const side = [0, luckyGuess[1] * 2 ** -60]
  expect(meetsResidual(tenths, luckyGuess, side, 0.1)).toBe(false)
  const result = solve(functionOf(tenths), side, pipe(K.gmres, asItIs), { x0: luckyGuess })
  expect(result.left.relativeResidual).toBeGreaterThan(0.1)
})

test.each([sparseOf, functionOf])('a huge x that is right stays a success', (operatorOf) => {
  const exact = [[4, -1], rows[1]]
  const x0 = [2 ** 52, 2 ** 54]
  expect(expectSolved(solve(operatorOf(exact), b, K.gmres, { x0 }), exact, b, 0).iterations).toBe(0)
})

test('an ordinary solve pays for no second look', () => {
  const { counts, iterations } = K.orThrow(
    solve(functionOf(mild(9, true)), listOf(9, Math.cos), K.cg),
  )
  expect(counts.matvecs).toBe(iterations + 1)
})

test.each([1e300, 1e-300])('the accurate residual holds with entries near %s', (size) => {
  const unit = 2 ** Math.round(Math.log2(size))
  const { matrix } = sparseOf([[3 * unit]])
  const x = { re: Float64Array.of(1 / 3 / unit) }
  expect(accurateResidual([matrix], 1, x, { re: Float64Array.of(1) }).norm).toBe(2 ** -54)
})

test('a complex residual that is NaN does not read as zero', () => {
  const side = { re: [1e-300, 0], im: [0, 1e-300] }
  const x0 = { re: [1e200, 1e200], im: [1e200, 1e200] }
  expectSolved(solve(sparseOf(mild(2, true)), side, K.cg, { x0 }), mild(2, true), side)
  const overflow = K.scale(1e300, K.vector({ re: [1e300], im: [0] }))
  expect(K.evaluate(K.norm(K.sub(overflow, K.scale(0.5, overflow)))).right).not.toEqual({
    re: 0,
    im: 0,
  })
})

test.each([1e-200, 1e200])('a norm of M r that is out of range passes nothing: %s', (size) => {
  const M = K.diagonal(listOf(4, () => size))
  const solver = pipe(K.cg, K.precondition(M), K.until(K.preconditionedResidual(1e-8)), asItIs)
  expect(solve(sparseOf(mild(4, true)), [1, 2, 3, 4], solver).left._tag).toBe('iteration-limit')
})

test.each([1e-200, 1e200])('nor does a norm of Aᴴr that is out of range: %s', (size) => {
  // A step length is in the units of A, which is therefore left unscaled.
  const solver = pipe(K.richardson({ alpha: 1 }), K.normalEquations(), asItIs)
  expect(reportOf(solve(K.dense([[size], [size]]), [1, 3], solver))._tag).toBe('iteration-limit')
})
