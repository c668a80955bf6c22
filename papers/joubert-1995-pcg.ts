import * as K from '../src/index.js'
import { orThrow, pipe, until, type Operator, type Solver } from '../src/index.js'
import { largestError } from './exactly.js'
import { iterationsOf } from './iterations.js'
import { atMostTimes, below, recomputed, within, type Check, type Paper } from './paper.js'

const SIDE = 12
const H = 1 / (SIDE + 1)

/** The 5-point Laplacian, with a wind along x to make it unsymmetric. */
const withWind = (wind: number): Operator<'real'> =>
  K.stencil({
    grid: [SIDE, SIDE],
    offsets: [0, -1, 1, 0, 0].map((step, k) => [step, [0, 0, 0, -1, 1][k]]),
    coefficients: [4, -1 - wind, -1 + wind, -1, -1],
  })

const [SAMPLE, UNSYMMETRIC] = [0, 0.3].map(withWind)
const LOAD = new Float64Array(SIDE * SIDE).fill(H * H)

/** The directions that a truncated method keeps, and the length of a cycle, by default. */
const [S, M] = [10, 30]

/** Each method by the manual's name, with the most work vectors in its table 9.2. */
const METHODS: Readonly<Record<string, readonly [Solver, number]>> = {
  BAS: [K.richardson({ alpha: 1 / 4 }), 5],
  CG: [K.cg, 5],
  BCG: [K.bicg, 9],
  LRES: [K.lanczosOrthores, 12],
  CGS: [K.cgs, 11],
  CGST: [K.bicgstab, 13],
  CGS2: [K.bicgstab2, 25],
  QMR: [K.qmr, 21],
  TFQMR: [K.tfqmr, 18],
  OMIN: [K.orthomin(), 3 * S + 5],
  ORES: [K.orthores(), 4 * S + 6],
  IOM: [K.iom(), 3 * S + 9],
  GMRES: [K.gmres, 3 * M + 8],
  GMRH: [K.gmresHouseholder, 2 * M + 7],
  CGNR: [K.cgnr, 12],
  LSQR: [K.lsqr, 13],
  CGNE: [K.cgne, 12],
  LSQE: [K.lsqe, 16],
}

const toTolerance = until(K.relativeResidual(1e-3))

function* sample(): Iterable<Check> {
  // Recomputed by SciPy 1.10's cg with tol = 1e-3 and atol = 0.
  const { iterations, x } = orThrow(K.solve(SAMPLE, LOAD, toTolerance(K.cg)))
  yield { label: 'CG: iterations', ...recomputed(within(0, 14, iterations)) }
  yield { label: 'CG: largest value', ...recomputed(within(1e-8, 0.07259493, Math.max(...x))) }
  for (const [name, [method, vectors]] of Object.entries(METHODS)) {
    const { relativeResidual } = orThrow(K.solve(SAMPLE, LOAD, toTolerance(method)))
    const workspace = orThrow(K.explain(SAMPLE, method)).vectors - 2
    yield { label: `${name}: relative residual`, ...below(1e-3, relativeResidual) }
    yield { label: `${name}: vectors besides x and b`, ...atMostTimes(1, vectors, workspace) }
  }
}

/** The first ten iterates. */
const iteratesOf = (A: Operator<'real'>, method: Solver): Float64Array[] => {
  const found: Float64Array[] = []
  K.solve(A, LOAD, pipe(method, until(K.maxIterations(10))), {
    onIteration: ({ x }) => void found.push(x),
  })
  return found
}

/** Half of the digits: a step near to breakdown, such as BiCG's eighth here, magnifies rounding. */
const SAME = 1e-8

const EQUIVALENCES: readonly [string, Operator<'real'>, Solver, Solver][] = [
  ['BiCG and CG', SAMPLE, K.bicg, K.cg],
  ['Lanczos/Orthores and BiCG', UNSYMMETRIC, K.lanczosOrthores, K.bicg],
  ['Orthomin(1) and conjugate residuals', SAMPLE, K.orthomin({ keep: 1 }), K.cr],
  ['Orthores(1) and CG', SAMPLE, K.orthores({ keep: 1 }), K.cg],
  ['IOM and Orthores', UNSYMMETRIC, K.iom({ keep: 3 }), K.orthores({ keep: 3 })],
  ['Householder GMRES and GMRES', UNSYMMETRIC, K.gmresHouseholder, K.gmres],
  ['LSQR and CGNR', UNSYMMETRIC, K.lsqr, K.cgnr],
  ['LSQE and CGNE', UNSYMMETRIC, K.lsqe, K.cgne],
]

const residualOf = (x: Float64Array): number =>
  orThrow(K.evaluate(K.norm(K.sub(K.vector(LOAD), K.apply(UNSYMMETRIC, K.vector(x)))))) as number

function* statements(): Iterable<Check> {
  for (const [label, A, ...methods] of EQUIVALENCES) {
    const [first, second] = methods.map((method) => iteratesOf(A, method))
    const gap = (n: number): number => largestError(first[n], (k) => second[n][k])
    const worst = Math.max(...Array.from({ length: 10 }, (_, n) => gap(n)))
    yield { label, ...below(SAME, worst), paper: 0 }
  }
  const minimising = { 'Orthomin(2)': K.orthomin({ keep: 2 }), 'GMRES(4)': K.restart(4)(K.gmres) }
  for (const [name, method] of Object.entries(minimising)) {
    const norms = iteratesOf(UNSYMMETRIC, method).map(residualOf)
    const ratios = norms.slice(1).map((norm, k) => norm / norms[k])
    yield { label: `${name}: largest ratio of residuals`, ...below(1, Math.max(...ratios)) }
  }
  // The circle holds the spectrum while α < 2/λ. This load has a part along every eigenvector.
  const largest = 4 + 4 * Math.cos(Math.PI * H)
  const corner = LOAD.map((_, k) => Number(k === 0))
  for (const share of [0.99, 1.01]) {
    const method = K.richardson({ alpha: (2 * share) / largest })
    const ours = iterationsOf(SAMPLE, corner, toTolerance(method))
    const [label, paper] = [`Richardson with α λ/2 = ${share}`, share < 1 ? 'converges' : 'fails']
    yield { label, paper, ours, rule: paper, holds: Number.isFinite(ours) === share < 1 }
  }
}

export const paper: Paper = {
  citation: 'Joubert, Carey and others, PCG Reference Manual',
  tables: [
    { title: "The manual's sample, and its 18 methods", checks: sample },
    {
      title: 'Equal iterates, falling residuals and the circle of convergence',
      checks: statements,
    },
  ],
}
