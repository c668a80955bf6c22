import * as K from 'krylov-ts'
import { boxMesh, convergenceRates, errorNorms, probe, unstructuredMesh } from 'krylov-ts/fem'
import * as F from 'krylov-ts/flow'
import { describe, expect, test } from 'vitest'
import { channel, inStream, OBLIQUE_STREAM, spectrumOf } from '../../papers/shocks.js'

const { orThrow, pipe, until } = K

describe('scalar transport', () => {
  test('in one dimension a row is that of the weak form, worked by hand', () => {
    // On each side h/2 = Δ/4, and b = β min(1, |a| (Δ/2) / 6k).
    const [speed, beta, spacing] = [3, 0.5, 0.25]
    for (const [diffusivity, b] of [
      [0, beta],
      [0.01, beta],
      [0.25, beta / 4],
    ]) {
      const problem = F.convectionDiffusion({
        ...{ mesh: boxMesh({ cells: [4] }), velocity: [speed], diffusivity },
        stabilisation: F.edgeBased({ beta }),
      })
      const [before, after] = [1, 3].map(
        (node) => problem.residual(Float64Array.from({ length: 5 }, (_, k) => +(k === node)))[2],
      )
      expect(before).toBeCloseTo(-speed / 2 - diffusivity / spacing - (speed * (1 + b)) / 4, 12)
      expect(after).toBeCloseTo(speed / 2 - diffusivity / spacing - (speed * (1 - b)) / 4, 12)
    }
  })

  test.each([
    ['quadrilaterals with sides along the flow', boxMesh({ cells: [3, 3] }), [1, 0]],
    ['tetrahedra', unstructuredMesh({ cells: [2, 2, 2], seed: 1 }), [1, 0.5, 0.25]],
  ])('a linear field is exact on %s', (_, mesh, velocity) => {
    const exact = (x) => 1 + x.reduce((sum, value, k) => sum + (k + 2) * value, 0)
    const problem = F.convectionDiffusion({
      ...{ mesh, velocity, diffusivity: 0.01, source: exact(velocity) - 1 },
      boundaries: [{ on: () => true, value: exact }],
      stabilisation: F.edgeBased(),
    })
    expect(errorNorms(orThrow(problem.solve()).fields, 'u', exact).l2).toBeLessThan(1e-9)
  })

  test('the error falls at first order on triangles', () => {
    const exact = ([x, y]) => Math.sin(3 * (y - x / 2))
    const errors = [16, 32].map((n) => {
      const problem = F.convectionDiffusion({
        ...{ mesh: boxMesh({ cells: [n, n], split: 'rising' }), velocity: [1, 0.5] },
        boundaries: [{ on: ['left', 'bottom'], value: exact }],
        stabilisation: F.edgeBased(),
      })
      return errorNorms(orThrow(problem.solve()).fields, 'u', exact).l2
    })
    expect(convergenceRates([1 / 16, 1 / 32], errors)[0]).toBeGreaterThan(0.9)
  })
})

