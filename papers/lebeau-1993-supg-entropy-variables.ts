import { boxMesh, mapPoints, minus, product, thetaScheme, transposed } from '../src/fem.js'
import { compressibleFlow, entropyVariables, entropyViscosity } from '../src/flow.js'
import { matrixUpwinding, scalarUpwinding, type CompressibleFlowSettings } from '../src/flow.js'
import type { FlowPoint } from '../src/flow/compressible/choices.js'
import { conversionOf } from '../src/flow/compressible/variables.js'
import { gmres, ilu, innerSolver, newton, orThrow, passes, pipe } from '../src/index.js'
import { precondition, relativeResidual, until } from '../src/index.js'
import { above, below, recomputed, within, withinPercent } from './paper.js'
import type { Check, Paper } from './paper.js'
import { agreeing, channel, crossing, densities, inStream, REGION_1, REGION_2 } from './shocks.js'
import { spectrumOf, ticks, turned } from './shocks.js'

const largest = (values: readonly number[]): number => Math.max(...values.map(Math.abs))

function* algebra(): Iterable<Check> {
  const V = ({ state }: FlowPoint) => entropyVariables.of(state)
  const A0 = (point: FlowPoint) => conversionOf(entropyVariables, point.state.gas, V(point))
  const tolerance = { absolute: 1e-6 }
  yield* agreeing('V', [-0.618328, 1.624, 0, -0.56], inStream(REGION_1, V), tolerance)
  const spectrum = [0.105615, 1.020242, 1.785714, 132.113133]
  yield* agreeing('eigenvalue of Ã0', spectrum, spectrumOf(inStream(REGION_1, A0)), tolerance)

  const skew = inStream(REGION_1, (point) =>
    point.jacobians.map((A) => product(A, A0(point))).map((S) => minus(S, transposed(S))),
  )
  yield { label: 'asymmetry of Aᵢ Ã0', ...below(1e-12, largest(skew)) }
  const lost = inStream(REGION_1, (point) => {
    const back = entropyVariables.stateOf(point.state.gas, V(point))
    return minus(entropyVariables.equations.conserved(back), point.conserved)
  })
  yield { label: 'U(V(U)) − U', ...below(1e-12, largest(lost)) }

  const mesh = boxMesh({ cells: [1, 1], to: [4.1 / 60, 0.05] })
  const tau = inStream(
    REGION_1,
    (point) => matrixUpwinding.timeScale?.(point, { coarse: 0 }) ?? 0,
    {
      mesh,
    },
  )
  const times = [0.008484, 0.010657, 0.011782, 0.016162]
  yield* agreeing('eigenvalue of Ã0 τ̃', times, spectrumOf(tau), tolerance)
}

type Choices = Partial<CompressibleFlowSettings>

const CONSERVATION: Choices = {
  stabilisation: scalarUpwinding(),
  shockCapturing: entropyViscosity(),
}

const ENTROPY: Choices = {
  variables: entropyVariables,
  stabilisation: matrixUpwinding,
  shockCapturing: entropyViscosity({ net: true }),
}

const X = ticks(60, 4.1)

/** The density on y = ¼ after 60 linearised steps, with the whole problem turned by an angle. */
const reflected = (choices: Choices, degrees = 0): number[] => {
  const [left, top] = [REGION_1, REGION_2].map((state) => ({
    ...state,
    velocity: turned(degrees, state.velocity),
  }))
  const flow = compressibleFlow({
    ...choices,
    mesh: mapPoints((x) => turned(degrees, x))(boxMesh({ cells: [60, 20], to: [4.1, 1] })),
    boundaries: channel(left, top),
    advection: 'quasilinear',
  })
  const linear = pipe(gmres, precondition(ilu()), until(relativeResidual(1e-10)))
  const { x } = orThrow(
    flow.evolve({
      ...{ steps: 60, step: ({ index }) => (index < 9 ? 0.025 : 0.1), freeze: 45, halvings: 0 },
      scheme: thetaScheme({ theta: 1 }),
      solver: pipe(newton, innerSolver(linear), until(passes(1))),
    }),
  )
  return densities(
    flow,
    x,
    X.map((along) => turned(degrees, [along, 0.25])),
  )
}

function* forms(): Iterable<Check> {
  const [conservation, entropy] = [reflected(CONSERVATION), reflected(ENTROPY)]
  for (const [name, rho] of Object.entries({ conservation, entropy })) {
    yield { label: `${name}: ρ(1.845)`, ...recomputed(withinPercent(0.5, 1.69997, rho[27])) }
    yield { label: `${name}: ρ(3.553)`, ...recomputed(withinPercent(0.5, 2.68723, rho[52])) }
    yield { label: `${name}: least ρ`, ...above(0.99, Math.min(...rho)) }
    yield { label: `${name}: greatest ρ`, ...below(2.7, Math.max(...rho)) }
    const [incident, reflection] = [1.35, 2.194].map((level) => crossing(X, rho, level))
    yield { label: `${name}: incident shock`, ...recomputed(within(0.068, 1.353, incident)) }
    yield { label: `${name}: reflected shock`, ...recomputed(within(0.068, 2.385, reflection)) }
  }
  const gaps = conservation.map((rho, k) => Math.abs(rho - entropy[k]))
  const mean = gaps.reduce((a, b) => a + b) / gaps.length
  yield { label: 'mean difference of the forms', ...below(0.015, mean), recomputed: 0.0076 }
  yield { label: 'largest difference', ...below(0.08, largest(gaps)), recomputed: 0.041 }

  const control = reflected({ ...CONSERVATION, shockCapturing: 'none' })
  yield {
    label: 'control, ν = 0: least ρ',
    ...below(0.95, Math.min(...control)),
    recomputed: 0.889,
  }
  yield { label: 'control: greatest ρ', ...above(2.78, Math.max(...control)), recomputed: 2.84 }
  const moved = reflected(ENTROPY, 30).map((rho, k) => rho - entropy[k])
  yield { label: 'change of ρ when turned by 30°', ...below(1e-8, largest(moved)) }
}

export const paper: Paper = {
  citation:
    'Le Beau, Ray, Aliabadi and Tezduyar, "SUPG finite element computation of compressible flows ' +
    'with the entropy and conservation variables formulations" (1993)',
  tables: [
    { title: 'Entropy variables in the stream at Mach 2.9', checks: algebra },
    { title: 'The reflected shock on 60 × 20 quadrilaterals, along y = 0.25', checks: forms },
  ],
}
