import { randomAt } from '../src/dense/random.js'
import { boxMesh, ifLess, integrate, onCells, type Fields } from '../src/fem.js'
import type { Storage } from '../src/fem/assembly/collector.js'
import { cellCount, vertexCount } from '../src/fem/mesh/mesh.js'
import { quadraticNumbering } from '../src/fem/mesh/quadratic.js'
import { bingham, incompressibleFlow, pressureStabilised, shearRate } from '../src/flow.js'
import type { IncompressibleFlow } from '../src/flow.js'
import type { FlowElements } from '../src/flow/incompressible/problem.js'
import * as K from '../src/index.js'
import { orThrow, pipe, until } from '../src/index.js'
import { lengthOf } from '../src/nonlinear/vectors.js'
import { speedAlongX } from './cavity.js'
import { below, recomputed, shown, within, type Check, type Paper } from './paper.js'

const [PLASTIC, RIGID] = [0.01, 1]

const cube = (cells: number) => boxMesh({ cells: [cells, cells, cells], split: 'five' })

const leakyCavity = (
  yieldStress: number,
  storage: Storage = 'edges',
  cells = 8,
): IncompressibleFlow =>
  incompressibleFlow({
    mesh: cube(cells),
    viscosity: bingham({ viscosity: PLASTIC, yieldStress, rigidViscosity: RIGID }),
    formulation: pressureStabilised,
    boundaries: [
      { on: ['front', 'back'], slip: true },
      { on: ['left', 'right', 'bottom'], velocity: [0, 0, 0] },
      { on: 'top', velocity: [1, 0, 0] },
      { at: [0, 0, 0], pressure: 0 },
    ],
    storage,
  })

const countsOf = (cells: number): Record<'tetrahedra' | 'edges' | 'nodes', number> => {
  const mesh = cube(cells)
  const nodes = vertexCount(mesh)
  return { tetrahedra: cellCount(mesh), edges: quadraticNumbering(mesh).count - nodes, nodes }
}

/** The unknowns that no condition overwrites. */
const equationCount = (cells: number): number =>
  leakyCavity(0, 'edges', cells)
    .start({ u: [2, 2, 2], p: 2 })
    .filter((value) => value === 2).length

/** The entries kept outside the node blocks: in U and L, or in the K of B + S K. */
const offDiagonalCount = (storage: Storage): number => {
  const flow = incompressibleFlow({
    mesh: cube(8),
    viscosity: 1,
    formulation: pressureStabilised,
    boundaries: [],
    storage,
  })
  const { jacobian } = flow.linearise(flow.start())
  const entriesIn = (A: K.Operator): number => {
    if (A._tag === 'assumed') return entriesIn(A.operand)
    if (A._tag === 'sum') return A.operands.slice(1).reduce((sum, B) => sum + entriesIn(B), 0)
    if (A._tag === 'composition') return entriesIn(A.operands[1])
    return A._tag === 'matrix' ? A.matrix.re.length : NaN
  }
  return entriesIn(jacobian)
}

function* storageChecks(): Iterable<Check> {
  const [small, large] = [countsOf(8), countsOf(31)]
  for (const [name, ours, printed] of [
    ['tetrahedra', 2560, 148_955],
    ['edges', 3672, 187_488],
    ['nodes', 729, 32_768],
  ] as const) {
    yield { label: `8³: ${name}`, ...recomputed(within(0, ours, small[name])) }
    yield { label: `31³: ${name}`, ...within(0, printed, large[name]) }
  }
  yield { label: '31³: equations', ...within(0, 117_367, equationCount(31)) }
  // The paper's typical node has 7 edges and 5.5 tetrahedra.
  for (const [storage, expected, printed, nodes] of [
    ['edges', 117_504, 224, small.edges / 7],
    ['elements', 491_520, 1056, small.tetrahedra / 5.5],
  ] as const) {
    const entries = offDiagonalCount(storage)
    const verdict = recomputed(within(0, expected, entries))
    yield { label: `8³: off-diagonal entries, by ${storage}`, ...verdict }
    yield { label: 'the same, for a typical node', ...within(1e-9, printed, entries / nodes) }
  }
  const productWith = (storage: Storage): Float64Array => {
    const flow = leakyCavity(0.1, storage)
    const [x, w] = [1, 2].map((seed) => flow.start().map((_, k) => randomAt(seed, k) - 0.5))
    return orThrow(K.evaluate(K.apply(flow.linearise(x).jacobian, K.vector(w)))) as Float64Array
  }
  const assembled = productWith('assembled')
  for (const storage of ['edges', 'elements'] as const) {
    const difference = productWith(storage).map((value, k) => value - assembled[k])
    const label = `product by ${storage}, against assembled`
    yield { label, ...below(1e-13, lengthOf(difference) / lengthOf(assembled)) }
  }
}

