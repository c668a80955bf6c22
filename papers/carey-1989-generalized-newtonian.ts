import { penaltyMethod, powerLaw, taylorHood } from '../src/flow.js'
import type { IncompressibleSolution, IncompressibleFlow } from '../src/flow.js'
import * as K from '../src/index.js'
import { orThrow, pipe, until } from '../src/index.js'
import { lengthOf } from '../src/nonlinear/vectors.js'
import type { Preconditioner } from '../src/term/solver.js'
import { cavity, speedAlongX } from './cavity.js'
import { above, below, recomputed, shown, within, type Check, type Paper } from './paper.js'

const newtonian = (cells: number, reynolds: number, penalty = 1e-6): IncompressibleFlow =>
  cavity(cells, { viscosity: 1 / reynolds, formulation: penaltyMethod({ penalty }) })

/** The paper's invariant is a quarter of the squared shear rate, and its consistency is 1. */
const thinning = (index: number): IncompressibleFlow =>
  cavity(5, {
    viscosity: {
      ...powerLaw({ consistency: 2 ** (1 - index), index, leastShearRate: 2e-6 }),
      reference: 1,
    },
    convection: false,
    formulation: penaltyMethod(),
  })

const orthomin = (M: Preconditioner, cap: number, tolerance = 1e-4): K.Solver =>
  pipe(
    K.orthomin({ keep: 5 }),
    K.precondition(M, 'left'),
    until(K.preconditionedResidual(tolerance), K.maxIterations(cap)),
  )

const newtonWith = (inner: K.Solver): K.NonlinearSolver =>
  pipe(K.newton, K.innerSolver(inner), until(K.relativeStep(1e-4), K.maxIterations(60)))

/** The paper's counts include the Stokes solve. */
const summaryOf = ({ counts, opening, records, fields }: IncompressibleSolution) => ({
  steps: counts.iterations + (opening?.iterations ?? 0),
  inner: counts.innerIterations + (opening?.counts.innerIterations ?? 0),
  longest: Math.max(...records.map(({ innerIterations }) => innerIterations)),
  centre: speedAlongX(fields, 0.5, 0.5),
})

const withFrozenStokes = (flow: IncompressibleFlow, cap = 100, searches = false) => {
  let factorisations = 0
  const factor = K.direct()
  const counted: Preconditioner = {
    ...factor,
    analyse: (sample, evaluator) => (A) => {
      factorisations++
      return factor.analyse(sample, evaluator)(A)
    },
  }
  const plain = newtonWith(orthomin(K.frozen(counted, flow.stokesMatrix()), cap))
  const solver = searches ? K.lineSearch('parabolic')(plain) : plain
  return { ...summaryOf(orThrow(flow.solve({ solver }))), factorisations }
}

/** The relative error that Jacobi's preconditioner leaves in the first Newton step. */
const errorWithJacobi = (): number => {
  const flow = newtonian(10, 100)
  const stokes = orThrow(
    cavity(10, { viscosity: 0.01, convection: false, formulation: penaltyMethod() }).solve(),
  )
  const { jacobian, residual } = flow.linearise(stokes.x)
  const step = orThrow(
    K.solve(
      jacobian,
      residual,
      pipe(K.gmres, K.precondition(K.direct()), until(K.relativeResidual(1e-6))),
    ),
  )
  const result = K.solve(jacobian, residual, orthomin(K.jacobi(), 1000, 0))
  const [exact, x] = [
    step.x,
    (result._tag === 'Left' ? result.left : result.right).x,
  ] as Float64Array[]
  return lengthOf(x.map((value, k) => value - exact[k])) / lengthOf(exact)
}

function* frozenChecks(): Iterable<Check> {
  for (const [cells, printed, centre] of [
    [5, 48, -0.23292],
    [10, 51, -0.24064],
    [15, 52, -0.21431],
  ]) {
    const [place, ours] = [`${cells}²`, withFrozenStokes(newtonian(cells, 100))]
    yield { label: `${place}: Newton steps`, ...within(0, 5, ours.steps) }
    yield {
      label: `${place}: inner steps`,
      ...recomputed(within(5, 50, ours.inner)),
      paper: printed,
    }
    yield { label: `${place}: longest inner solve`, ...below(17, ours.longest) }
    yield { label: `${place}: factorisations`, ...within(0, 1, ours.factorisations) }
    yield { label: `${place}: u at the centre`, ...recomputed(within(2e-4, centre, ours.centre)) }
  }
  const [usual, ...others] = [1e-6, 1e-4, 1e-8].map((penalty) => ({
    penalty,
    ...withFrozenStokes(newtonian(10, 100, penalty)),
  }))
  for (const { penalty, inner } of others) {
    const label = `10², ε = ${penalty}: change in inner steps`
    yield { label, ...recomputed(within(3, 0, inner - usual.inner)) }
  }
  yield { label: 'control: error after 1000 Jacobi steps', ...above(0.9, errorWithJacobi()) }
  const mixed = orThrow(cavity(10, { viscosity: 0.01, formulation: taylorHood }).solve())
  yield { label: '10², mixed form: u at the centre', ...shown('', summaryOf(mixed).centre) }
}

