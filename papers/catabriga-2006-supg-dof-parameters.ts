import { boxMesh, meshOf, predictorMulticorrector, type TimeState } from '../src/fem.js'
import { compressibleFlow, elementMatrixUpwinding, entropyViscosity } from '../src/flow.js'
import type { UnsteadyFlowSettings } from '../src/flow.js'
import { elementScales } from '../src/flow/compressible/element-matrices.js'
import { orThrow } from '../src/index.js'
import { above, below, between, recomputed, shown, within } from './paper.js'
import type { Check, Paper } from './paper.js'
import { agreeing, blockGmres, channel, crossing, densities, inStream } from './shocks.js'
import { OBLIQUE_STREAM, ticks } from './shocks.js'

const [SIDE, STEP] = [0.05, 1 / 30]

function* oneElement(): Iterable<Check> {
  const mesh = meshOf({
    points: [0, 0, SIDE, 0, 0, SIDE],
    cells: { triangle: [0, 1, 2] },
    boundaries: { all: () => true },
  })
  const scalesOf = (rows: number[]): number[] =>
    inStream(
      OBLIQUE_STREAM,
      (point) => {
        const cell = { ...point.cell, timeStep: STEP }
        const { advective, stiff, inertial, tau } = elementScales({ ...point, cell })(rows)
        return [advective, stiff, inertial, tau]
      },
      { mesh },
    )
  const tolerance = { percent: 0.01 }
  const [c, k, inertial, tau] = scalesOf([0, 1, 2, 3])
  const area = (SIDE * SIDE) / 2
  yield* agreeing('‖c‖', [0.0985645], [area * c], tolerance)
  yield* agreeing('‖k̃‖', [6.848821], [area * k], tolerance)
  yield* agreeing('‖c̃‖', [0.0703403], [area * inertial], tolerance)
  yield* agreeing('τ_g', [0.012252], [tau], tolerance)

  const slices = [0, 1, 2, 3].map((row) => scalesOf([row]))
  const first = slices.map((norms) => norms[0] / norms[1])
  const second = slices.map((norms) => ((STEP / 2) * norms[0]) / norms[2])
  const taus = slices.map((norms) => norms[3])
  yield* agreeing('τ_S1', [0.0141946, 0.0187836, 0.0257053, 0.015147], first, tolerance)
  yield* agreeing('τ_S2', [0.025, 0.025, 0.025, 0.025], second, tolerance)
  yield* agreeing('τ_dof', [0.0123437, 0.0150172, 0.0179218, 0.0129547], taus, tolerance)
}

const densityResidual = ({ firstResidual }: TimeState): number =>
  Math.hypot(...firstResidual.filter((_, k) => k % 4 === 0))

/** The first 150 steps, and a way to make the other 150. */
const oblique = (perEquation: boolean) => {
  const flow = compressibleFlow({
    mesh: boxMesh({ cells: [20, 20], split: 'rising' }),
    boundaries: channel(OBLIQUE_STREAM, OBLIQUE_STREAM),
    stabilisation: elementMatrixUpwinding({ perEquation }),
    shockCapturing: entropyViscosity(),
    advection: 'cellwise',
  })
  const run = (settings: UnsteadyFlowSettings): TimeState =>
    orThrow(
      flow.evolve({
        ...{ step: STEP, scheme: predictorMulticorrector(), solver: blockGmres(5, 0.1) },
        ...{ refresh: 'step', halvings: 0, ...settings },
      }),
    )
  const first = run({ start: { x: flow.start, rate: flow.start.map(() => 0) }, steps: 1 })
  const halfway = run({ start: first, steps: 149 })
  return (freeze: 1 | 'never') => {
    const end = run({ start: halfway, steps: 150, freeze })
    return { flow, end, monitor: densityResidual(end) / densityResidual(first) }
  }
}

function* freezing(): Iterable<Check> {
  const finish = oblique(true)
  const { flow, end, monitor } = finish(1)
  yield { label: 'residual, δ frozen from step 150', ...below(1e-5, monitor), recomputed: 1.5e-8 }
  yield {
    label: 'control, never frozen',
    ...above(1e-3, finish('never').monitor),
    recomputed: 0.08,
  }

  const Y = ticks(20)
  const rho = densities(
    flow,
    end.x,
    Y.map((y) => [0.9, y]),
  )
  const farthest = (values: number[], exact: number): number[] =>
    values.sort((a, b) => Math.abs(b - exact) - Math.abs(a - exact))
  yield* agreeing('worst ρ for y ≤ 0.25', [1.45843], farthest(rho.slice(0, 6), 1.45843), {
    percent: 2,
  })
  yield* agreeing('worst ρ for y ≥ 0.75', [1], farthest(rho.slice(15), 1), { percent: 1 })
  yield { label: 'shock', ...recomputed(within(0.05, 0.505, crossing(Y, rho, 1.229))) }
  yield { label: 'least ρ', ...above(0.99, Math.min(...rho)) }
  yield { label: 'greatest ρ', ...below(1.48, Math.max(...rho)) }

  const runs = [
    { name: 'τ_dof', state: end, prototype: 1978, published: 4857 / 819 },
    { name: 'τ_g', state: oblique(false)(1).end, prototype: 1720, published: 4246 / 838 },
  ]
  for (const { name, state, prototype, published } of runs) {
    const total = state.counts.innerIterations
    yield {
      label: `GMRES iterations, ${name}`,
      ...between(1000, 4000, total),
      recomputed: prototype,
    }
    yield { label: 'the same, in a step', ...shown(published.toFixed(1), (total / 300).toFixed(1)) }
  }
}

export const paper: Paper = {
  citation:
    'Catabriga, Coutinho and Tezduyar, "Compressible flow SUPG stabilization parameters computed ' +
    'from degree-of-freedom submatrices" (2006)',
  tables: [
    { title: 'τ on one triangle', checks: oneElement },
    { title: 'The oblique shock on 800 triangles, along x = 0.9', checks: freezing },
  ],
}