const unyieldedVolume = (fields: Fields<FlowElements>, yieldStress: number): number =>
  integrate(fields, ({ u }) =>
    onCells(ifLess(shearRate(u), yieldStress / (RIGID - PLASTIC), 1, 0), { degree: 1 }),
  )

const adaptive = (largest: number) => K.forcing('eisenstat-walker', { largest })

const NODE_BLOCKS = pipe(K.gmres, K.restart(45), K.precondition(K.blockJacobi({ size: 4 })))

const run = (yieldStress: number, forcing = adaptive(0.99), inner = NODE_BLOCKS) => {
  const solver = pipe(
    K.picard,
    K.innerSolver(inner),
    forcing,
    until(K.allOf(K.relativeResidual(1e-4), K.relativeStep(1e-4)), K.maxIterations(1000)),
  )
  const { fields, counts, opening } = orThrow(leakyCavity(yieldStress).solve({ solver }))
  return {
    outer: counts.iterations + (opening?.iterations ?? 0),
    inner: counts.innerIterations + (opening?.counts.innerIterations ?? 0),
    centre: speedAlongX(fields, 0.5, 0.5, 0.5),
    unyielded: unyieldedVolume(fields, yieldStress),
  }
}

function* flowChecks(
  name: string,
  ours: ReturnType<typeof run>,
  centre: number,
  unyielded?: number,
): Iterable<Check> {
  yield { label: `${name}: u at the centre`, ...recomputed(within(1e-4, centre, ours.centre)) }
  if (unyielded === undefined) return
  yield { label: `${name}: unyielded`, ...recomputed(within(0.01, unyielded, ours.unyielded)) }
}

function* forcingChecks(): Iterable<Check> {
  const rows = [
    ['adaptive to 0.99', '44/266', run(0.1)],
    ['adaptive to 0.1', '39/707', run(0.1, adaptive(0.1))],
    ['fixed 1e-3', '41/9311', run(0.1, K.forcing(1e-3))],
    ['no preconditioner', '201/1198', run(0.1, adaptive(0.99), K.restart(45)(K.gmres))],
  ] as const
  for (const [name, counts, ours] of rows) {
    yield {
      label: `${name}: outer/GMRES steps`,
      ...recomputed(shown(counts, `${ours.outer}/${ours.inner}`)),
    }
    yield* flowChecks(name, ours, -0.0071, 0.755)
  }
  const [first, fixed] = [rows[0][2], rows[2][2]]
  yield { label: 'adaptive: outer steps', ...below(81, first.outer), recomputed: 44 }
  yield { label: 'adaptive: GMRES steps', ...below(601, first.inner), recomputed: 266 }
  yield { label: 'GMRES steps, adaptive over fixed', ...below(0.1, first.inner / fixed.inner) }
  yield* flowChecks('yield stress 0.01', run(0.01), -0.087, 0.036)
  yield* flowChecks('Newtonian', run(0), -0.1041)
}

export const paper: Paper = {
  citation: 'Elias, Martins and Coutinho, Computational Mechanics (2006)',
  tables: [
    {
      title: 'Cubes of five tetrahedra, and the three ways to keep a matrix',
      checks: storageChecks,
    },
    { title: 'A Bingham fluid in a cavity of 8³ cubes, stored by edges', checks: forcingChecks },
  ],
}
