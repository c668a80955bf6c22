import * as K from 'krylov-ts'
import { orThrow, pipe, until } from 'krylov-ts'
import { boxMesh, errorNorms, integrate, interpolate, probe, unstructuredMesh } from 'krylov-ts/fem'
import { bingham, incompressibleFlow, pecletMatrix, penaltyMethod, powerLaw } from 'krylov-ts/flow'
import { pressureStabilised, subgridScales, taylorHood } from 'krylov-ts/flow'
import { describe, expect, test } from 'vitest'

const everywhere = () => true
const LINEAR = { subgridScales: subgridScales(), pecletMatrix: pecletMatrix(), pressureStabilised }
const QUADRATIC = {
  taylorHood,
  penaltyMethod: penaltyMethod(),
  'quadratic subgridScales': subgridScales({ degree: 2 }),
}
const errorOf = (fields, name, exact, settings = {}) => errorNorms(fields, name, exact, settings).l2

const LID = [
  { on: 'top', velocity: [1, 0] },
  { on: ['left', 'right', 'bottom'], velocity: [0, 0] },
]
const cavity = (changes = {}) =>
  incompressibleFlow({
    mesh: boxMesh({ cells: [6, 6] }),
    viscosity: 0.1,
    boundaries: LID,
    ...changes,
  })

describe.each([2, 3])('exact solutions in %iD', (dimension) => {
  const isPlane = dimension === 2

  test.each(Object.entries(QUADRATIC))('%s has Poiseuille flow', (_, formulation) => {
    const u = (x) => x.map((_, k) => (k === 0 ? 4 * x.at(-1) * (1 - x.at(-1)) : 0))
    // Kernels for quadratic hexahedra take seconds to compile, and only the penalty needs them.
    const kind = isPlane || formulation.eliminatedPressure ? undefined : 'tetrahedron'
    const flow = incompressibleFlow({
      // One cell across would leave Taylor-Hood more pressures than free velocities.
      mesh: boxMesh({ cells: isPlane ? [3, 2] : [2, 2, 2], kind }),
      viscosity: 0.5,
      density: 2,
      boundaries: [
        { on: ['left', 'bottom', 'top', ...(isPlane ? [] : ['front', 'back'])], velocity: u },
      ],
      formulation,
    })
    const { fields } = orThrow(flow.solve())
    // The penalty of 1e-6 is an error of that order.
    expect(errorOf(fields, 'u', u)).toBeLessThan(1e-5)
    expect(errorOf(fields, 'p', ([x]) => 4 * (1 - x))).toBeLessThan(1e-4)
  })

  test.each(Object.entries(LINEAR))('%s has a linear flow, on simplices', (_, formulation) => {
    const u = ([x, y]) => (isPlane ? [x + y, -y] : [x + y, -y, x])
    const p = ([x, y]) => 3 * x - y
    const flow = incompressibleFlow({
      mesh: unstructuredMesh({ cells: isPlane ? [4, 3] : [2, 2, 2] }),
      viscosity: 0.5,
      density: 2,
      // u · ∇u + ∇p / ρ
      force: ([x, y]) => [x + 1.5, y - 0.5, x + y].slice(0, dimension),
      boundaries: [{ on: everywhere, velocity: u }],
      formulation,
    })
    const { fields } = orThrow(flow.solve())
    expect(errorOf(fields, 'u', u)).toBeLessThan(1e-7)
    expect(errorOf(fields, 'p', p, { withoutMean: true })).toBeLessThan(1e-6)
  })
})

