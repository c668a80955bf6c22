import { boxMesh, product, type Point } from '../src/fem.js'
import { characteristicUpwinding, choiMerkle, compressibleFlow } from '../src/flow.js'
import { pressureVariables, type CompressibleFlowSettings, type GasState } from '../src/flow.js'
import { discretisationOf } from '../src/flow/compressible/flow.js'
import { weightsOf } from '../src/flow/compressible/form.js'
import { add, apply, blockJacobi, compose, diagonal, direct, evaluate } from '../src/index.js'
import { gmres, innerSolver, laggedPreconditioner, maxIterations, newton } from '../src/index.js'
import { orThrow, pipe, precondition, pseudoTime, relativeResidual } from '../src/index.js'
import { restart, solveNonlinear, until, vector } from '../src/index.js'
import type { NonlinearSolver } from '../src/index.js'
import { above, recomputed, within, withinPercent, type Check, type Paper } from './paper.js'
import { agreeing, inStream, spectrumOf, turned } from './shocks.js'

type Preconditioning = CompressibleFlowSettings['preconditioning']

/** With these ρ = T = c = 1. */
const gas = { gasConstant: 1 / 1.4 }
const streamOf = (velocity: Point): GasState => ({ density: 1, temperature: 1, velocity })

const wavesAt = (mach: number, preconditioning: Preconditioning): number[] =>
  spectrumOf(
    inStream(
      streamOf([mach, 0, 0]),
      ({ preconditioner, jacobians }) => product(preconditioner.matrix, jacobians[0]),
      { gas, preconditioning, mesh: boxMesh({ cells: [1, 1, 1] }), variables: pressureVariables },
    ),
  )

function* waveSpeeds(): Iterable<Check> {
  const ratio = (mach: number, preconditioning: Preconditioning): number[] => {
    const speeds = wavesAt(mach, preconditioning).map(Math.abs)
    return [Math.max(...speeds) / Math.min(...speeds)]
  }
  const close = { percent: 1e-3 }
  const cases = [
    [0.001, 2.618038, 1001],
    [0.01, 2.618385, 101],
    [0.1, 2.65355, 11],
  ]
  for (const [mach, even, plain] of cases) {
    yield* agreeing(`Mach ${mach}, with Γ`, [even], ratio(mach, choiMerkle()), close)
    yield* agreeing(`Mach ${mach}, without`, [plain], ratio(mach, 'none'), close)
  }
  yield* agreeing('Mach 0.9, with Γ', [19.19], ratio(0.9, choiMerkle()), { absolute: 0.005 })
  yield* agreeing('Mach 0.9, without', [19], ratio(0.9, 'none'), close)
  const [slowest, , , , fastest] = wavesAt(0.001, choiMerkle()).map((speed) => speed / 0.001)
  const golden = [(1 - Math.sqrt(5)) / 2, (1 + Math.sqrt(5)) / 2]
  yield* agreeing('sound over flow at Mach 0.001', golden, [slowest, fastest], close)
}

/** The disturbance (p, u, v, T), and the source Aⱼ ∂ⱼU that keeps it steady in the stream. */
const disturbance = (M: number, [U, V]: Point, point: Point) => {
  const [X, Y] = point.map((x) => 2 * Math.PI * x)
  const [{ sin, cos }, k] = [Math, 2 * Math.PI]
  const values = [M * M * cos(X) * cos(Y), 2 * M * sin(X) * cos(2 * Y), -M * cos(X) * sin(2 * Y), 0]
  const [px, py] = [sin(X) * cos(Y), cos(X) * sin(Y)].map((part) => -k * M * M * part)
  const [ux, uy] = [2 * cos(X) * cos(2 * Y), -4 * sin(X) * sin(2 * Y)].map((part) => k * M * part)
  const [vx, vy] = [sin(X) * sin(2 * Y), -2 * cos(X) * cos(2 * Y)].map((part) => k * M * part)
  const mass = 1.4 * (U * px + V * py) + ux + vy
  const [du, dv] = [U * ux + V * uy, U * vx + V * vy]
  const energy = (2.5 + (M * M) / 2) * mass + U * du + V * dv
  return { values, source: [mass, U * mass + du + px, V * mass + dv + py, energy] }
}

/** The bilinear interpolant of a function, on a grid of the unit square. */
const interpolant =
  (cells: number, f: (point: Point) => Point) =>
  ([x, y]: Point): Point => {
    const [i, j] = [x, y].map((place) => Math.floor(place * cells))
    const [s, t] = [x * cells - i, y * cells - j]
    const [a, b, c, d] = [0, 1, 2, 3].map((k) => f([(i + (k % 2)) / cells, (j + (k >> 1)) / cells]))
    return a.map((_, k) => (1 - t) * ((1 - s) * a[k] + s * b[k]) + t * ((1 - s) * c[k] + s * d[k]))
  }

