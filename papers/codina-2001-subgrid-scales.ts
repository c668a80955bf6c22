import {
  boxMesh,
  convergenceRates,
  errorNorms,
  interpolate,
  onCells,
  plus,
  times,
} from '../src/fem.js'
import type { Expression, Point } from '../src/fem.js'
import { incompressibleFlow, subgridScales } from '../src/flow.js'
import type { IncompressibleFormulation, IncompressibleTerms } from '../src/flow.js'
import { orThrow } from '../src/index.js'
import { cavity, speedAlongX } from './cavity.js'
import { above, recomputed, within, withinPercent, type Check, type Paper } from './paper.js'

const NU = 0.005

/** The method with some of its terms changed, and the reconstruction's rule of 3 × 3 points. */
const variant = (
  changes: (terms: IncompressibleTerms) => Partial<IncompressibleTerms> = () => ({}),
): IncompressibleFormulation => ({
  ...subgridScales(),
  form: (terms) =>
    onCells(subgridScales().form({ ...terms, ...changes(terms) }) as Expression, { degree: 5 }),
})

/** t² (1 − t)² exp(c t), and its first three derivatives. */
const profile = (t: number, c: number): number[] => {
  const [g, g1, g2, g3] = [
    (t - t * t) ** 2,
    2 * t * (1 - t) * (1 - 2 * t),
    2 - 12 * t * (1 - t),
    24 * t - 12,
  ]
  return [g, g1 + c * g, g2 + c * (2 * g1 + c * g), g3 + c * (3 * g2 + c * (3 * g1 + c * g))].map(
    (value) => value * Math.exp(c * t),
  )
}

const exact = ([x, y]: Point): Point => {
  const [F, G] = [profile(x, 7), profile(y, 0)]
  return [F[0] * G[1], -F[1] * G[0]]
}

const forceFor =
  (omega: number, sigma: number) =>
  ([x, y]: Point): Point => {
    const [F, G, [u, v]] = [profile(x, 7), profile(y, 0), exact([x, y])]
    const convection = [u * F[1] * G[1] + v * F[0] * G[2], -u * F[2] * G[0] - v * F[1] * G[1]]
    const laplacian = [F[2] * G[1] + F[0] * G[3], -F[3] * G[0] - F[1] * G[2]]
    return [
      convection[0] - omega * v - NU * laplacian[0] + sigma * u,
      convection[1] + omega * u - NU * laplacian[1] + sigma * v,
    ]
  }

/** The relative errors of the velocity. ω is twice the angular velocity. */
const errorsOf = (cells: number, omega: number, sigma: number, formulation = variant()) => {
  const flow = incompressibleFlow({
    mesh: boxMesh({ cells: [cells, cells] }),
    viscosity: NU,
    rotation: omega / 2,
    resistance: sigma,
    force: forceFor(omega, sigma),
    boundaries: [{ on: () => true, velocity: [0, 0] }],
    formulation,
  })
  const [error, size] = [orThrow(flow.solve()).fields, interpolate(flow.space)].map((fields) =>
    errorNorms(fields, 'u', exact, { degree: 5 }),
  )
  return { l2: error.l2 / size.l2, h1: error.h1 / size.h1 }
}

const MESHES = [10, 20, 40]

const ROWS = [
  { omega: 1000, sigma: 0, l2: [0.4341, 0.1328, 0.03642], h1: [0.7075, 0.3927, 0.2015] },
  { omega: 0, sigma: 1000, l2: [0.2593, 0.06544, 0.01681], h1: [0.7201, 0.4021, 0.2021] },
  { omega: 1000, sigma: 1000, l2: [0.2689, 0.06549, 0.01442], h1: [0.7029, 0.4012, 0.2054] },
]

function* manufacturedChecks(): Iterable<Check> {
  for (const { omega, sigma, ...expected } of ROWS) {
    const errors = MESHES.map((cells) => errorsOf(cells, omega, sigma))
    for (const [norm, name, order] of [
      ['l2', 'L²', 2],
      ['h1', 'H¹', 1],
    ] as const) {
      const [place, ours] = [
        `ω = ${omega}, σ = ${sigma}: ${name}`,
        errors.map((each) => each[norm]),
      ]
      for (const [k, cells] of MESHES.entries()) {
        const verdict = recomputed(withinPercent(3, expected[norm][k], ours[k]))
        yield { label: `${place} error, ${cells}²`, ...verdict }
      }
      const [, rate] = convergenceRates(
        MESHES.map((cells) => 1 / cells),
        ours,
      )
      yield { label: `${place} rate`, ...above(0.9 * order, rate), paper: order }
    }
  }
  for (const [label, expected, changes] of [
    ['control: no ω × v in the test', 0.151, { coriolis: () => 0 }],
    ['control: and no ω in τ', 0.095, { coriolis: () => 0, spin: 0 }],
  ] as const) {
    const { l2 } = errorsOf(
      20,
      1000,
      0,
      variant(() => changes),
    )
    yield { label, ...recomputed(withinPercent(3, expected, l2)) }
  }
}

/** The test operator with `sign` σ v, where the method has −σ v. */
const withDragSign = (sign: number): IncompressibleFormulation =>
  variant(({ coriolis, resistance }) => ({
    coriolis: (v) => plus(coriolis(v), times(1 + sign, resistance, v)),
  }))

function* brinkmanChecks(): Iterable<Check> {
  for (const [name, formulation, inner, outer, stiffer] of [
    ['ASGS', subgridScales(), 0.0019, 0.0924, 0.072],
    ['control: GLS sign', withDragSign(1), 0.0417, -0.2194, -0.267],
    ['control: no σ v', withDragSign(0), 0.026, -0.1805, -0.267],
  ] as const) {
    const [moderate, stiff] = [1e4, 1e6].map((resistance) =>
      orThrow(cavity(20, { viscosity: 1, resistance, convection: false, formulation }).solve()),
    )
    for (const [sigma, { fields }, y, expected] of [
      ['1e4', moderate, 0.9, inner],
      ['1e4', moderate, 0.95, outer],
      ['1e6', stiff, 0.95, stiffer],
    ] as const) {
      const verdict = recomputed(within(0.003, expected, speedAlongX(fields, 0.5, y)))
      yield { label: `${name}, σ = ${sigma}: u(0.5, ${y})`, ...verdict }
    }
  }
}

export const paper: Paper = {
  citation: 'Codina, Comput. Methods Appl. Mech. Engrg. 190 (2001) 2681-2706',
  tables: [
    { title: 'A manufactured flow with rotation and drag, on Q1/Q1', checks: manufacturedChecks },
    { title: 'The Brinkman layer under a lid, on 20² cells', checks: brinkmanChecks },
  ],
}
