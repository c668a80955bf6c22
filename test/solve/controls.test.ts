import { referenceBackend } from 'krylov-ts/laws'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import * as K from 'krylov-ts'
import { loadCheckpoint, loadMatrix, saveCheckpoint } from 'krylov-ts/node'
import { describe, expect, test } from 'vitest'
import { methodNames } from '../../src/io/solver-json/decode.js'
import { hasShared, sharedPath } from '../shared.js'
import {
  bands,
  distance,
  exactSolution,
  failureOf,
  length,
  limited,
  ones,
  residualOf,
  times,
  wave,
} from './systems.js'

const { pipe, solve, orThrow, until } = K
const laplacian = bands(40, -1, 2.05, -1)
const drift = bands(40, -1.5, 3, -0.5)
const uneven = drift.map((row, i) => row.map((entry) => entry * (1 + i * i)))
const b = wave(40)
const transposed = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]))

describe('stopping tests', () => {
  test('criteria form a monoid', () => {
    const { concat, empty } = K.criterionMonoid
    const criterion = fc.oneof(
      fc.nat(30).map(K.maxIterations),
      fc.nat(8).map((k) => K.relativeResidual(10 ** -k)),
    )
    const run = (each) => [...K.iterates(K.dense(drift), b, pipe(K.gmres, until(each)))].length
    fc.assert(
      fc.property(criterion, criterion, criterion, (p, q, r) => {
        expect(run(concat(concat(p, q), r))).toEqual(run(concat(p, concat(q, r))))
        expect(run(concat(p, empty))).toEqual(run(p))
        expect(run(concat(q, p))).toEqual(run(concat(p, q)))
      }),
      { numRuns: 10 },
    )
  })

  const x0 = ones(40)
  const solution = exactSolution(uneven, b)
  const scaledResidual = (x) =>
    length(times(uneven, x).map((value, i) => (b[i] - value) / uneven[i][i]))
  const rootScaled = (x) =>
    length(times(uneven, x).map((value, i) => (b[i] - value) / Math.sqrt(uneven[i][i])))
  const zero = new Float64Array(40)
  const residual = (x) => distance(b, times(uneven, x))
  const error = (x) => distance(x, solution)
  test.each([
    ['absoluteResidual', K.absoluteResidual(1e-3), residual, 1e-3],
    ['relativeResidual', K.relativeResidual(1e-3), residual, 1e-3 * length(b)],
    [
      'relativeResidual',
      K.relativeResidual(1e-3, { over: 'guess' }),
      residual,
      1e-3 * residual(x0),
    ],
    ['relativeError', K.relativeError(1e-3, solution), error, 1e-3 * length(solution)],
    ['relativeError', K.relativeError(1e-3, solution, { over: 'guess' }), error, 1e-3 * error(x0)],
    [
      'preconditionedResidual',
      K.preconditionedResidual(1e-3),
      scaledResidual,
      1e-3 * scaledResidual(zero),
    ],
    [
      'preconditionedResidual',
      K.preconditionedResidual(1e-3, { part: 'left', over: 'guess' }),
      rootScaled,
      1e-3 * rootScaled(x0),
    ],
    ['acceptWhen', K.acceptWhen((_, r) => length(r) <= 0.5), residual, 0.5],
  ])('%s ends at the first iterate that meets it', (name, criterion, measure, bound) => {
    const solver = pipe(K.gmres, K.precondition(K.jacobi()))
    const found = orThrow(solve(K.dense(uneven), b, pipe(solver, until(criterion)), { x0 }))
    const before = failureOf(
      solve(K.dense(uneven), b, limited(solver, found.iterations - 1), { x0 }),
    )
    expect([found.criterion, measure(found.x) <= bound, measure(before.x) <= bound]).toEqual([
      name,
      true,
      false,
    ])
  })

  test('stagnation gives up on slow progress', () => {
    const slow = pipe(K.richardson({ alpha: 1e-4 }), until(K.stagnation(20, 0.5)))
    expect(failureOf(solve(K.dense(drift), b, slow))).toMatchObject({
      _tag: 'stagnation',
      iterations: 21,
    })
  })
})

describe('least squares', () => {
  const tall = [
    [1, 0],
    [1, 1],
    [1, 2],
  ]

  test('a rectangular system passes on Aᴴr, and says so', () => {
    const { x, criterion, message } = orThrow(solve(K.dense(tall), [6, 0, 0], K.lsqr))
    expect(distance(x, [5, -3])).toBeLessThan(1e-12)
    expect([criterion, message]).toEqual(['leastSquares', expect.stringMatching(/least-squares/)])
  })

  test('a square one does so only when asked', () => {
    const singular = K.dense([
      [1, 0],
      [0, 0],
    ])
    expect(solve(singular, [1, 1], K.lsqr)._tag).toBe('Left')
    const { x } = orThrow(solve(singular, [1, 1], pipe(K.lsqr, until(K.leastSquares(1e-10)))))
    expect(distance(x, [1, 0])).toBeLessThan(1e-10)
  })

  test('damping is not satisfied by an exact solution of A x = b', () => {
    const { x } = orThrow(solve(K.dense([[2]]), [2], pipe(K.lsqr, K.damping(2)), { x0: [1] }))
    expect(x[0]).toBeCloseTo(4 / (4 + 4), 12)
  })
})

