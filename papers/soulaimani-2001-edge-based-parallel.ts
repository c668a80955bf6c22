import { boxMesh, grad, inner, minus, onCells, P1, plus, power } from '../src/fem.js'
import { space, times, weakProblem, type Mesh, type Point } from '../src/fem.js'
import { convectionDiffusion, edgeBased, galerkin, schwarzNewton } from '../src/flow.js'
import type { TransportStabilisation } from '../src/flow.js'
import { along } from '../src/flow/compressible/point.js'
import { sideWeights } from '../src/flow/edge-based/euler.js'
import { inConserved, ofWaves } from '../src/flow/edge-based/waves.js'
import * as K from '../src/index.js'
import { orThrow, pipe, precondition, until } from '../src/index.js'
import { above, below, recomputed, within, withinPercent, type Check, type Paper } from './paper.js'
import { agreeing, inStream } from './shocks.js'

const WIND = [1, 0.5]
const INFLOW = ['left', 'bottom']
const { PI, sin, cos } = Math

const smooth = ([x, y]: Point): number => sin(PI * x) * sin(PI * y) + x
const carried = ([x, y]: Point): number =>
  1 + PI * (cos(PI * x) * sin(PI * y) + 0.5 * sin(PI * x) * cos(PI * y))
const pastStep = ([x, y]: Point): number => y - x / 2 - 0.26
const step = (point: Point): number => Number(pastStep(point) > 0)

const square = (n: number): Mesh => boxMesh({ cells: [n, n], split: 'rising' })
const vertexOf = ({ points }: Mesh, k: number): Point => [points[2 * k], points[2 * k + 1]]

const errorOf = (mesh: Mesh, u: Float64Array): number =>
  Math.hypot(...u.map((value, k) => value - smooth(vertexOf(mesh, k)))) / Math.sqrt(u.length)

const SCHEMES = [
  ['Galerkin', galerkin, [5.745e-3, 1.463e-3, 3.697e-4], [-0.2102, 1.1968, 0.13]],
  ['β = 0', edgeBased({ beta: 0 }), [3.307e-2, 1.687e-2, 8.553e-3], [-0.0635, 1.0635, 5.23e-4]],
  ['β = ½', edgeBased({ beta: 0.5 }), [2.133e-2, 1.101e-2, 5.637e-3], [-0.0818, 1.0818, 1.6e-3]],
] as const

const advected = (
  mesh: Mesh,
  stabilisation: TransportStabilisation,
  isSmooth: boolean,
): Float64Array =>
  orThrow(
    convectionDiffusion({
      ...{ mesh, stabilisation, velocity: WIND, source: isSmooth ? carried : 0 },
      boundaries: [{ on: INFLOW, value: isSmooth ? smooth : step }],
    }).solve({ solver: precondition(K.direct())(K.gmres) }),
  ).fields.values

function* stabilisation(): Iterable<Check> {
  const near = (label: string, expected: number, ours: number): Check => ({
    label,
    ...recomputed(withinPercent(2, expected, ours)),
  })
  for (const [name, scheme, errors, [least, greatest, far]] of SCHEMES) {
    for (const [k, n] of [16, 32, 64].entries()) {
      const mesh = square(n)
      yield near(`${name}: error, n = ${n}`, errors[k], errorOf(mesh, advected(mesh, scheme, true)))
    }
    const mesh = square(32)
    const u = advected(mesh, scheme, false)
    const misses = u.map((value, k) => {
      const point = vertexOf(mesh, k)
      return Math.abs(pastStep(point)) > 0.2 ? Math.abs(value - step(point)) : 0
    })
    yield near(`${name}: step, least`, least, Math.min(...u))
    yield near(`${name}: step, greatest`, greatest, Math.max(...u))
    yield near(`${name}: step, error far from it`, far, Math.max(...misses))
  }
}

function* euler(): Iterable<Check> {
  const state = { density: 1.2, velocity: [0.5, 0.2, -0.1], pressure: 0.9 }
  const [n, cube] = [[2 / 3, 1 / 3, 2 / 3], { mesh: boxMesh({ cells: [1, 1, 1] }) }]
  const B = inStream(state, (point) => sideWeights(point, n, 0.5), cube)
  const row = [1.117557, 0.841076, 0.40149, 0.612505, -0.380952]
  yield* agreeing('first row of Bₙ', row, B, { absolute: 1e-6 })
  const gaps = inStream(
    state,
    (point) => {
      const rebuilt = ofWaves(point, n, (speed) => speed)
      return minus(inConserved(point, rebuilt), along(n, point.jacobians))
    },
    cube,
  )
  yield { label: 'S Λ S⁻¹ − Aₙ', ...below(1e-12, Math.max(...gaps.map(Math.abs))) }
}

const CELLS = 32

