import { referenceBackend } from 'krylov-ts/laws'
import { boxMesh, convergenceRates, interpolate, unknownsOf, type Point } from '../src/fem.js'
import { Assembler } from '../src/fem/assembly/assembler.js'
import { nodalFlow, type NodalFlow, type NodalFlowSettings } from '../src/flow.js'
import { CONSISTENT, onColumns, onRows, total, type Placement } from '../src/flow/nodal/algebra.js'
import { placedFlow } from '../src/flow/nodal/flow.js'
import * as K from '../src/index.js'
import { above, below, recomputed, within, withinPercent, type Check, type Paper } from './paper.js'

const { orThrow } = K

const largest = (values: ArrayLike<number>): number => Math.max(...Array.from(values, Math.abs))

const LINES = Array.from({ length: 9 }, (_, i) => (i / 8) ** 2)
const LINEAR = { u: ([x, y]: Point) => [x + 2 * y, 3 * x - y], p: ([x, y]: Point) => 2 * x - y }
const PATCH: NodalFlowSettings = {
  mesh: boxMesh({ cells: [LINES, LINES] }),
  viscosity: 0.01,
  advection: [1, 0.5],
  force: [4, 1.5],
  boundaries: [
    { on: () => true, velocity: LINEAR.u },
    { at: [0, 0], pressure: 0 },
  ],
}

const patchError = (flow: NodalFlow): number => {
  const exact = interpolate(flow.space, LINEAR).values
  return largest(orThrow(flow.solve()).fields.values.map((value, k) => value - exact[k]))
}

const averaged: Placement['tau'] = (tau, A) => onRows(0.5, total(onRows(tau, A), onColumns(tau, A)))

function* patchChecks(): Iterable<Check> {
  const flow = nodalFlow(PATCH)
  yield { label: 'largest error of u and p', ...below(1e-9, patchError(flow)) }
  for (const [label, tau, expected] of [
    ['control: τ on the columns', onColumns, 5.9],
    ['control: τ averaged', averaged, 2.3],
  ] as const) {
    const error = patchError(placedFlow(PATCH, { ...CONSISTENT, tau }))
    yield { label, ...recomputed(withinPercent(3, expected, error)) }
  }
  const R = K.restriction(unknownsOf(flow.space, 'p'), flow.space.size)
  const L = K.compose(R, flow.matrix(flow.start()), K.adjoint(R))
  const [ones, entry] = [
    new Float64Array(L.shape[0]).fill(1),
    largest(orThrow(K.assemble(L)).data as Float64Array),
  ]
  const [rows, columns] = [L, K.adjoint(L)].map(
    (A) => largest(orThrow(K.evaluate(K.apply(A, ones))) as Float64Array) / entry,
  )
  yield { label: 'L: largest row sum over largest entry', ...below(1e-14, rows) }
  yield { label: 'L: largest column sum over it', ...recomputed(within(0.001, 0.248, columns)) }
}

const NU = 0.001

/** t² (1 − t)², and its first three derivatives. */
const profile = (t: number): number[] => [
  (t - t * t) ** 2,
  2 * t * (1 - t) * (1 - 2 * t),
  2 - 12 * t * (1 - t),
  24 * t - 12,
]

const exact = ([x, y]: Point): Point => {
  const [F, G] = [profile(x), profile(y)]
  return [F[0] * G[1], -F[1] * G[0]]
}

const manufactured = (cells: number, degree: 1 | 2, omega = 0, sigma = 0): NodalFlowSettings => ({
  mesh: boxMesh({ cells: [cells / degree, cells / degree] }),
  degree,
  viscosity: NU,
  rotation: omega,
  resistance: sigma,
  force: ([x, y]) => {
    const [F, G, [u, v]] = [profile(x), profile(y), exact([x, y])]
    const convection = [u * F[1] * G[1] + v * F[0] * G[2], -u * F[2] * G[0] - v * F[1] * G[1]]
    const laplacian = [F[2] * G[1] + F[0] * G[3], -F[3] * G[0] - F[1] * G[2]]
    return [
      convection[0] - 2 * omega * v - NU * laplacian[0] + sigma * u,
      convection[1] + 2 * omega * u - NU * laplacian[1] + sigma * v,
    ]
  },
  boundaries: [{ on: () => true, velocity: [0, 0] }],
})

