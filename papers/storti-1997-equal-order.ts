import { boxMesh, P1, probe, solveLinear, space, vectorOf, weakProblem } from '../src/fem.js'
import type { Expression, Fields } from '../src/fem.js'
import { flatten } from '../src/fem/form/tensor.js'
import { advectionDiffusionSystem, pecletMatrix } from '../src/flow.js'
import { tauRoutine } from '../src/flow/incompressible/matrix-tau.js'
import { flowSystem } from '../src/flow/incompressible/peclet-matrix.js'
import { systemForm, type SystemField } from '../src/flow/incompressible/system.js'
import {
  gmres,
  orThrow,
  picard,
  pipe,
  precondition,
  relativeStep,
  restart,
  solve,
  until,
} from '../src/index.js'
import { cavity } from './cavity.js'
import { above, below, recomputed, shown, within, withinPercent } from './paper.js'
import type { Check, Paper } from './paper.js'

const CELLS = 10

const SYSTEM = {
  mesh: boxMesh({ cells: [CELLS] }),
  // prettier-ignore
  advection: [[[1, 2], [2, -1]]],
  // prettier-ignore
  diffusion: [[[0.05, 0], [0, 0.2]]],
  conditions: [
    { on: 'left', fix: { u: [1, 0] } },
    { on: 'right', fix: { u: [0, 1] } },
  ],
}

/** U = c + Σ aₖ rₖ exp(λₖ x), for the eigenpairs of K⁻¹A = [20 40; 10 −5]. */
const exactAt = (x: number): number[] => {
  const rates = [1, -1].map((sign) => (15 + sign * Math.sqrt(2225)) / 2)
  const [r, s] = rates.map((rate) => [40, rate - 20])
  const determinant = r[0] * s[1] - r[1] * s[0]
  // The parts of U(1) − U(0) = (−1, 1) along r and s.
  const parts = [(-s[1] - s[0]) / determinant, (r[0] + r[1]) / determinant]
  const [a, b] = rates.map((rate, k) => (parts[k] * Math.expm1(rate * x)) / Math.expm1(rate))
  return [1 + a * r[0] + b * s[0], a * r[1] + b * s[1]]
}

const nodalError = ({ values }: Fields<SystemField>): number =>
  Math.max(...values.map((value, k) => Math.abs(value - exactAt((k >> 1) / CELLS)[k & 1])))

/** The error with τ = scale · I. */
const errorWith = (scale: number): number => {
  // prettier-ignore
  const tau: Expression = [[scale, 0], [0, scale]]
  const problem = weakProblem(space(SYSTEM.mesh, { u: vectorOf(P1, 2) }), {
    form: ({ u }, { u: v }, cell) => systemForm(SYSTEM, [u, v], cell, tau),
    conditions: SYSTEM.conditions,
  })
  return nodalError(orThrow(solveLinear(problem)).fields)
}

function* systemChecks(): Iterable<Check> {
  const { fields } = orThrow(advectionDiffusionSystem(SYSTEM).solve())
  for (const [x, ...exact] of [
    [0.1, 0.13380511, 0.78141504],
    [0.5, -0.08265073, 0.97668503],
  ]) {
    for (const [k, [ours]] of probe(fields, [[x]]).u.entries()) {
      yield { label: `U${k + 1}(${x})`, ...recomputed(within(1e-8, exact[k], ours)) }
    }
  }
  yield { label: 'nodal error', ...below(1e-12, nodalError(fields)) }
  yield { label: 'control: Galerkin', ...recomputed(withinPercent(1, 0.0993, errorWith(0))) }
  // A² = 5 I, so this τ adds the diffusion h |A| / 2.
  const upwind = errorWith(1 / (2 * CELLS * Math.sqrt(5)))
  yield { label: 'control: plain upwinding', ...recomputed(withinPercent(1, 0.337, upwind)) }
}

/** τ = diag(α I, β) for a fluid at rest, with h = ν = 1. */
const stokesLimit = (dimension: number, pressureDiffusion: number): [number, number] => {
  const rest = new Array<number>(dimension).fill(0)
  const input = rest.flatMap((_, axis) => {
    const direction = rest.map((_, k) => Number(k === axis))
    const { advection, diffusion } = flowSystem(rest, 1, pressureDiffusion)(direction, 1)
    return flatten([1, advection, diffusion]) as number[]
  })
  const tau = new Float64Array((dimension + 1) ** 2)
  tauRoutine(dimension + 1, dimension)(Float64Array.from(input), tau)
  return [tau[0], tau[tau.length - 1]]
}