describe("Kovasznay's flow at Re = 10", () => {
  const rate = 5 - Math.sqrt(25 + 4 * Math.PI ** 2)
  const u = ([x, y]) => [
    1 - Math.exp(rate * x) * Math.cos(2 * Math.PI * y),
    (rate / (2 * Math.PI)) * Math.exp(rate * x) * Math.sin(2 * Math.PI * y),
  ]
  const p = ([x]) => -Math.exp(2 * rate * x) / 2
  const cases = [
    ...Object.entries(LINEAR).map(([name, formulation]) => [name, 1, formulation]),
    ...Object.entries(QUADRATIC).map(([name, formulation]) => [name, 2, formulation]),
  ]

  test.each(cases)('%s converges as its degree, %i, allows', (_, degree, formulation) => {
    const [coarse, fine] = (degree === 1 ? [16, 32] : [4, 8]).map((cells) => {
      const mesh = boxMesh({ cells: [cells, cells], to: [0.5, 0.5] })
      const boundaries = [{ on: everywhere, velocity: u }]
      const flow = incompressibleFlow({ mesh, viscosity: 0.1, boundaries, formulation })
      const { fields } = orThrow(flow.solve())
      return { ...errorNorms(fields, 'u', u), p: errorOf(fields, 'p', p, { withoutMean: true }) }
    })
    const orderOf = (norm) => Math.log2(coarse[norm] / fine[norm])
    expect(orderOf('l2')).toBeGreaterThan(degree + 0.7)
    expect(orderOf('h1')).toBeGreaterThan(degree - 0.1)
    expect(orderOf('p')).toBeGreaterThan(degree - 0.1)
  })

  test.each([
    ['irregular triangles', unstructuredMesh({ cells: [8, 8], to: [0.5, 0.5] })],
    ['thin rectangles', boxMesh({ cells: [3, 24], to: [0.5, 0.5] })],
  ])('quadratic subgridScales is as close as taylorHood on %s', (_, mesh) => {
    const [ours, mixed] = [subgridScales({ degree: 2 }), taylorHood].map((formulation) => {
      const boundaries = [{ on: everywhere, velocity: u }]
      const flow = incompressibleFlow({ mesh, viscosity: 0.1, boundaries, formulation })
      return errorNorms(orThrow(flow.solve()).fields, 'u', u).h1
    })
    expect(ours).toBeLessThan(1.5 * mixed)
  })
})

test('a power-law fluid in a periodic channel has its exact profile', () => {
  const flow = incompressibleFlow({
    mesh: boxMesh({ cells: [2, 8], from: [0, -1] }),
    periodic: [['left', 'right']],
    viscosity: powerLaw({ consistency: 1, index: 0.5 }),
    force: [1, 0],
    boundaries: [{ on: ['bottom', 'top'], velocity: [0, 0] }],
    formulation: taylorHood,
  })
  const { fields } = orThrow(flow.solve())
  expect(errorOf(fields, 'u', ([, y]) => [(1 - Math.abs(y) ** 3) / 3, 0])).toBeLessThan(1e-3)
})

test('a shear wave between slip walls decays at its exact rate', () => {
  const u = ([, y], time = 0) => [Math.exp(-0.1 * Math.PI ** 2 * time) * Math.cos(Math.PI * y), 0]
  const flow = incompressibleFlow({
    mesh: boxMesh({ cells: [2, 8] }),
    periodic: [['left', 'right']],
    viscosity: 0.1,
    boundaries: [{ on: ['bottom', 'top'], slip: true }],
    formulation: taylorHood,
  })
  const { fields, time } = orThrow(flow.evolve({ initial: { u }, step: 0.025, end: 0.5 }))
  expect(errorOf(fields, 'u', u, { time })).toBeLessThan(1e-3)
})

