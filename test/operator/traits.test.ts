import fc from 'fast-check'
import * as K from 'krylov-ts'
import { referenceBackend } from 'krylov-ts/laws'
import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import { expect, test } from 'vitest'
import { partsOf, spied, tridiagonal } from './support.js'

const integers = (length) =>
  fc.array(fc.integer({ min: -2, max: 2 }), { minLength: length, maxLength: length })

const numbers = (length) =>
  fc.oneof(integers(length), fc.record({ re: integers(length), im: integers(length) }))

const general = (n) => numbers(n * n).map((data) => K.dense({ shape: [n, n], data }))

const leaves = (n) =>
  fc.oneof(
    general(n),
    general(n).map((A) => K.csr(K.orThrow(K.assemble(K.add(A, K.adjoint(A)))))),
    numbers(n).map(K.diagonal),
    fc.constantFrom(K.identity(n), tridiagonal(n), tridiagonal(n, [-1, 3, -1])),
  )

const expressions = (n, depth) => {
  if (depth === 0) return leaves(n)
  const smaller = expressions(n, depth - 1)
  const factor = fc.constantFrom(-1, 0, 2, { re: 0, im: 1 })
  const builders = [
    (A, B) => K.add(A, B),
    (A, B) => K.sub(A, B),
    (A, B) => K.compose(A, B),
    (A) => K.compose(A, A),
    (A) => K.add(A, K.transpose(A)),
    (A) => K.compose(K.adjoint(A), A),
    (A, B) => K.compose(K.adjoint(B), A, B),
    (A, B) => K.compose(K.transpose(B), A, B),
    (A, B, a) => K.scale(a, K.scale(a, A)),
    (A, B, a) => K.scale(a, A),
    (A, B, a) => K.shifted(A, a),
    (A, B, a, u) => K.lowRankUpdate(A, [u]),
    (A, B, a, u) => K.lowRankUpdate(A, [u], [new Array(n).fill(1)]),
  ]
  const applied = (list, part) =>
    fc
      .tuple(fc.constantFrom(...list), part, part, factor, numbers(n))
      .map(([build, ...rest]) => build(...rest))
  const doubling = [
    (A, B) => K.kronecker(A, B),
    (A, B) => K.kroneckerSum(A, B),
    (A, B) => K.blockDiagonal(A, B),
    (A, B) =>
      K.blockOperator([
        [A, K.adjoint(B)],
        [B, null],
      ]),
    (A, B) =>
      K.blockOperator([
        [A, K.transpose(B)],
        [B, A],
      ]),
    (A, B) =>
      K.blockOperator([
        [A, B],
        [null, A],
      ]),
  ]
  const same = applied(builders, smaller)
  return n === 4
    ? fc.oneof(same, applied(doubling, expressions(2, depth - 1)))
    : fc.oneof(smaller, same)
}

test('every inferred trait holds for the dense matrix and its eigenvalues', () => {
  const seen = new Set()
  const property = fc.property(expressions(4, 2), (A) => {
    const traits = K.traitsOf(A)
    const { re, im } = partsOf(A, { backend: referenceBackend })
    const gap = (M, sign) => Matrix.sub(M, M.transpose().mul(sign)).norm()
    if (traits.symmetric) expect(gap(re, 1) + gap(im, 1)).toBe(0)
    if (traits.hermitian) expect(gap(re, 1) + gap(im, -1)).toBe(0)
    // This real matrix has each eigenvalue of a Hermitian one twice.
    const real = Matrix.eye(2)
      .kroneckerProduct(re)
      .add(
        new Matrix([
          [0, -1],
          [1, 0],
        ]).kroneckerProduct(im),
      )
    const least = () =>
      Math.min(...new EigenvalueDecomposition(real, { assumeSymmetric: true }).realEigenvalues)
    const rounding = 64 * Number.EPSILON * real.norm()
    if (traits.semidefinite) expect(least()).toBeGreaterThanOrEqual(-rounding)
    if (traits.definite) expect(least()).toBeGreaterThan(rounding)
    for (const [trait, holds] of Object.entries(traits)) if (holds) seen.add(trait)
  })
  fc.assert(property, { numRuns: 600 })
  expect(seen.size).toBe(5)
})

const definite = tridiagonal(3, [-1, 3, -1])
const B = K.dense([
  [1, 2, 0],
  [0, 1, 1],
])
const opaque = K.assume(
  spied([
    [2, 0, 0],
    [0, 2, 0],
    [0, 0, 2],
  ]).A,
  { definite: true },
)
const saddle = K.blockOperator([
  [opaque, K.adjoint(B)],
  [B, null],
])

test.each([
  ['−A', K.neg(definite), 'hermitian'],
  ['AᴴA', K.compose(K.adjoint(B), B), 'semidefinite'],
  ['AᴴA + I', K.shifted(K.compose(K.adjoint(B), B), 1), 'definite'],
  ['A − I', K.shifted(definite, -1), 'hermitian'],
  ['A + iI', K.shifted(definite, { re: 0, im: 1 }), undefined],
  ['A + u uᴴ', K.lowRankUpdate(definite, [[1, 2, 3]]), 'definite'],
  ['A ⊗ A', K.kronecker(definite, opaque), 'definite'],
  ['A ⊕ A', K.kroneckerSum(definite, opaque), 'definite'],
  ['a block diagonal', K.blockDiagonal(definite, opaque), 'definite'],
  ['a saddle point', saddle, 'hermitian'],
  ['its Schur complement, negated', K.neg(K.schurComplement(saddle, K.cg)), 'semidefinite'],
  [
    'the Schur complement of a definite operator',
    K.schurComplement(
      K.assume(
        K.blockOperator([
          [opaque, K.adjoint(B)],
          [B, K.diagonal([9, 9])],
        ]),
        { definite: true },
      ),
      K.cg,
    ),
    'definite',
  ],
  ['a function', spied([[1]]).A, undefined],
])('the strongest trait of %s', (_, A, strongest) => {
  const traits = K.traitsOf(A)
  expect(['definite', 'semidefinite', 'hermitian'].find((trait) => traits[trait])).toBe(strongest)
})

test.each([
  ['symmetric', [1, 2, 2, 1], true, true],
  ['symmetric to rounding', [1, 0.1 + 0.2, 0.3, 1], true, true],
  ['nearly symmetric', [1, 2, 2 + 1e-9, 1], false, false],
  ['tiny and not symmetric', [1e-200, 2e-200, 3e-200, 1e-200], false, false],
  ['triangular', [1, 2, 0, 1], false, false],
  ['Hermitian', { re: [1, 2, 2, 1], im: [0, 1, -1, 0] }, true, false],
  ['complex symmetric', { re: [1, 2, 2, 1], im: [0, 1, 1, 0] }, false, true],
  ['complex on the diagonal', { re: [1, 0, 0, 1], im: [1, 0, 0, 0] }, false, true],
])('a stored matrix that is %s', (_, data, hermitian, symmetric) => {
  expect(K.traitsOf(K.dense({ shape: [2, 2], data }))).toMatchObject({ hermitian, symmetric })
})

test('an inner solve makes whatever holds it nonlinear', () => {
  const solved = K.inverse(definite, K.cg)
  for (const combine of [K.kronecker, K.blockDiagonal, K.add]) {
    expect(K.traitsOf(combine(definite, solved)).linear).toBe(false)
  }
})
