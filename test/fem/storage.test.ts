import { describe, expect, test, vi } from 'vitest'
import * as K from 'krylov-ts'
import * as F from 'krylov-ts/fem'
import { randomStream } from '../../src/dense/random.js'
import { addMatrices, multiplyMatrices } from '../../src/sparse/arithmetic.js'

vi.mock('../../src/sparse/arithmetic.js', { spy: true })

const { boxMesh, divergence, grad, inner, minus, P1, P2, plus, product, times, vectorOf } = F
const { orThrow, pipe } = K

/** Every block is full and unsymmetric, so that a block stored the wrong way round would show. */
const flow = ({ u, p }, { u: v, p: q }, { x }) =>
  plus(
    inner(grad(u), grad(v)),
    inner(plus(product(grad(u), u), u), v),
    times(-1, p, divergence(v)),
    times(q, plus(divergence(u), p, inner(x, grad(p)))),
    inner(grad(p), grad(q)),
  )
const walls = (dimension) => [{ on: 'left', fix: { u: new Array(dimension).fill(1) } }]
const tilt = F.mapPoints(([x, y]) => [x, y + 0.3 * x * x])
const mixed = F.meshOf({
  points: [0, 0, 0.4, 0, 1, 0, 0, 1, 0.7, 1, 1, 1],
  cells: { quadrilateral: [0, 1, 4, 3], triangle: [1, 2, 4, 2, 5, 4] },
  boundaries: { left: [0, 3] },
})
const equalOrder = { u: vectorOf(P1), p: P1 }
const cube = F.space(boxMesh({ cells: [3, 3, 3], split: 'five' }), equalOrder)
const triangles = F.unstructuredMesh({ cells: [4, 3] })

const jacobianOf = (space, storage, settings = {}) => {
  const conditions = walls(space.mesh.dimension)
  const problem = F.weakProblem(space, { form: flow, conditions, storage, ...settings })
  const uniform = randomStream(5)
  return problem.linearise(problem.start().map(() => uniform())).jacobian
}

describe('the three storages are one operator', () => {
  test.each([
    ['equal order on tetrahedra', cube, {}],
    ['Taylor-Hood on mixed cells', F.space(mixed, { u: vectorOf(P2), p: P1 }), {}],
    [
      'slip walls and condensed bubbles',
      F.space(tilt(triangles), { u: vectorOf(F.P1Bubble), p: P1 }),
      { conditions: [...walls(2), { on: 'top', slip: 'u' }], condense: true },
    ],
    [
      'a periodic strip one cell high',
      F.space(boxMesh({ cells: [3, 1] }), equalOrder, { periodic: [['bottom', 'top']] }),
      {},
    ],
    ['no shared unknowns', F.space(mixed, { u: vectorOf(F.P0), p: F.P0 }), { conditions: [] }],
  ])('%s', (_, space, settings) => {
    const [assembled, ...others] = ['assembled', 'edges', 'elements'].map((storage) =>
      jacobianOf(space, storage, settings),
    )
    const uniform = randomStream(11)
    for (const form of [(A) => A, K.transpose]) {
      const x = Float64Array.from({ length: assembled.shape[0] }, () => uniform() - 0.5)
      const [wanted, ...products] = [assembled, ...others].map((A) =>
        orThrow(K.evaluate(K.apply(form(A), K.vector(x)))),
      )
      expect(Math.max(...wanted)).toBeGreaterThan(0)
      for (const y of products) wanted.forEach((value, k) => expect(y[k]).toBeCloseTo(value, 12))
    }
  })
})

describe.each(['edges', 'elements'])('storage by %s', (storage) => {
  const A = jacobianOf(cube, storage)
  const b = new Float64Array(cube.size).fill(1)
  const solverWith = (M) => pipe(K.gmres, K.precondition(M))

  test('has the blocks that Elias, Martins and Coutinho count', () => {
    const leaves = (B) => (B._tag === 'matrix' ? [B.matrix] : B.operands.flatMap(leaves))
    const blocks = leaves(A).map(({ re }) => re.length / 16)
    // Three cubes a side have 64 nodes, 135 tetrahedra, 144 edges and a diagonal on 108 faces.
    expect(blocks).toEqual(storage === 'edges' ? [64, 252, 252] : [64, 135, 12 * 135])
    const { text } = orThrow(K.explain(A, K.gmres))
    expect(text.match(/4 × 4 blocks/g).length).toBeGreaterThanOrEqual(2)
  })

  test.each([
    ['jacobi', K.jacobi()],
    ['block-jacobi', K.blockJacobi()],
  ])('%s forms no sum or product, and acts as on the matrix', (_, M) => {
    vi.clearAllMocks()
    const lazy = orThrow(K.solve(A, b, solverWith(M)))
    expect(addMatrices).not.toHaveBeenCalled()
    expect(multiplyMatrices).not.toHaveBeenCalled()
    const whole = orThrow(K.solve(jacobianOf(cube, 'assembled'), b, solverWith(M)))
    expect(lazy.iterations).toBe(whole.iterations)
  })

  test('a declared null space does not make blockJacobi form the sum', () => {
    const singular = K.withNullSpace(A, 'constant', 'constant')
    vi.clearAllMocks()
    orThrow(K.explain(singular, solverWith(K.blockJacobi())))
    expect(addMatrices).not.toHaveBeenCalled()
  })

  test('blocks that span two nodes take the entries between them', () => {
    const solver = solverWith(K.blockJacobi({ size: 8 }))
    const [lazy, whole] = [A, jacobianOf(cube, 'assembled')].map((B) =>
      orThrow(K.solve(B, b, solver)),
    )
    expect(lazy.iterations).toBe(whole.iterations)
  })

  test('the default solver finds the exact solution of −u″ = 2', () => {
    const problem = F.weakProblem(F.space(triangles, { u: P2 }), {
      form: ({ u }, { u: v }) => minus(inner(grad(u), grad(v)), times(2, v)),
      conditions: [{ on: ['left', 'right'], fix: { u: 0 } }],
      storage,
    })
    const { fields } = orThrow(F.solveLinear(problem))
    expect(F.errorNorms(fields, 'u', ([x]) => x * (1 - x)).l2).toBeLessThan(1e-7)
  })
})