describe("Euler's equations", () => {
  const oblique = (choices) =>
    F.compressibleFlow({
      mesh: boxMesh({ cells: [10, 10], split: 'rising' }),
      boundaries: channel(OBLIQUE_STREAM, OBLIQUE_STREAM),
      shockCapturing: F.cappedViscosity(),
      ...choices,
    })
  const solver = until(K.relativeResidual(1e-8))(F.schwarzNewton({ parts: 4 }))

  test.each([
    ['edgeUpwinding', F.edgeUpwinding()],
    ['absoluteUpwinding', F.absoluteUpwinding],
  ])('%s finds the states on both sides of an oblique shock', (_, stabilisation) => {
    const flow = oblique({ stabilisation })
    const { x, counts } = orThrow(flow.steady({ solver }))
    const [[behind, ahead]] = probe(flow.fields(x), [
      [0.9, 0.2],
      [0.9, 0.8],
    ]).Y
    expect(Math.abs(behind / 1.45843 - 1)).toBeLessThan(0.02)
    expect(Math.abs(ahead - 1)).toBeLessThan(0.02)
    expect(counts.linearisations).toBe(Math.ceil(counts.iterations / 10))
  })

  test('on an interval, absoluteUpwinding gives each wave h / 2|λ|', () => {
    const mesh = boxMesh({ cells: [1], to: [0.1] })
    const state = { density: 1.4, velocity: [3], pressure: 1 }
    const tau = inStream(state, (point) => F.absoluteUpwinding.timeScale(point), { mesh })
    spectrumOf(tau).forEach((time, k) => expect(time).toBeCloseTo(0.05 / (4 - k), 6))
  })

  test('a gas at rest stays so', () => {
    const flow = oblique({
      boundaries: [{ on: ['left', 'right', 'bottom', 'top'], wall: 'slip' }],
      initial: { density: 1, pressure: 1 },
      stabilisation: F.edgeUpwinding(),
    })
    const { x } = orThrow(flow.evolve({ steps: 1 }))
    expect(Math.max(...x.map((value, k) => Math.abs(value - flow.start[k])))).toBeLessThan(1e-13)
  })

  test('local preconditioning is refused', () => {
    const choices = { stabilisation: F.edgeUpwinding(), shockCapturing: 'none' }
    expect(() => oblique({ ...choices, preconditioning: F.vanLeerLeeRoe() })).toThrow(
      /edgeUpwinding knows no preconditioned waves/,
    )
  })
})

describe('the solver', () => {
  test('gives the same bits on two threads as on one', () => {
    const problem = F.convectionDiffusion({
      ...{ mesh: boxMesh({ cells: [80, 80], split: 'rising' }), velocity: [1, 0.5], source: 1 },
      boundaries: [{ on: ['left', 'bottom'], value: 0 }],
      stabilisation: F.edgeBased(),
    })
    const solver = pipe(F.schwarzNewton({ parts: 4, steps: 3, innerSteps: 0 }), until(K.passes(1)))
    const [one, two] = [1, 2].map((threads) =>
      orThrow(K.solveNonlinear(problem, problem.start(), solver, { threads })),
    )
    expect(two.history).toEqual(one.history)
    expect(two.x.every((value, k) => value === one.x[k])).toBe(true)
  })

  test('schwarz averages the unknowns that listed parts share, and can widen them', () => {
    const A = K.dense([
      [2, -1, 0],
      [-1, 2, -1],
      [0, -1, 2],
    ])
    const parts = [
      [0, 1],
      [1, 2],
    ]
    const once = (settings) => {
      const M = K.schwarz({ variant: 'averaged', ...settings })
      const result = K.solve(
        A,
        [3, 0, 0],
        pipe(K.richardson(), K.precondition(M), until(K.maxIterations(1))),
      )
      return result.left ?? result.right
    }
    const close = (values) => values.map((value) => expect.closeTo(value, 12))
    expect([...once({ parts, overlap: 0 }).x]).toEqual(close([2, 0.5, 0]))
    expect([...once({ parts, overlap: 1 }).x]).toEqual(close([2.25, 1.5, 0.75]))
    const written = orThrow(K.solverToJson(K.precondition(K.schwarz({ parts }))(K.gmres)))
    expect(orThrow(K.solverToJson(orThrow(K.solverFromJson(written))))).toEqual(written)
    expect(once({ parts: [[0, 1]] }).message).toMatch(/unknown 2 is in none of the parts/)
    expect(once({ parts: [[0], [1, 3]] }).message).toMatch(/parts\[1\]\[1\] is 3/)
    expect(once({ parts: [[0, 1, 2], []] }).message).toMatch(/the unknowns of each part/)
  })
})

test.each([
  [() => F.edgeBased({ beta: 2 }), /beta.*from 0 to 1/],
  [() => F.edgeUpwinding({ bias: 1 }), /bias/],
  [() => F.cappedViscosity({ factor: 0 }), /factor/],
  [() => F.schwarzNewton({ steps: 0 }), /steps/],
  [() => F.schwarzNewton({ innerSteps: 1.5 }), /innerSteps/],
  [
    () => orThrow(K.solveNonlinear({ residual: (x) => x }, [1], K.newton, { part: {} })),
    /meshPart/,
  ],
])('bad settings are named: %#', (act, words) => expect(act).toThrow(words))