function* stokesChecks(): Iterable<Check> {
  for (const [dimension, ...expected] of [
    [2, 0.04132473, 0.04098835],
    [3, 0.02762539, 0.02732557],
  ]) {
    for (const [k, ours] of stokesLimit(dimension, 1).entries()) {
      yield { label: `${'αβ'[k]} in ${dimension}D`, ...recomputed(within(1e-8, expected[k], ours)) }
    }
  }
  const stability = [1e-8, 1e-4, 1e-2, 1, 1e4].map((lent) => {
    const [alpha, beta] = stokesLimit(3, lent)
    return [lent, 16 * alpha * (1 + beta)]
  })
  for (const [k, [lent, gamma]] of stability.entries()) {
    const expected = [1.332, 1.2159, 0.762, 0.4541, 0.4444][k]
    yield { label: `γ in 3D at ε = ${lent}`, ...recomputed(within(1e-4, expected, gamma)) }
  }
  const least = Math.min(...stability.map(([, gamma]) => gamma))
  yield { label: 'the least of those', ...above(0.4, least), paper: '> 0.4' }
}

const centreLines = (cells: number, reynolds: number) => {
  const flow = cavity(cells, { viscosity: 1 / reynolds, formulation: pecletMatrix() })
  const solver = pipe(picard, until(relativeStep(1e-6)))
  const { fields, iterations } = orThrow(flow.solve({ solver }))
  const along = Array.from({ length: cells + 1 }, (_, k) => k / cells)
  const [u] = probe(
    fields,
    along.map((y) => [0.5, y]),
  ).u
  const [, v] = probe(
    fields,
    along.map((x) => [x, 0.5]),
  ).u
  return { extremes: [Math.min(...u), Math.min(...v), Math.max(...v)], iterations }
}

function* cavityChecks(): Iterable<Check> {
  const names = ['least u on x = 0.5', 'least v on y = 0.5', 'greatest v on y = 0.5']
  for (const { cells, reynolds, expected, steps } of [
    { cells: 20, reynolds: 100, expected: [-0.2157, -0.2537, 0.1798], steps: 11 },
    { cells: 40, reynolds: 100, expected: [-0.2143, -0.2531, 0.1794] },
    { cells: 20, reynolds: 1000, expected: [-0.395], steps: 27 },
  ]) {
    const { extremes, iterations } = centreLines(cells, reynolds)
    const place = `Re ${reynolds}, ${cells}²`
    for (const [k, value] of expected.entries()) {
      yield { label: `${place}: ${names[k]}`, ...recomputed(within(0.003, value, extremes[k])) }
    }
    if (steps)
      yield { label: `${place}: Picard steps`, ...recomputed(within(0, steps, iterations)) }
  }
}

function* multigridChecks(): Iterable<Check> {
  const [coarse, fine] = [32, 256].map((cells) => {
    const flow = cavity(cells, { viscosity: 1, convection: false, formulation: pecletMatrix() })
    const { jacobian, residual } = flow.linearise(flow.start())
    const solver = pipe(gmres, restart(60), precondition(flow.blockPreconditioner()))
    return orThrow(solve(jacobian, residual, solver)).iterations
  })
  yield { label: 'GMRES steps to 1e-8, 32²', ...shown('', coarse) }
  yield { label: 'GMRES steps to 1e-8, 256²', ...below(1.5 * coarse, fine) }
}

export const paper: Paper = {
  citation: 'Storti, Nigro and Idelsohn, Comput. Methods Appl. Mech. Engrg. 143 (1997) 317-331',
  tables: [
    { title: 'A system of two equations on 10 elements', checks: systemChecks },
    { title: 'The Stokes limit of τ, and the stability number γ', checks: stokesChecks },
    { title: 'The lid-driven cavity on Q1/Q1', checks: cavityChecks },
    { title: 'Not in the paper: Stokes flow by blocks, with multigrid', checks: multigridChecks },
  ],
}
