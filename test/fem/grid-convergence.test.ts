import { gridConvergence } from 'krylov-ts/fem'
import { expect, test } from 'vitest'

test('it recovers the order and the limit of a power law, on uneven refinements', () => {
  const sizes = [0.3, 0.2, 0.1]
  const values = sizes.map((h) => 2 + 5 * h ** 1.5)
  const { trend, order, extrapolated, fine, medium } = gridConvergence(sizes, values)
  expect(trend).toBe('monotone')
  expect(order).toBeCloseTo(1.5, 10)
  expect(extrapolated).toBeCloseTo(2, 10)
  // For a pure power an index is the true relative error times the safety factor.
  expect(fine).toBeCloseTo(1.25 * (1 - 2 / values[2]), 10)
  expect(medium).toBeCloseTo(1.25 * (1 - 2 / values[1]), 10)
})

test('it tells errors that alternate, and errors that grow', () => {
  expect(gridConvergence([4, 2, 1], [1.16, 0.96, 1.01])).toMatchObject({
    trend: 'oscillatory',
    order: expect.closeTo(2, 10),
    extrapolated: expect.closeTo(1, 10),
  })
  expect(gridConvergence([4, 2, 1], [1, 1.1, 1.5])).toMatchObject({
    trend: 'divergent',
    fine: Infinity,
  })
  expect(gridConvergence([4, 2, 1], [3, 3, 3])).toMatchObject({ extrapolated: 3, fine: 0 })
})

test('it needs three falling sizes and three values', () => {
  expect(() => gridConvergence([1, 2, 4], [1, 2, 3])).toThrow(/sizes.*positive and falling/)
  expect(() => gridConvergence([4, 2, 1], [1, 2])).toThrow(/values/)
})
