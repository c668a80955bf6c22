// Usage: assemble.mjs SIDE. Times the assembly of P1 stiffness and load on a square.
import { argv, stdout } from 'node:process'
import { performance } from 'node:perf_hooks'
import { boxMesh, grad, inner, minus, P1, space, weakProblem } from 'krylov-ts/fem'

const side = Number(argv[2])
const mesh = boxMesh({ cells: [side, side], kind: 'triangle' })

const start = performance.now()
const problem = weakProblem(space(mesh, { u: P1 }), {
  form: ({ u }, { u: v }) => minus(inner(grad(u), grad(v)), v),
})
const x = problem.start()
problem.linearise(x)
const middle = performance.now()
const { jacobian, residual } = problem.linearise(x)
const [first, again] = [middle - start, performance.now() - middle].map((ms) => ms / 1000)

const size = (values) => values.reduce((sum, value) => sum + Math.abs(value), 0)
stdout.write(JSON.stringify({ first, again, checksum: size(jacobian.matrix.re) * size(residual) }))