/** a · ∇u + u³ = f. Its linearisation, which only the preconditioner sees, is that of a · ∇u. */
const cubic = () => {
  const mesh = square(CELLS)
  const problem = weakProblem(space(mesh, { u: P1 }), {
    given: { reaction: 1 },
    form: ({ u }, { u: v }, cell, { reaction }) => {
      const source = cell.scalar((x) => carried(x) + smooth(x) ** 3)
      const residual = minus(plus(inner(WIND, grad(u)), times(reaction, power(u, 3))), source)
      const terms = { cell, degree: 1, u, v, velocity: WIND, diffusivity: 0, reaction, residual }
      return [onCells(times(residual, v)), edgeBased({ beta: 0.5 })(terms)].flat()
    },
    conditions: [{ on: INFLOW, fix: { u: smooth } }],
  })
  const { residual } = problem
  const start = problem.start()
  const { jacobian } = problem.given({ reaction: 0 }).linearise(start)
  const linearise = (x: Float64Array) => ({ residual: residual(x), jacobian })
  return { mesh, start, jacobian, problem: { residual, linearise } }
}

/** The vertices of each of count × count squares, which share those on their common sides. */
const squares = (count: number): number[][] => {
  const side = CELLS / count
  const upTo = (end: number): number[] => Array.from({ length: end }, (_, k) => k)
  return upTo(count * count).map((part) => {
    const [left, bottom] = [(part % count) * side, Math.floor(part / count) * side]
    return upTo(side + 1).flatMap((j) =>
      upTo(side + 1).map((i) => (bottom + j) * (CELLS + 1) + left + i),
    )
  })
}

/** ILUT(1e-3, 7): a row of the matrix has 7 entries, and a row of each triangle may keep as many. */
const local = K.ilut({
  ...{ dropTolerance: 1e-3, fillFactor: 2 },
  ...{ ordering: 'natural', pivotThreshold: 0, matching: false },
})

function* solver(): Iterable<Check> {
  const { mesh, start, problem } = cubic()
  const runs = [
    { name: 'Schwarz', innerSteps: 0, newton: 7, krylov: [31, 57, 62] },
    { name: 'GMRES(2)', innerSteps: 2, newton: 6, krylov: [20, 32, 34] },
  ]
  for (const { name, innerSteps, newton, krylov } of runs) {
    for (const [k, count] of [1, 2, 4].entries()) {
      const settings = { parts: squares(count), overlap: 0, local, innerSteps, lag: Infinity }
      const method = until(K.relativeResidual(1e-8))(schwarzNewton(settings))
      const { x, counts } = orThrow(K.solveNonlinear(problem, start, method))
      const rows = {
        'Newton steps': within(1, newton, counts.iterations),
        'FGMRES steps': withinPercent(25, krylov[k], counts.innerIterations),
        error: withinPercent(1, 4.852e-3, errorOf(mesh, x)),
      }
      for (const [what, verdict] of Object.entries(rows)) {
        yield { label: `${name}, ${count} × ${count}: ${what}`, ...recomputed(verdict) }
      }
    }
  }
}

function* flexibility(): Iterable<Check> {
  const { start, problem, jacobian: A } = cubic()
  const b = problem.residual(start).map((value) => -value)
  const schwarz = K.schwarz({ parts: squares(2), overlap: 0, local, variant: 'averaged' })
  const steps = (count: number) => until(K.relativeResidual(0), K.maxIterations(count))
  const twice = pipe(K.gmres, precondition(schwarz), steps(2))
  const after = (method: K.Solver) => {
    const result = K.solve(A, b, pipe(method, K.restart(10), steps(10)))
    return result._tag === 'Left' ? result.left : result.right
  }

  const { relativeResidual, history } = after(precondition(twice)(K.fgmres))
  yield { label: 'true residual', ...below(1e-5, relativeResidual), recomputed: 8.7e-7 }
  const estimate = history[10] / history[0]
  yield { label: 'estimate / true', ...recomputed(within(1e-6, 1, estimate / relativeResidual)) }

  // Hidden in a function, the inner solve passes for linear, and GMRES updates by M⁻¹ V y.
  const prepared = orThrow(K.prepare(A, twice))
  const hidden = K.matrixFree({
    shape: A.shape,
    apply: (v, z) => {
      const result = prepared.solve(v.slice())
      z.set((result._tag === 'Left' ? result.left : result.right).x as Float64Array)
    },
  })
  const rigid = after(precondition(hidden)(K.gmres)).relativeResidual
  prepared.dispose()
  yield { label: 'control, not flexible', ...above(0.1, rigid), recomputed: 0.82 }
}

export const paper: Paper = {
  citation:
    'Soulaïmani, Saad and Rebaine, "An edge based stabilized finite element method for solving ' +
    'compressible flows: formulation and parallel implementation"',
  tables: [
    { title: 'Advection of a smooth field and of a step', checks: stabilisation },
    { title: "The weights of Euler's waves on a side", checks: euler },
    { title: 'Matrix-free Newton on a · ∇u + u³ = f, by subdomains', checks: solver },
    { title: 'Ten steps with an inner GMRES(2), on 2 × 2 subdomains', checks: flexibility },
  ],
}