/** The relative ℓ² error of the velocity at the nodes. */
const nodalError = (flow: NodalFlow): number => {
  const [{ values }, truth] = [orThrow(flow.solve()).fields, interpolate(flow.space, { u: exact })]
  const velocities = [...unknownsOf(flow.space, 'u')]
  const errors = velocities.map((k) => values[k] - truth.values[k])
  return Math.hypot(...errors) / Math.hypot(...truth.values)
}

const MESHES = [10, 20, 40]

const lastRate = (errors: number[]): number =>
  convergenceRates(
    MESHES.map((cells) => 1 / cells),
    errors,
  )[1]

function* convergenceChecks(): Iterable<Check> {
  for (const [name, velocity, expected] of [
    ['Q1', onColumns, [0.05441, 0.01259, 0.003213]],
    ['control: velocity on the rows', onRows, [0.09159, 0.02924, 0.008322]],
  ] as const) {
    const errors = MESHES.map((cells) =>
      nodalError(placedFlow(manufactured(cells, 1), { ...CONSISTENT, velocity })),
    )
    for (const [k, cells] of MESHES.entries()) {
      yield { label: `${name}, ${cells}²`, ...recomputed(withinPercent(3, expected[k], errors[k])) }
    }
    if (velocity === onColumns) yield { label: 'Q1: rate', ...within(0.1, 2, lastRate(errors)) }
  }
  for (const [omega, sigma] of [
    [0, 0],
    [1000, 0],
    [0, 1000],
    [1000, 1000],
  ]) {
    const errors = MESHES.map((cells) =>
      nodalError(nodalFlow(manufactured(cells, 2, omega, sigma))),
    )
    const label = `Q2, ω = ${omega}, σ = ${sigma}: rate`
    yield { label, ...above(2.6, lastRate(errors)), paper: omega + sigma > 0 ? 3 : 2.6 }
  }
}

/** How many times the cells are swept for an integral while `act` runs. */
const sweepsDuring = (act: () => unknown): number => {
  const { prototype } = Assembler
  const { linearise, rawResidual } = prototype
  let count = 0
  const counted = <T>(method: (this: Assembler, given: never) => T) =>
    function (this: Assembler, given: never): T {
      count++
      return method.call(this, given)
    }
  Object.assign(prototype, { linearise: counted(linearise), rawResidual: counted(rawResidual) })
  try {
    act()
  } finally {
    Object.assign(prototype, { linearise, rawResidual })
  }
  return count
}

function* fusionChecks(): Iterable<Check> {
  const settings = manufactured(10, 2, 3, 2)
  const flow = nodalFlow(settings)
  const work = () => [orThrow(flow.solve()), orThrow(flow.evolve({ step: 0.1, steps: 2 }))]
  yield {
    label: 'sweeps over the cells in solves',
    ...recomputed(within(0, 0, sweepsDuring(work))),
  }
  yield {
    label: 'control: in the set-up',
    ...above(
      0,
      sweepsDuring(() => nodalFlow(settings)),
    ),
  }

  const x = flow.start({ u: exact, p: ([s, t]) => s * t })
  const A = flow.matrix(x)
  const [lazy, fused] = ([referenceBackend, 'wasm'] as const).map(
    (backend) => orThrow(K.evaluate(K.apply(A, x), { backend })) as Float64Array,
  )
  const gap = largest(lazy.map((value, k) => value - fused[k])) / largest(lazy)
  yield { label: 'term by term against fused', ...below(1e-13, gap) }
  const [plan, single] = [A, K.csr(orThrow(K.assemble(A)))].map((B) =>
    orThrow(K.explain(B, K.gmres)),
  )
  yield { label: 'matrices in the plan', ...recomputed(within(0, 1, plan.storage.length)) }
  const label = 'loops of GMRES, as for one matrix'
  yield { label, ...recomputed(within(0, single.loops, plan.loops)) }
}

export const paper: Paper = {
  citation: 'Codina, CIMNE publication 156 (1999)',
  tables: [
    { title: 'A patch test on graded cells', checks: patchChecks },
    { title: 'A manufactured flow: relative errors at the nodes', checks: convergenceChecks },
    { title: 'The lazy sums', checks: fusionChecks },
  ],
}
