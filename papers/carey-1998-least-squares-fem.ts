import { boxMesh, inner, integrate, minus, type Point } from '../src/fem.js'
import { convectionDiffusion, galerkin, leastSquaresConvectionDiffusion } from '../src/flow.js'
import { leastSquaresNavierStokes } from '../src/flow.js'
import { adjoint, cg, compose, diagonal, evaluate, jacobi, orThrow } from '../src/index.js'
import { pipe, precondition, relativeResidual, ssor, stencil, sub } from '../src/index.js'
import { until, vector, type Operator, type Preconditioner } from '../src/index.js'
import { largestPart } from '../src/dense/planes.js'
import { entriesOf } from '../src/operator/assemble.js'
import { stored } from '../src/operator/leaves.js'
import { lanczosRitzValues } from '../src/solver/processes/lanczos.js'
import { diagonalOf, multiplyVector } from '../src/sparse/arithmetic.js'
import { positionOf } from '../src/sparse/matrix.js'
import { iterationsOf } from './iterations.js'
import { above, below, between, recomputed, shown, within, withinPercent } from './paper.js'
import type { Check, Paper } from './paper.js'

/** Not the paper's: cells a side, unknowns, Jacobi steps, κ, SSOR steps, and errors in u and s. */
const RECOMPUTED = [
  [10, 323, 88, 742, 37, 2.746e-3, 2.305e-2],
  [20, 1243, 159, 2781, 64, 6.922e-4, 1.07e-2],
  [30, 2763, 224, 6241, 88, 3.085e-4, 6.723e-3],
  [40, 4883, 291, 11087, 108, 1.738e-4, 4.785e-3],
  [50, 7603, 350, 17272, 119, 1.113e-4, 3.653e-3],
]

const growth = ([x, y]: Point): number => Math.exp(2 * x + y - 3) / (Math.sinh(1) * Math.sinh(2))
const exact = ([x, y]: Point): number => growth([x, y]) * Math.sinh(x) * Math.sinh(2 * y)
const exactFlux = ([x, y]: Point): Point => [
  -2 * exact([x, y]) - growth([x, y]) * Math.cosh(x) * Math.sinh(2 * y),
  -exact([x, y]) - 2 * growth([x, y]) * Math.sinh(x) * Math.cosh(2 * y),
]

const settingsFor = (n: number) => ({
  mesh: boxMesh({ cells: [n, n] }),
  velocity: [4, 2],
  diffusivity: 1,
  boundaries: [{ on: () => true, value: exact }],
})

const systemOf = (
  problem: Pick<ReturnType<typeof convectionDiffusion>, 'linearise'>,
  x: Float64Array,
) => {
  const { jacobian, residual } = problem.linearise(x)
  return { A: jacobian, b: residual.map((value) => -value) }
}
type System = Omit<ReturnType<typeof systemOf>, 'b'> & { b: Float64Array }

const leastSquares = (n: number): System => {
  const problem = leastSquaresConvectionDiffusion(settingsFor(n))
  return systemOf(problem, problem.start())
}

const plainGalerkin = (n: number): System => {
  const problem = convectionDiffusion({ ...settingsFor(n), stabilisation: galerkin })
  return systemOf(problem, problem.start())
}

const largestIn = (A: Operator): number => largestPart(entriesOf(A))
const asymmetry = (A: Operator): number => largestIn(sub(A, adjoint(A)))

/** The same entries as 9 offsets of dense blocks, on a square grid. */
const asBlockStencil = (A: Operator, side: number, unknowns: number): Operator => {
  const matrix = entriesOf(A)
  const offsets = [-1, 0, 1].flatMap((j) => [-1, 0, 1].map((i) => [i, j]))
  const coefficients = []
  for (let row = 0; row < matrix.rows; row++) {
    for (const [i, j] of offsets) {
      const first = (Math.floor(row / unknowns) + i + j * side) * unknowns
      for (let k = 0; k < unknowns; k++)
        coefficients.push(matrix.re[positionOf(matrix, row, first + k)] ?? 0)
    }
  }
  const order = ['point', 'row', 'offset', 'column'] as const
  return stencil({ grid: [side, side], offsets, unknowns, coefficients, order })
}

function* accuracy(): Iterable<Check> {
  for (const [n, unknowns, , , , errorInU, errorInFlux] of RECOMPUTED) {
    const problem = leastSquaresConvectionDiffusion(settingsFor(n))
    const { fields } = orThrow(problem.solve())
    const [u, flux] = [0, 1].map((which) =>
      Math.sqrt(
        integrate(fields, ({ u, flux }, cell) => {
          const error = [minus(u, cell.scalar(exact)), minus(flux, cell.vector(exactFlux))][which]
          return inner(error, error)
        }),
      ),
    )
    const { A } = systemOf(problem, problem.start())
    const free = problem.constrain(new Float64Array(A.shape[0]).fill(-1), 0).filter((x) => x < 0)
    yield { label: `n = ${n}: unknowns`, ...recomputed(within(0, unknowns, free.length)) }
    yield { label: `n = ${n}: max |A − Aᵀ|`, ...below(1e-12, asymmetry(A)) }
    yield { label: `n = ${n}: L² error in u`, ...recomputed(withinPercent(1, errorInU, u)) }
    yield { label: `n = ${n}: L² error in s`, ...recomputed(withinPercent(1, errorInFlux, flux)) }
    if (n !== 20) continue
    const centre = fields.values[3 * (10 * 21 + 10)]
    yield { label: 'n = 20: u(0.5, 0.5)', ...recomputed(within(1e-6, 0.0321058, centre)) }
  }
  yield {
    label: "control: Galerkin's max |A − Aᵀ|",
    ...above(1e-12, asymmetry(plainGalerkin(20).A)),
  }
}

