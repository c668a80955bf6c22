// Usage: storage.mjs SIDE STORAGE. Times the products of a flow Jacobian on five-tetrahedra cubes.
import { argv, stdout } from 'node:process'
import { performance } from 'node:perf_hooks'
import * as F from 'krylov-ts/fem'
import * as K from 'krylov-ts'

const { divergence, grad, inner, P1, plus, product, times, vectorOf } = F
const [side, storage] = [Number(argv[2]), argv[3]]

// Bent, so that no two nodes have the same blocks and no storage can exploit that.
const bend = F.mapPoints(([x, y, z]) => [x + 0.1 * y * y, y + 0.1 * z * z, z + 0.1 * x * x])
const mesh = bend(F.boxMesh({ cells: [side, side, side], split: 'five' }))
const problem = F.weakProblem(F.space(mesh, { u: vectorOf(P1), p: P1 }), {
  form: ({ u, p }, { u: v, p: q }) =>
    plus(
      times(0.02, inner(F.symmetric(grad(u)), grad(v))),
      inner(product(grad(u), u), v),
      times(-1, p, divergence(v)),
      times(q, divergence(u)),
      times(0.01, inner(grad(p), grad(q))),
    ),
  conditions: [{ on: 'left', fix: { u: [1, 0, 0] } }],
  storage,
})
const { jacobian, residual } = problem.linearise(problem.start({ u: ([x, y, z]) => [y, z, x] }))

// A short basis keeps the work on vectors small beside the products.
const solver = K.pipe(K.gmres, K.restart(2), K.until(K.maxIterations(40)))
const prepared = K.orThrow(K.prepare(jacobian, solver))
const runs = [0, 1, 2, 3, 4, 5].map(() => {
  const start = performance.now()
  const { counts, relativeResidual } = prepared.solve(residual).left
  return { seconds: (performance.now() - start) / 1000 / counts.matvecs, relativeResidual }
})
const { storage: formats } = K.orThrow(K.explain(jacobian, solver))
const [best] = runs.sort((a, b) => a.seconds - b.seconds)
stdout.write(JSON.stringify({ ...best, formats }))
