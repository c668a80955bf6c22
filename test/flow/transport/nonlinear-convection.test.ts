import { expect, test } from 'vitest'
import { boxMesh } from '../../../src/fem/mesh/box.js'
import { nonlinearConvection } from '../../../src/flow/transport/nonlinear-convection.js'
import { orThrow, solveNonlinear } from '../../../src/index.js'
import { failureOf } from '../../nonlinear/support.js'

const mesh = boxMesh({
  cells: [
    [-1, -0.9, -0.5, 0, 0.2, 1],
    [0, 0.1, 0.3, 0.7, 0.8],
  ],
})
const start = new Float64Array(30)

test('a quadratic is exact on a graded grid, and the Jacobian gives quadratic convergence', () => {
  const exact = ([x, y]) => 1 + x * x - x * y + 2 * y * y
  const source = ([x, y]) => 3 * exact([x, y]) * (x + 3 * y) - 6
  const problem = nonlinearConvection({ mesh, coefficient: 3, source, boundary: exact })
  const { x, history } = orThrow(solveNonlinear(problem, start))
  x.forEach((value, k) => expect(value).toBeCloseTo(exact(mesh.points.subarray(2 * k)), 7))
  const [a, b, c] = history.filter((norm) => norm > 1e-13).slice(-3)
  expect(Math.log(c / b) / Math.log(b / a)).toBeGreaterThan(1.8)
})

test.each([
  [/rectangular grid/, { mesh: boxMesh({ cells: [29] }) }],
  [/rectangular grid/, { mesh: boxMesh({ cells: [2, 2], split: 'crossed' }) }],
  [/coefficient/, { coefficient: NaN }],
  [/source is Infinity at \(0, 0.1\)/, { source: ([x]) => 1 / x }],
  [/no setting "sources"/, { sources: 1 }],
  [/30 entries/, { mesh: boxMesh({ cells: [2, 2] }) }],
])('bad data is refused: %s', (pattern, change) => {
  const problem = nonlinearConvection({ mesh, coefficient: 1, ...change })
  const { _tag, message } = failureOf(solveNonlinear(problem, start))
  expect([_tag, message]).toEqual(['invalid-input', expect.stringMatching(pattern)])
})