const stepsOf = ({ A, b }: System, M: Preconditioner, tolerance = 1.5e-4): number =>
  iterationsOf(A, b, pipe(cg, precondition(M), until(relativeResidual(tolerance))))

/** Jacobi-CG's steps, and the condition estimate of the Lanczos process that they amount to. */
const conditioning = ({ A, b }: System, tolerance?: number): { steps: number; kappa: number } => {
  const steps = stepsOf({ A, b }, jacobi(), tolerance)
  const M = diagonal(diagonalOf(entriesOf(A)).re.map((entry) => 1 / entry))
  const values = orThrow(evaluate(lanczosRitzValues(A, vector(b), steps, M)))
  return { steps, kappa: values[values.length - 1] / values[0] }
}

/** Of log y against log x, by least squares. */
const slopeOf = (xs: readonly number[], ys: readonly number[]): number => {
  const mean = xs.reduce((sum, x) => sum + Math.log(x), 0) / xs.length
  const moment = (values: readonly number[]): number =>
    values.reduce((sum, value, k) => sum + (Math.log(xs[k]) - mean) * Math.log(value), 0)
  return moment(ys) / moment(xs)
}

function* iterationCounts(): Iterable<Check> {
  const found = []
  for (const [n, , jacobiSteps, kappa, ssorSteps] of RECOMPUTED) {
    const { A, b } = leastSquares(n)
    const system = { A: asBlockStencil(A, n + 1, 3), b }
    const ours = conditioning(system)
    if (n >= 20) found.push({ n, ...ours })
    yield {
      label: `n = ${n}: entries off the block stencil`,
      ...within(0, 0, largestIn(sub(A, system.A))),
    }
    yield {
      label: `n = ${n}: Jacobi steps`,
      ...recomputed(withinPercent(5, jacobiSteps, ours.steps)),
    }
    yield { label: `n = ${n}: κ`, ...recomputed(withinPercent(5, kappa, ours.kappa)) }
    yield {
      label: `n = ${n}: SSOR steps`,
      ...recomputed(withinPercent(5, ssorSteps, stepsOf(system, ssor()))),
    }
  }
  const sides = found.map(({ n }) => n)
  const [kappas, steps] = [found.map((run) => run.kappa), found.map((run) => run.steps)]
  yield {
    label: 'slope of κ',
    ...between(1.8, 2.1, slopeOf(sides, kappas)),
    paper: 1.9,
    recomputed: 1.99,
  }
  yield {
    label: 'slope of the steps',
    ...between(0.75, 1, slopeOf(sides, steps)),
    paper: 0.81,
    recomputed: 0.87,
  }
  const converged = conditioning(leastSquares(20), 1e-10).kappa
  yield { label: 'n = 20: κ at 1e-10', ...recomputed(withinPercent(5, 8201, converged)) }

  const normal = sides.map((n) => {
    const { A, b } = plainGalerkin(n)
    const { re } = multiplyVector(entriesOf(adjoint(A)), { re: b })
    return conditioning({ A: stored(entriesOf(compose(adjoint(A), A))), b: re }, 1e-8).kappa
  })
  yield {
    label: "control: Galerkin's normal equations",
    ...between(3.5, 4.5, slopeOf(sides, normal)),
  }
  const large = stepsOf(leastSquares(87), jacobi(), 1e-4)
  const rule = 'not checked: the paper does not give its preconditioner or start'
  yield {
    label: '88 × 88 nodes: Jacobi steps to 1e-4',
    ...shown(444, large),
    recomputed: 602,
    rule,
  }
}

/** The paper only plots this flow. A half turn about the centre maps it to itself. */
function* cavity(): Iterable<Check> {
  const flow = leastSquaresNavierStokes({
    mesh: boxMesh({ cells: [20, 20], to: [10, 6] }),
    viscosity: 6,
    boundaries: [
      { on: ['left', 'right'], velocity: ([x]) => [0, x === 0 ? 10 / 6 : -10 / 6] },
      { on: ['bottom', 'top'], velocity: [0, 0] },
    ],
  })
  const { x, iterations } = orThrow(flow.solve())
  const { A } = systemOf(flow, x)
  const misfits = x.map((value, k) => (k % 4 > 1 ? 0 : value + x[x.length - 4 - k + 2 * (k % 4)]))
  yield { label: 'Picard steps', ...shown('', iterations) }
  yield { label: 'max |A − Aᵀ|', ...below(1e-12, asymmetry(A)) }
  yield {
    label: 'entries off the block stencil',
    ...within(0, 0, largestIn(sub(A, asBlockStencil(A, 21, 4)))),
  }
  yield { label: 'velocity off its symmetry', ...below(1e-6, largestPart({ re: misfits })) }
}

export const paper: Paper = {
  citation:
    'Carey, Shen and McLay, Parallel conjugate gradient performance for least-squares finite ' +
    'elements and transport problems',
  tables: [
    { title: 'A. Convection-diffusion on n × n cells: symmetry and accuracy', checks: accuracy },
    { title: 'B. Conjugate gradients on the block stencil, to 1.5e-4', checks: iterationCounts },
    { title: 'The cavity with two sliding walls', checks: cavity },
  ],
}