const factored = pipe(
  newton,
  innerSolver(pipe(gmres, precondition(direct()), until(relativeResidual(1e-6)))),
  laggedPreconditioner(Infinity),
)

const blockGmres = pipe(
  newton,
  innerSolver(
    pipe(gmres, restart(50), precondition(blockJacobi({ size: 4 })), until(relativeResidual(1e-4))),
  ),
  laggedPreconditioner(Infinity),
)

/** Marches the formulation's own equations, linearised about a uniform stream, to a steady state. */
const march = (
  M: number,
  preconditioning: Preconditioning,
  solver: NonlinearSolver,
  cells = 16,
) => {
  const velocity = turned(30, [M, 0])
  const settings: CompressibleFlowSettings = {
    ...{ gas, preconditioning, variables: pressureVariables, initial: streamOf(velocity) },
    ...{ stabilisation: characteristicUpwinding, shockCapturing: 'none' },
    mesh: boxMesh({ cells: [cells, cells] }),
    periodic: [
      ['left', 'right'],
      ['bottom', 'top'],
    ],
    source: interpolant(cells, (point) => disturbance(M, velocity, point).source),
  }
  const { model, problem, crossingTime } = discretisationOf(settings)
  const { start } = compressibleFlow(settings)
  const scales = weightsOf(model).map((weight, k) => [M, M * M, M * M, M][k] * weight)
  const rows = diagonal(start.map((_, k) => 1 / scales[k % 4]))
  const steady = problem.linearise(start)
  const load = steady.residual.map((value, k) => value / scales[k % 4])
  const residual = (x: Float64Array): Float64Array =>
    orThrow(
      evaluate(add(vector(load), apply(compose(rows, steady.jacobian), vector(x)))),
    ) as Float64Array

  const step = 10 / cells / Math.max(...wavesAt(M, preconditioning))
  const courant = step / crossingTime(start)
  const jacobian = compose(rows, problem.given({ inertia: 1 / courant }).linearise(start).jacobian)
  const linear = { residual, linearise: (x: Float64Array) => ({ residual: residual(x), jacobian }) }
  const result = solveNonlinear(
    pseudoTime(() => linear, { step: () => courant }),
    start.map(() => 0),
    until(relativeResidual(1e-6), maxIterations(cells > 16 ? 1000 : 601))(solver),
  )
  const { x, iterations } =
    result._tag === 'Left' && result.left._tag === 'iteration-limit' ? result.left : orThrow(result)
  const exact = problem.start({ Y: (point) => disturbance(M, velocity, point).values })
  const error = (...parts: number[]): number =>
    x.reduce(
      (most, value, k) =>
        parts.includes(k % 4) ? Math.max(most, Math.abs(value - exact[k])) : most,
      0,
    )
  return { steps: iterations, pressure: error(0) / M ** 2, velocity: error(1, 2) / M }
}

function* errors(name: string, run: ReturnType<typeof march>, expected: number[]): Iterable<Check> {
  const [steps, pressure, velocity] = expected
  yield { label: `${name}: steps`, ...recomputed(within(5, steps, run.steps)) }
  yield {
    label: `${name}: error of p / M²`,
    ...recomputed(withinPercent(5, pressure, run.pressure)),
  }
  yield {
    label: `${name}: error of u / M`,
    ...recomputed(withinPercent(5, velocity, run.velocity)),
  }
}

function* machIndependence(): Iterable<Check> {
  const coarse = [154, 0.0069, 0.088]
  for (const M of [0.1, 0.01, 0.001])
    yield* errors(`Mach ${M}`, march(M, choiMerkle(), factored), coarse)
  yield* errors('Mach 0.001, block GMRES', march(0.001, choiMerkle(), blockGmres), coarse)
  yield* errors(
    'Mach 0.001, 32 × 32',
    march(0.001, choiMerkle(), factored, 32),
    [765, 8.4e-4, 0.0102],
  )
  for (const [M, pressure] of [
    [0.1, 0.072],
    [0.01, 0.46],
    [0.001, 1.31],
  ]) {
    const run = march(M, 'none', factored)
    const name = `control, no Γ, Mach ${M}`
    yield { label: `${name}: steps`, ...above(600, run.steps) }
    const verdict = M === 0.001 ? above(1, run.pressure) : withinPercent(5, pressure, run.pressure)
    yield { label: `${name}: error of p / M²`, ...verdict, paper: '', recomputed: pressure }
  }
}

export const paper: Paper = {
  citation:
    'Nigro, Storti, Idelsohn and Tezduyar, "Physics based GMRES preconditioner for compressible ' +
    'and incompressible Navier-Stokes equations" (1998)',
  tables: [
    { title: 'The ratio of the fastest wave to the slowest', checks: waveSpeeds },
    {
      title: 'A periodic disturbance of a slow stream, on 16 × 16 cells',
      checks: machIndependence,
    },
  ],
}