test.each(['split', 'diagonal', 'rows'])('the %s scaling undoes uneven rows', (kind) => {
  const plain = pipe(K.gmres, K.restart(5))
  const scaled = orThrow(solve(K.dense(uneven), b, pipe(plain, K.scaling(kind))))
  expect(residualOf(uneven, scaled.x, b)).toBeLessThan(1e-8)
  expect(
    solve(K.dense(uneven), b, pipe(plain, until(K.maxIterations(2 * scaled.iterations))))._tag,
  ).toBe('Left')
  // ILU(0) of a tridiagonal matrix is exact, if it is set up on the scaled one.
  expect(
    orThrow(solve(K.dense(uneven), b, pipe(plain, K.scaling(kind), K.precondition(K.ilu()))))
      .iterations,
  ).toBe(1)
})

test('random and perturbed guesses have the sizes promised', () => {
  expect(length(times(drift, orThrow(K.randomGuess(K.dense(drift), b)))) / length(b)).toBeCloseTo(
    0.1,
    12,
  )
  expect(distance(orThrow(K.perturbedGuess(b, { size: 0.01 })), b) / length(b)).toBeCloseTo(
    0.01,
    12,
  )
})

describe('the bilinear form', () => {
  test.each([K.cg, K.cr, K.bicg, K.qmr].map((each) => [each.method.name, each]))(
    'lets %s end in three steps on three eigenvalues',
    (_, method) => {
      const A = K.diagonal({ re: [1, 2, -3, 1], im: [1, -1, 2, 1] })
      const { x, iterations } = orThrow(solve(A, [2, 5, 13, 4], pipe(method, K.bilinear)))
      expect(distance([...x.re, ...x.im], [1, 2, -3, 2, -1, 1, -2, -2])).toBeLessThan(1e-12)
      expect(iterations).toBe(3)
    },
  )

  test.skipIf(!hasShared)('solves dwg961b', () => {
    const A = orThrow(loadMatrix(sharedPath('matrices/dwg961b.mtx.gz')))
    const rhs = orThrow(K.evaluate(K.apply(A, ones(961))))
    const { x } = orThrow(solve(A, rhs, pipe(K.cg, K.bilinear, K.precondition(K.jacobi()))))
    const r = K.sub(K.vector(rhs), K.apply(A, x))
    const ratio = orThrow(
      K.evaluate(K.div(K.norm(r), K.norm(K.vector(rhs))), { backend: referenceBackend }),
    )
    expect(ratio.re).toBeLessThan(1e-8)
  })
})

describe('falling back', () => {
  test('goes on from the best iterate, and keeps the goal', () => {
    const first = pipe(K.bicgstab, until(K.maxIterations(4), K.relativeResidual(1e-12)))
    const seen = []
    const onIteration = ({ iteration }) => seen.push(iteration)
    const found = orThrow(
      solve(
        K.dense(drift),
        b,
        pipe(K.cg, until(K.relativeResidual(1e-12)), K.orElse(first), K.orElse(K.gmres)),
        { onIteration },
      ),
    )
    expect(found.attempts.map(({ status }) => status)).toEqual([
      'invalid-input',
      'iteration-limit',
      'converged',
    ])
    expect(residualOf(drift, found.x, b)).toBeLessThan(1e-12)
    expect(found.history[5]).toBeLessThanOrEqual(found.history[4])
    expect(seen).toEqual(found.history.slice(1).map((_, k) => k + 1))
  })

  test('a later limit is on the total', () => {
    const both = pipe(K.cg, until(K.maxIterations(3)), K.orElse(K.gmres), until(K.maxIterations(5)))
    expect(
      failureOf(solve(K.dense(laplacian), b, both)).attempts.map(({ iterations }) => iterations),
    ).toEqual([3, 2])
  })

  test('has a JSON form', () => {
    const solver = pipe(K.cg, K.orElse(pipe(K.gmres, K.refinement)), until(K.stagnation(9)))
    const json = orThrow(K.solverToJson(solver))
    expect(
      orThrow(K.solverToJson(orThrow(K.solverFromJson(JSON.parse(JSON.stringify(json)))))),
    ).toEqual(json)
  })
})