describe('an enclosed flow', () => {
  test.each(Object.entries({ ...LINEAR, taylorHood }))(
    'with %s has the answer of a pinned one, and a pressure of mean zero',
    (_, formulation) => {
      const free = orThrow(cavity({ formulation }).solve()).fields
      const boundaries = [...LID, { at: [0, 0], pressure: 7 }]
      const pinned = orThrow(cavity({ formulation, boundaries }).solve()).fields
      expect(integrate(free, ({ p }) => p)).toBeCloseTo(0, 10)
      expect(probe(pinned, [[0, 0]]).p[0]).toBeCloseTo(7, 10)
      const [a, b] = [free, pinned].map((fields) => probe(fields, [[0.3, 0.8]]))
      expect(a.u[0][0]).toBeCloseTo(b.u[0][0], 5)
      expect(a.p[0]).toBeCloseTo(b.p[0] - integrate(pinned, ({ p }) => p), 5)
    },
  )

  test('declares its null space, so that a complete factorisation solves it', () => {
    const flow = cavity({ convection: false, formulation: taylorHood })
    const { jacobian, residual } = flow.linearise(flow.start())
    const solution = orThrow(K.solve(jacobian, residual, K.precondition(K.direct())(K.gmres)))
    expect(solution.iterations).toBeLessThanOrEqual(2)
  })

  test('has a constant pressure in the null space of its matrix', () => {
    const flow = cavity()
    const { jacobian } = flow.linearise(orThrow(flow.solve()).x)
    const level = interpolate(flow.space, { p: 1 }).values
    const force = orThrow(K.evaluate(K.apply(jacobian, K.vector(level))))
    expect(Math.hypot(...force)).toBeLessThan(1e-13)
  })

  test('refuses a net inflow, also one that begins later', () => {
    const fed = (speed) => [
      ...LID,
      { on: 'left', velocity: ([, y], t) => [speed(t) * y * (1 - y), 0] },
    ]
    expect(() => cavity({ boundaries: fed(() => 6) })).toThrow(/net inflow of 1\b/)
    const result = cavity({ boundaries: fed((t) => -6 * t) }).evolve({ step: 0.5, end: 1 })
    expect(result.left._tag).toBe('invalid-input')
    expect(result.left.message).toMatch(/net outflow of 0.5 at t = 0.5/)
  })
})

describe('bad input', () => {
  test.each([
    [{ viscosity: 0 }, /viscosity.*positive/],
    [{ viscosity: -1 }, /viscosity.*positive/],
    [{ viscosity: NaN }, /viscosity.*positive/],
    [{ density: 0 }, /density/],
    [{ boundaries: [{ on: 'lid', velocity: [1, 0] }] }, /lid.*top/],
    [{ boundaries: [{ on: 'exit', outflow: true }] }, /exit.*right/],
    [{ boundaries: [{ on: 'top' }] }, /exactly one of/],
    [{ boundaries: [LID[0], { at: [0, 0], pressure: 0 }] }, /open boundary sets its level/],
    [{ formulation: subgridScales }, /formulation/],
    [{ viscocity: 1 }, /viscocity/],
  ])('%j is refused', (changes, message) => expect(() => cavity(changes)).toThrow(message))

  test('a law is refused if its constants, or its values, are not positive', () => {
    expect(() => powerLaw({ consistency: 0, index: 1 })).toThrow(/consistency/)
    expect(() => bingham({ viscosity: 1, yieldStress: -1 })).toThrow(/yieldStress/)
    const viscosity = { reference: 1, at: (_, cell) => cell.scalar(([x]) => x - 0.5) }
    expect(cavity({ viscosity }).solve().left.message).toMatch(/viscosity.*positive/)
  })
})

describe('a replaced solver', () => {
  test('is the one that runs, and finds the same flow', () => {
    const flow = cavity({ formulation: taylorHood })
    const solver = pipe(
      K.newton,
      K.innerSolver(pipe(K.gmres, K.restart(60), K.precondition(flow.blockPreconditioner()))),
      K.forcing(1e-4),
    )
    const [usual, ours] = [flow.solve(), flow.solve({ solver })].map(orThrow)
    expect(ours.records.map(({ forcing }) => forcing)).toEqual(ours.records.map(() => 1e-4))
    ours.fields.values.forEach((value, k) => expect(value).toBeCloseTo(usual.fields.values[k], 5))
  })

  test('that stops short is a failure, and one of the wrong kind is refused', () => {
    const solver = until(K.maxIterations(1))(K.picard)
    expect(cavity().solve({ solver }).left._tag).toBe('iteration-limit')
    expect(cavity().solve({ solver: K.gmres }).left._tag).toBe('invalid-input')
  })
})