function* reynoldsChecks(): Iterable<Check> {
  for (const [reynolds, cap, printed, again] of [
    [10, 100, '3/9', '3/9'],
    [200, 100, '6/132', '6/133'],
    [300, 100, '6/199', '6/205'],
    [400, 100, '7/337', '7/438'],
    [400, 25, '8/176', '7/151'],
    [400, 10, '10/91', '10/91'],
  ] as const) {
    const { steps, inner, centre } = withFrozenStokes(newtonian(10, reynolds), cap)
    const place = `Re ${reynolds}, cap ${cap}`
    yield {
      label: `${place}: Newton/inner steps`,
      ...shown(printed, `${steps}/${inner}`),
      recomputed: again,
    }
    if (cap === 10) yield { label: `${place}: Newton steps`, ...within(2, 10, steps) }
    if (reynolds < 400) continue
    yield { label: `${place}: u at the centre`, ...recomputed(within(2e-4, -0.1495, centre)) }
  }
}

/** Each stage factors its first Jacobian. The first stage starts from Stokes flow. */
function* continuationChecks(): Iterable<Check> {
  const solver = pipe(newtonWith(orthomin(K.direct(), 100)), K.laggedPreconditioner('solve'))
  const continuation = [0.2, 0.4, 0.6, 0.8]
  const { stages = [] } = orThrow(newtonian(10, 1000).solve({ solver, continuation }))
  for (const [k, { parameter, counts }] of stages.entries()) {
    const printed = ['6/132', '5/53', '4/24', '4/18', '4/16'][k]
    const ours = `${counts.iterations}/${counts.innerIterations}`
    yield { label: `Re ${1000 * parameter}: Newton/inner steps`, ...shown(printed, ours) }
  }
}

function* lineSearchChecks(): Iterable<Check> {
  const full = newtonWith(
    pipe(K.gmres, K.precondition(K.direct()), until(K.relativeResidual(1e-6), K.maxIterations(5))),
  )
  const searching = K.lineSearch('parabolic')(full)
  const unguarded = thinning(0.2).solve({ solver: full })
  const { _tag, x } = unguarded._tag === 'Left' ? unguarded.left : unguarded.right
  yield {
    label: 'n = 0.2, control: full steps',
    paper: '',
    ours: _tag,
    rule: 'does not converge in 60 steps',
    holds: _tag === 'diverged' || _tag === 'iteration-limit',
  }
  yield { label: 'n = 0.2, control: size of the last iterate', ...above(1e6, lengthOf(x)) }
  const hard = summaryOf(orThrow(thinning(0.2).solve({ solver: searching })))
  yield { label: 'n = 0.2: Newton steps', ...below(21, hard.steps), paper: 13, recomputed: 12 }
  yield { label: 'n = 0.2: u at the centre', ...recomputed(within(5e-4, -0.13802, hard.centre)) }
  for (const [name, solver] of Object.entries({ 'full steps': full, 'line search': searching })) {
    const { steps, centre } = summaryOf(orThrow(thinning(0.5).solve({ solver })))
    const place = `n = 0.5, ${name}`
    yield { label: `${place}: Newton steps`, ...recomputed(within(0, 5, steps)) }
    yield { label: `${place}: u at the centre`, ...recomputed(within(2e-4, -0.18026, centre)) }
  }
  for (const [index, printed, again] of [
    [0.8, '4/16', '4/16'],
    [0.5, '6/50', '5/36'],
    [0.3, '8/126', '7/95'],
    [0.2, '13/428', '12/389'],
    [0.1, '20/802', '14/587'],
  ] as const) {
    const { steps, inner } = withFrozenStokes(thinning(index), 100, true)
    const label = `n = ${index}, ORTHOMIN: Newton/inner steps`
    yield { label, ...shown(printed, `${steps}/${inner}`), recomputed: again }
  }
}

export const paper: Paper = {
  citation: 'Carey, Wang and Joubert, Int. J. Numer. Methods Fluids 9 (1989) 127-150',
  tables: [
    { title: 'ORTHOMIN(5) with frozen Stokes factors: the cavity at Re 100', checks: frozenChecks },
    { title: 'The Reynolds number and the inner cap, on 10² cells', checks: reynoldsChecks },
    {
      title: 'Continuation on 10² cells (at Re 200 the paper still uses the Stokes factors)',
      checks: continuationChecks,
    },
    {
      title: 'Power-law fluids and the parabolic line search, on 5² cells',
      checks: lineSearchChecks,
    },
  ],
}