test('refinement takes single precision to double accuracy', () => {
  const tight = until(K.relativeResidual(1e-13))
  expect(
    failureOf(solve(K.dense(laplacian), b, pipe(K.cg, K.precision('single'), tight)))._tag,
  ).toBe('stagnation')
  const { x } = orThrow(solve(K.dense(laplacian), b, pipe(K.cg, K.refinement, tight)))
  expect(residualOf(laplacian, x, b)).toBeLessThan(1e-13)
})

test('a declared null space gives the solution of least norm', () => {
  const free = bands(3, -1, 2, -1)
  free[0][0] = free[2][2] = 1
  const solver = pipe(K.cg, K.precondition(K.diagonal([1, 2, 5])))
  const { x } = orThrow(
    solve(K.withNullSpace(K.dense(free), 'constant'), [1, 0, -1], solver, { x0: [3, 1, 4] }),
  )
  expect(distance(x, [1, 0, -1])).toBeLessThan(1e-12)
})

describe('reverse communication', () => {
  const A = K.external('A', [40, 40])
  const solver = pipe(K.bicg, K.precondition(K.external('M', [40, 40])))
  const answer = ({ operator, adjoint, x, y }) =>
    y.set(
      operator === 'M'
        ? x.map((value) => value / 3)
        : times(adjoint ? transposed(drift) : drift, x),
    )
  const converse = (decide) => {
    const conversation = K.requests(A, b, solver)
    for (let next = conversation.next(); ;) {
      if (next.done) return next.value
      next = conversation.next(
        next.value._tag === 'product' ? answer(next.value) : decide(next.value.step),
      )
    }
  }

  test('asks for each product with A, Aᴴ and M', () => {
    expect(residualOf(drift, orThrow(converse(() => undefined)).x, b)).toBeLessThan(1e-8)
  })

  test('asks whether to stop', () => {
    const failure = failureOf(converse(({ iteration }) => (iteration === 3 ? 'stop' : undefined)))
    expect(failure).toMatchObject({ _tag: 'stopped', iterations: 3 })
    expect(failure.relativeResidual).toBeCloseTo(residualOf(drift, failure.x, b), 12)
  })

  test('has an asynchronous form, which a signal stops', async () => {
    const later = async (request) => answer(await request)
    expect(orThrow(await K.solveAsync(A, b, solver, { answer: later })).x).toEqual(
      orThrow(converse(() => undefined)).x,
    )
    const endless = limited(K.cg, 1e9)
    const stopped = await K.solveAsync(K.gallery('poisson2d:20'), wave(400), endless, {
      signal: AbortSignal.timeout(1),
    })
    expect(failureOf(stopped)._tag).toBe('stopped')
  })

  test('is the only way to apply an external operator', () => {
    expect(failureOf(solve(A, b, K.gmres)).message).toMatch(/external/)
  })
})

describe('a saved solve', () => {
  const A = K.dense(laplacian)
  const checkpointAt = (solver, iteration) => {
    for (const step of K.iterates(A, b, solver))
      if (step.iteration === iteration) return step.checkpoint()
    throw new Error('the solve was too short')
  }

  test.each([...methodNames(), 'first-of'])('resumes %s to the same bits', (name) => {
    const method =
      name === 'first-of'
        ? pipe(limited(K.cg, 2), K.orElse(K.gmres))
        : orThrow(K.solverFromJson({ method: name }))
    const solver = limited(pipe(method, K.restart(4), K.precondition(K.jacobi())), 14)
    const resume = orThrow(K.decodeCheckpoint(K.encodeCheckpoint(checkpointAt(solver, 5))))
    const [whole, resumed] = [{}, { resume }].map((options) =>
      failureOf(solve(A, b, solver, options)),
    )
    expect({ ...resumed, seconds: 0 }).toEqual({ ...whole, seconds: 0 })
  })

  test('goes through a file, and is refused if damaged or foreign', () => {
    const folder = mkdtempSync(join(tmpdir(), 'krylov-'))
    orThrow(saveCheckpoint(join(folder, 'saved'), checkpointAt(K.cg, 5)))
    const resume = orThrow(loadCheckpoint(join(folder, 'saved')))
    rmSync(folder, { recursive: true })
    expect(orThrow(solve(A, b, K.cg, { resume })).x).toEqual(orThrow(solve(A, b, K.cg)).x)
    expect(failureOf(solve(A, b, K.gmres, { resume })).message).toMatch(/made by cg/)
    expect(failureOf(solve(A, ones(40), K.cg, { resume })).message).toMatch(
      /another right-hand side/,
    )
    expect(failureOf(K.decodeCheckpoint(K.encodeCheckpoint(resume).slice(0, -1))).message).toMatch(
      /damaged/,
    )
  })
})
