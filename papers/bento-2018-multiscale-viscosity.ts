import { bdf2, boxMesh, components, greatest, ifLess, inner, magnitude } from '../src/fem.js'
import { minus, over, plus, power, predictorMulticorrector, product, times } from '../src/fem.js'
import { compressibleFlow, multiscaleBubbles, residualViscosity } from '../src/flow.js'
import { vanLeerLeeRoe, weissSmithChoiMerkle } from '../src/flow.js'
import type { CompressibleFlowSettings, ShockCapturing } from '../src/flow.js'
import type { FlowPoint } from '../src/flow/compressible/choices.js'
import { soundSpeed } from '../src/flow/compressible/gas.js'
import { along } from '../src/flow/compressible/point.js'
import { upwinding } from '../src/flow/compressible/upwinding.js'
import { orThrow, passes, relativeStep, until } from '../src/index.js'
import { above, below, between, withinPercent, type Check, type Paper } from './paper.js'
import { agreeing, blockGmres, densities, inStream, spectrumOf, ticks, turned } from './shocks.js'

type Choices = Partial<CompressibleFlowSettings>

/** The thesis's baseline, τ₈₂-MOD, for α = ½. */
const modifiedUpwinding = upwinding(({ cell, state, conserved, slopes, preconditioner }, nu) => {
  const h = power(times(2, cell.volume), 0.5)
  const rise = slopes.map((slope) => inner(conserved, slope))
  const across = over(magnitude(inner(state.velocity, rise)), magnitude(rise))
  const speed = plus(soundSpeed(state), ifLess(0, magnitude(rise), across, 0))
  const courant = over(times(speed, cell.timeStep), h)
  const advective = over(h, times(2, speed))
  const rest = times(courant, minus(advective, over(nu.coarse, times(speed, speed))))
  const tau = over(plus(times(2 / 3, advective), rest), plus(1, courant))
  return times(greatest(0, tau), preconditioner.matrix)
})

const [LEFT, RIGHT] = [
  { density: 1, pressure: 1 },
  { density: 0.125, pressure: 0.1 },
]

const exactDensity = (x: number): number => {
  if (x > 0.48595) return x < 0.68549 ? 0.426319 : x < 0.85043 ? 0.265574 : 0.125
  return Math.min(1, (5 / 6 - (x - 0.5) / (0.2 * 6 * Math.sqrt(1.4))) ** 5)
}

const sod = (choices: Choices, integrator: 'standard' | 'bdf2' = 'standard') => {
  const flow = compressibleFlow({
    ...choices,
    mesh: boxMesh({ cells: [100, 2], to: [1, 0.02], split: 'rising' }),
    boundaries: [
      { on: 'left', inflow: LEFT },
      { on: 'right', inflow: RIGHT },
      { on: ['bottom', 'top'], wall: 'slip' },
    ],
    initial: ([x]) => (x < 0.499 ? LEFT : x > 0.501 ? RIGHT : { density: 0.5625, pressure: 0.55 }),
    advection: 'cellwise',
  })
  const norm = (v: Float64Array): number => Math.hypot(...v.subarray(0, 4 * 303))
  const solver = blockGmres(30, 1e-5)
  const { x, counts } = orThrow(
    flow.evolve({
      ...{ step: 1e-3, end: 0.2, start: { x: flow.start, rate: flow.start.map(() => 0) } },
      ...(integrator === 'bdf2'
        ? { scheme: bdf2, solver: until(relativeStep(1e-3, { norm }), passes(3))(solver) }
        : { scheme: predictorMulticorrector(), solver }),
    }),
  )
  const X = ticks(2000)
  const rho = densities(
    flow,
    x,
    X.map((at) => [at, 0.01]),
  )
  const squares = rho.reduce((sum, value, k) => sum + (value - exactDensity(X[k])) ** 2, 0)
  return { ...counts, error: Math.sqrt(squares / X.length), plateaus: [rho[1160], rho[1540]] }
}

const NMV1 = { stabilisation: multiscaleBubbles, shockCapturing: residualViscosity() }
const NMV2 = { stabilisation: multiscaleBubbles, shockCapturing: residualViscosity({ scales: 2 }) }

/** NMV1, with a viscosity that sees something else. */
const misread = (change: (point: FlowPoint) => Partial<FlowPoint>): Choices => {
  const viscosity: ShockCapturing['viscosity'] = (point, stabilisation) =>
    NMV1.shockCapturing.viscosity({ ...point, ...change(point) }, stabilisation)
  return { ...NMV1, shockCapturing: { ...NMV1.shockCapturing, viscosity } }
}

