import { denmanBeaversStep } from '../src/dense/square-root.js'
import { boxMesh, generalisedAlpha, integrate, probe, product, unitMatrix } from '../src/fem.js'
import { inner, minus, plus, times, type Expression } from '../src/fem.js'
import { flatten } from '../src/fem/form/tensor.js'
import { weightedViscosity, compressibleFlow, groupViscosity } from '../src/flow.js'
import { pressureVariables, reducedEnergyVariables, transientUpwinding } from '../src/flow.js'
import type { CompressibleVariables, ShockCapturing } from '../src/flow.js'
import type { FlowPoint } from '../src/flow/compressible/choices.js'
import { inRows } from '../src/flow/compressible/equations.js'
import { along } from '../src/flow/compressible/point.js'
import { blockJacobi, gmres, innerSolver, maxIterations, newton, orThrow } from '../src/index.js'
import { passes, pipe, precondition, preconditionedResidual, until } from '../src/index.js'
import { above, between, recomputed, within, withinPercent } from './paper.js'
import type { Check, Paper } from './paper.js'
import { agreeing, crossing, inStream, spectrumOf, ticks } from './shocks.js'

const [LEFT, RIGHT] = [
  { density: 1, pressure: 1 },
  { density: 0.125, pressure: 0.1 },
]
const EXACT = { rho: 0.265574, e: 2.85354, shock: 0.850431, energy: 1.375 }

/** Three passes of Newton's method, with GMRES on L⁻¹ J U⁻¹ for the nodal blocks L U. */
const splitBlocks = pipe(
  newton,
  innerSolver(
    pipe(
      gmres,
      precondition(blockJacobi({ size: 3 }), 'split'),
      until(preconditionedResidual(1e-6), maxIterations(200)),
    ),
  ),
  until(passes(3)),
)

const sod = (variables: CompressibleVariables, shockCapturing: ShockCapturing, cells = 200) => {
  const flow = compressibleFlow({
    ...{ variables, shockCapturing, stabilisation: transientUpwinding() },
    mesh: boxMesh({ cells: [cells] }),
    boundaries: [
      { on: 'left', inflow: LEFT },
      { on: 'right', inflow: RIGHT },
    ],
    initial: ([x]) => (x < 0.499 ? LEFT : x > 0.501 ? RIGHT : { density: 0.5625, pressure: 0.55 }),
  })
  const { x } = orThrow(
    flow.evolve({
      ...{ step: 0.2 / cells, end: 0.2, start: { x: flow.start, rate: flow.start.map(() => 0) } },
      ...{ scheme: generalisedAlpha({ spectralRadius: 0.5 }), solver: splitBlocks, damping: 1 },
    }),
  )
  const [[p], , [T]] = probe(flow.fields(x), [[0.77]]).Y
  const densities = [...(flow.snapshot(x).fields.rho as Float64Array)]
  const energy = integrate(flow.fields(x), (fields) => {
    const { rho, velocity, p } = flow.quantities(fields)
    return plus(times(2.5, p), times(0.5, rho, inner(velocity, velocity)))
  })
  const shock = crossing(ticks(cells), densities, (EXACT.rho + RIGHT.density) / 2)
  return { rho: p / T, e: 2.5 * T, shock, energy }
}

const percentOver = (exact: number, ours: number): number => 100 * (ours / exact - 1)

function* shockTube(): Iterable<Check> {
  const choices = {
    DC2: weightedViscosity(),
    DC1: groupViscosity(),
    'DC2, C = 1': weightedViscosity({ factor: 1 }),
  }
  for (const [name, capturing] of Object.entries(choices)) {
    const [full, reduced] = [pressureVariables, reducedEnergyVariables].map((variables) =>
      sod(variables, capturing),
    )
    const rows = {
      'full: ρ': recomputed(withinPercent(0.3, EXACT.rho, full.rho)),
      'full: e': recomputed(withinPercent(0.3, EXACT.e, full.e)),
      'full: shock': recomputed(within(0.0025, EXACT.shock, full.shock)),
      'full: energy': recomputed(within(5e-4, EXACT.energy, full.energy)),
      'reduced: ρ too high, %': between(1, 2.5, percentOver(EXACT.rho, reduced.rho)),
      'reduced: e too low, %': between(1.5, 3, -percentOver(EXACT.e, reduced.e)),
      'reduced: lag of the shock': above(0.002, full.shock - reduced.shock),
      'reduced: energy lost': above(2e-3, EXACT.energy - reduced.energy),
    }
    for (const [label, row] of Object.entries(rows)) yield { label: `${name}, ${label}`, ...row }
    if (capturing !== choices.DC2) continue
    const finer = sod(reducedEnergyVariables, capturing, 400)
    yield* agreeing(
      'DC2, reduced: ρ on 200 and 400 cells',
      [0.27018, 0.27018],
      [reduced.rho, finer.rho],
      { percent: 0.1 },
    )
  }
}

