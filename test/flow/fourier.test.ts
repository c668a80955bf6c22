import fc from 'fast-check'
import * as K from 'krylov-ts'
import { boxMesh, P0, P1, P1Bubble, P2, mapPoints } from 'krylov-ts/fem'
import { fourierSymbol, infSup } from 'krylov-ts/flow'
import { expect, test } from 'vitest'

const { complex } = K
const grid = [4, 3]
const offsets = [
  [0, 0],
  [1, 0],
  [-1, 1],
]
const periodic = (coefficients) =>
  K.stencil({ grid, offsets, coefficients, unknowns: 2, periodic: true })
const parts = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 12, maxLength: 12 })
const stencils = fc.record({ re: parts, im: parts }).map(periodic)

test('an expression acts on a wave as its symbol says', () => {
  const exact = K.pipe(K.gmres, K.until(K.relativeResidual(1e-13)))
  const law = (A, B, i, j) => {
    const wave = [(2 * Math.PI * i) / grid[0], (2 * Math.PI * j) / grid[1]]
    const whole = K.add(
      K.compose(K.adjoint(A), K.inverse(K.shifted(B, 40), exact)),
      K.scale({ re: 1, im: 2 }, K.transpose(B)),
    )
    const waveOf = (amplitudes) =>
      Array.from({ length: 12 }, (_, p) => wave[0] * (p % 4) + wave[1] * (p >> 2)).flatMap(
        (phase) =>
          amplitudes.map((z) => complex.mul(z, { re: Math.cos(phase), im: Math.sin(phase) })),
      )
    const x = waveOf([complex.zero, complex.one])
    const planes = { re: x.map(({ re }) => re), im: x.map(({ im }) => im) }
    const { re, im } = K.orThrow(K.evaluate(K.apply(whole, K.vector(planes))))
    waveOf(fourierSymbol(whole, grid)(wave).map((row) => row[1])).forEach((z, k) =>
      expect(complex.abs(complex.sub(z, { re: re[k], im: im?.[k] ?? 0 }))).toBeLessThan(1e-10),
    )
  }
  fc.assert(fc.property(stencils, stencils, fc.nat(3), fc.nat(2), law), { numRuns: 5 })
})

test("the Laplacian's inverse is 1/(2 − 2 cos k) at any k, and 0 on constants", () => {
  const coefficients = [-0.1, 0.2, -0.1]
  const A = K.stencil({ grid: [5], offsets: [[-1], [0], [1]], coefficients, periodic: true })
  const symbol = fourierSymbol(K.inverse(A, K.cg), [5])
  expect(symbol([0.3])[0][0].re).toBeCloseTo(10 / (2 - 2 * Math.cos(0.3)), 9)
  expect(complex.abs(symbol([0])[0][0])).toBe(0)
})

test('an operator with no symbol is refused', () => {
  expect(() => fourierSymbol(K.gallery('poisson2d:4'), [4, 4])).toThrow(/not periodic/)
  expect(() => fourierSymbol(K.identity(10), [4])).toThrow(/does not fit a grid of 4/)
  expect(() => fourierSymbol(K.matrixFree({ shape: [4, 4], apply() {} }), [4])).toThrow(/entries/)
  expect(() => fourierSymbol(K.identity(4), [4])([1, 2])).toThrow(/wave vector/)
})

test('the constant is the same for a larger tile, at another scale', () => {
  const pair = { velocity: P1Bubble, pressure: P1 }
  const small = infSup({ ...pair, tile: boxMesh({ cells: [1, 1], split: 'rising' }), copies: 4 })
  const tile = boxMesh({ cells: [2, 2], split: 'rising', from: [1, 1], to: [1.01, 1.01] })
  expect(infSup({ ...pair, tile, copies: 2 }).constant).toBeCloseTo(small.constant, 9)
})

// Along a line of wave vectors with two components equal to π, a pressure has no discrete gradient.
test('trilinear velocities with constant pressures have 3m − 2 spurious modes', () => {
  const found = infSup({
    velocity: P1,
    pressure: P0,
    tile: boxMesh({ cells: [1, 1, 1] }),
    copies: 4,
  })
  expect(found.constant).toBe(0)
  expect(found.spurious.length).toBe(10)
  for (const wave of found.spurious) {
    expect(wave.filter((k) => k === Math.PI).length).toBeGreaterThan(1)
  }
})

test('in 1D a penalty β on the divergence divides the eigenvalues by 1 + β', () => {
  const settings = { velocity: P1, pressure: P0, tile: boxMesh({ cells: [1] }) }
  expect(infSup({ ...settings, divergencePenalty: 3 }).constant).toBeCloseTo(0.5, 12)
})

test.each([
  [{ copies: 1 }, /copies must be/],
  [{ copies: 1e6 }, /copies in all/],
  [{ pressureDiffusion: -1 }, /pressureDiffusion must be/],
  [{ pressure: undefined }, /"pressure" needs an element/],
  [{ tile: mapPoints(([x, y]) => [x + y / 3, y])(boxMesh({ cells: [1, 1] })) }, /opposite sides/],
])('bad settings %# are refused', (settings, message) => {
  expect(() => infSup({ velocity: P2, pressure: P1, ...settings })).toThrow(message)
})