function* shockTube(): Iterable<Check> {
  const supg = sod({ stabilisation: modifiedUpwinding })
  const [one, two] = [sod(NMV1), sod(NMV2)]
  const [oneBdf2, twoBdf2] = [sod(NMV1, 'bdf2'), sod(NMV2, 'bdf2')]
  const runs = [
    ['SUPG + YZβ', supg, 8560, 8120, 0.0171, 0.0169],
    ['NMV1', one, 3909, 4129, 0.01683, 0.0163],
    ['NMV2', two, 4610, 4697, 0.01691, 0.0163],
    ['NMV1, BDF2', oneBdf2, 1767, 1832, 0.01626, 0.0138],
    ['NMV2, BDF2', twoBdf2, 1948, 2040, 0.01641, 0.0139],
  ] as const
  for (const [name, run, thesis, prototype, error, prototypeError] of runs) {
    const total = withinPercent(25, thesis, run.innerIterations)
    yield { label: `${name}: GMRES iterations`, ...total, recomputed: prototype }
    const verdict = between(0.012, 0.019, run.error)
    yield { label: `${name}: error of ρ`, ...verdict, paper: error, recomputed: prototypeError }
    yield* agreeing(`${name}: plateau`, [0.4263, 0.2656], run.plateaus, { percent: 2 })
  }
  const ratio = (a: typeof one, b: typeof one): number => a.innerIterations / b.innerIterations
  yield { label: 'iterations, NMV1 / SUPG', ...below(0.65, ratio(one, supg)), paper: 0.46 }
  yield { label: 'BDF2 / standard, NMV1', ...below(0.65, ratio(oneBdf2, one)), paper: 0.45 }
  yield { label: 'BDF2 / standard, NMV2', ...below(0.65, ratio(twoBdf2, two)), paper: 0.42 }
  for (const [name, { iterations }] of Object.entries({ NMV1: oneBdf2, NMV2: twoBdf2 })) {
    yield {
      label: `passes in a BDF2 step, ${name}`,
      ...below(2, iterations / 200),
      recomputed: 1.4,
    }
  }

  const steady = sod(misread(({ advection }) => ({ residual: advection })))
  yield { label: 'control, no ∂U/∂t in R: error', ...above(0.019, steady.error), recomputed: 0.023 }
  const doubled = sod(
    misread(({ cell }) => ({ cell: { ...cell, shapes: components(times(0.5, cell.shapes)) } })),
  )
  yield { label: 'control, ℓ doubled: error', ...above(0.019, doubled.error), recomputed: 0.022 }
}

const ANGLES = [0, 37, 90, 215]

function* waveSpeeds(): Iterable<Check> {
  const cases = [
    ['no P', 'none', 0.01, [-99, 1, 1, 101]],
    ['VLR', vanLeerLeeRoe(), 0.01, [-0.99995, 0.99995, 1, 1]],
    ['WSCM', weissSmithChoiMerkle(), 0.01, [-0.617962, 1, 1, 1.618062]],
    ['VLR', vanLeerLeeRoe(), 0.5, [-0.866025, 0.866025, 1, 1]],
  ] as const
  for (const [name, preconditioning, mach, speeds] of cases) {
    const spectra = ANGLES.map((angle) =>
      spectrumOf(
        inStream(
          { density: 1, velocity: turned(angle, [1, 0]), pressure: 1 / (1.4 * mach * mach) },
          ({ preconditioner, state, jacobians }) =>
            product(preconditioner.matrix, along(state.velocity, jacobians)),
          { preconditioning },
        ),
      ),
    )
    const worst = speeds.map((exact, k) =>
      spectra
        .map((all) => all[k])
        .reduce((a, b) => (Number.isNaN(a) || Math.abs(b - exact) <= Math.abs(a - exact) ? a : b)),
    )
    yield* agreeing(`${name} at Mach ${mach}`, speeds, worst, { absolute: 1e-5 })
  }
}

export const paper: Paper = {
  citation:
    'Bento, "Nonlinear multiscale viscosity methods and time integration schemes for solving ' +
    'compressible Euler equations" (2018)',
  tables: [
    { title: "Sod's shock tube on 400 triangles, at t = 0.2", checks: shockTube },
    {
      title: 'Preconditioned wave speeds along the flow: the worst of four angles',
      checks: waveSpeeds,
    },
  ],
}