const atPoint = (quantity: (point: FlowPoint) => Expression): number[] =>
  inStream(
    { density: 1, velocity: [3, 1], pressure: 1 / 1.4 },
    (point) => quantity({ ...point, cell: { ...point.cell, timeStep: 0.05 } }),
    { mesh: boxMesh({ cells: [1, 1], to: [0.1, 0.05] }), variables: pressureVariables },
  )

/** How many steps of Denman and Beavers bring Z² B / scale within 1e-10 of the identity. */
const stepsToRoot = (B: readonly number[], scale: number): number => {
  const X = Float64Array.from(B, (entry) => entry / scale)
  const [scaled, Z] = [inRows([...X]), Float64Array.from(flatten(unitMatrix(4)) as number[])]
  for (let steps = 1; steps < 100; steps++) {
    denmanBeaversStep(X, Z)
    const error = minus(product(inRows([...Z]), inRows([...Z]), scaled), unitMatrix(4))
    if ((flatten(error) as number[]).every((entry) => Math.abs(entry) < 1e-10)) return steps
  }
  return Infinity
}

function* coefficients(): Iterable<Check> {
  const [stabilisation, close] = [transientUpwinding(), { percent: 1e-3 }]
  const diagonal = (matrix: number[]): number[] => matrix.filter((_, k) => k % 5 === 0)
  const tau = atPoint((point) => stabilisation.timeScale?.(point, { coarse: 0 }) ?? 0)
  yield* agreeing(
    'eigenvalue of τ',
    [0.008967, 0.0114286, 0.0121268, 0.0152373],
    spectrumOf(tau),
    close,
  )
  yield* agreeing(
    'diagonal of τ',
    [0.0196848, 0.0100802, 0.0103381, 0.0076566],
    diagonal(tau),
    close,
  )

  const B = atPoint(({ metric, jacobians }) => {
    const waves = metric.map((row) => along(row, jacobians))
    return plus(times(4 / 0.05 ** 2, unitMatrix(4)), ...waves.map((A) => product(A, A)))
  })
  const mean = diagonal(B).reduce((a, b) => a + b) / 4
  yield* agreeing('Denman-Beavers steps', [11], [stepsToRoot(B, 1)], { absolute: 0 })
  yield* agreeing('the same, scaled', [4], [stepsToRoot(B, mean)], { absolute: 0 })

  // The gradient is along y, where the cell's length is 0.05.
  const slopes = [
    [0, 0, 0, 0],
    [2, 6, 8, 20],
  ]
  const viscosity = (capturing: ShockCapturing, size: number): number[] =>
    atPoint((point) => {
      const residual = times(size, [1, 3, 4, 2])
      return [capturing.viscosity({ ...point, slopes, residual }, stabilisation).coarse]
    })
  const [dc1, dc2] = [groupViscosity({ factor: 1 }), weightedViscosity({ factor: 1 })]
  yield* agreeing('DC1', [0.025, 0.025, 0.025, 0.005], viscosity(dc1, 1), close)
  yield* agreeing('DC2', [0.0175405], viscosity(dc2, 1), close)
  yield* agreeing(
    'DC1, ten times the residual',
    [0.25, 0.25, 0.25, 0.05],
    viscosity(dc1, 10),
    close,
  )
  yield* agreeing('DC2, ten times the residual', [0.1620185], viscosity(dc2, 10), close)
}

export const paper: Paper = {
  citation:
    'Codoni, Moutsanidis, Hsu, Bazilevs, Johansen and Korobenko, "Stabilized methods for ' +
    'high-speed compressible flows: toward hypersonic simulations" (2021)',
  tables: [
    { title: "Full and reduced energy in Sod's shock tube, at t = 0.2", checks: shockTube },
    { title: 'The coefficients at a point', checks: coefficients },
  ],
}
