import * as K from 'krylov-ts'
import { referenceBackend } from 'krylov-ts/laws'
import { describe, expect, test } from 'vitest'
import {
  bands,
  byFunction,
  distance,
  exactSolution,
  failureOf,
  limited,
  ones,
  residualOf,
  times,
  wave,
} from './systems.js'

const { pipe, solve, orThrow } = K
const laplacian = bands(40, -1, 2, -1)
const drift = bands(40, -1.5, 3, -0.5)
const b = wave(40)

describe.each([
  ['wasm', 'wasm'],
  ['js', 'js'],
  ['reference', referenceBackend],
])('on %s', (_, backend) => {
  test('CG gives the parabola of the one-dimensional Poisson problem', () => {
    const { x, iterations } = orThrow(solve(K.dense(laplacian), ones(40), K.cg, { backend }))
    x.forEach((value, i) => expect(value).toBeCloseTo(((i + 1) * (40 - i)) / 2, 8))
    // A symmetric b has 20 of the eigenvectors.
    expect(iterations).toBe(20)
  })

  test.each(['left', 'right', 'split'])('GMRES and BiCGSTAB take M on the %s', (side) => {
    for (const method of [K.gmres, K.bicgstab]) {
      const solver = pipe(method, K.restart(7), K.precondition(K.jacobi(), side))
      expect(
        residualOf(drift, orThrow(solve(K.dense(drift), b, solver, { backend })).x, b),
      ).toBeLessThan(1e-8)
    }
  })

  test('an inverse nests inside an operator', () => {
    const exact = pipe(K.cg, K.until(K.relativeResidual(1e-13)))
    const S = K.add(K.identity(40), K.inverse(K.dense(laplacian), exact))
    const { x } = orThrow(solve(S, b, K.cg, { backend }))
    const Sx = exactSolution(laplacian, x).map((value, i) => value + x[i])
    expect(distance(Sx, b)).toBeLessThan(1e-7)
  })
})

test('restarted GMRES(1) is the minimal residual iteration', () => {
  let x = new Array(40).fill(0)
  for (let k = 0; k < 5; k++) {
    const r = times(drift, x).map((value, i) => b[i] - value)
    const q = times(drift, r)
    const [[along], [square]] = [times([q], r), times([q], q)]
    x = x.map((value, i) => value + (along / square) * r[i])
  }
  const failure = failureOf(solve(K.dense(drift), b, limited(pipe(K.gmres, K.restart(1)), 5)))
  expect(distance(failure.x, x)).toBeLessThan(1e-14)
})

describe('failures', () => {
  test.each([
    ['a short b', () => solve(K.dense(drift), [1, 2]), /b has length 2/],
    ['a NaN in b', () => solve(K.dense([[1]]), [NaN]), /b\[0\] is NaN/],
    ['a NaN in A', () => solve(K.dense([[NaN]]), [1]), /NaN/],
    ['a short guess', () => solve(K.dense(drift), b, K.gmres, { x0: [1] }), /x0 has length 1/],
    [
      'an index out of range',
      () => solve(K.coo({ shape: [1, 1], row: [1], col: [0], data: [1] }), [1]),
      /out of range/,
    ],
    ['a flat array for A', () => solve([1], [1]), /must be an operator/],
    [
      'an uncalled recipe',
      () => solve(K.dense([[1]]), [1], pipe(K.cg, K.precondition(K.jacobi))),
      /jacobi\(\)/,
    ],
    ['restart 0', () => solve(K.dense([[1]]), [1], pipe(K.gmres, K.restart(0))), /restart/],
    [
      'a fractional limit',
      () => solve(K.dense([[1]]), [1], pipe(K.cg, K.until(K.maxIterations(1.5)))),
      /whole/,
    ],
    ['CG on a general matrix', () => solve(K.dense(drift), b, K.cg), /symmetric/],
    [
      'a misfit preconditioner',
      () => solve(K.dense(drift), b, pipe(K.gmres, K.precondition(K.identity(3)))),
      /3 × 3/,
    ],
    ['a missing adjoint', () => solve(byFunction(drift), b, K.bicg), /adjoint/],
  ])('%s is invalid input', (_, run, message) => {
    expect(failureOf(run())).toMatchObject({
      _tag: 'invalid-input',
      message: expect.stringMatching(message),
    })
  })

  test.each([
    [
      'indefinite',
      [
        [1, 0],
        [0, -1],
      ],
      [1, 1],
      K.cg,
      /minres/,
    ],
    [
      'breakdown',
      [
        [0, 1],
        [-1, 0],
      ],
      [1, 0],
      K.bicgstab,
      /gmres/,
    ],
    [
      'preconditioner',
      [
        [1, 1, 0],
        [1, 1, 1],
        [0, 1, 1],
      ],
      [1, 2, 3],
      pipe(K.gmres, K.precondition(K.ilu())),
      /pivot/,
    ],
    [
      'stagnation',
      [
        [0, 1],
        [1, 0],
      ],
      [1, 0],
      pipe(K.gmres, K.restart(1)),
      /longer restart/,
    ],
    [
      'diverged',
      [
        [5, 0],
        [0, 1],
      ],
      [1, 1],
      K.richardson(),
      /growing/,
    ],
    ['iteration-limit', laplacian, b, pipe(K.cg, K.until(K.maxIterations(3))), /more iterations/],
    [
      'stopped',
      laplacian,
      b,
      pipe(K.cg, K.until(K.stopWhen(({ iteration }) => iteration === 2))),
      /guess/,
    ],
    ['stopped', laplacian, b, pipe(K.cg, K.until(K.timeLimit(0))), /time limit/],
  ])(
    '%s has a remedy, a finite iterate and its true residual',
    (tag, rows, rhs, solver, remedy) => {
      const { _tag, message, x, relativeResidual } = failureOf(solve(K.dense(rows), rhs, solver))
      expect([_tag, x.every(Number.isFinite)]).toEqual([tag, true])
      expect(message).toMatch(remedy)
      expect(relativeResidual / residualOf(rows, x, rhs)).toBeCloseTo(1, 10)
    },
  )

  test('a guard that fails leaves the iterate before it', () => {
    const rows = [
      [4, 0, 0],
      [0, 1, 0],
      [0, 0, -0.1],
    ]
    const failure = failureOf(solve(K.dense(rows), [1, 1, 1], K.cg))
    expect(failure.iterations).toBeGreaterThan(0)
    expect(failure.x).toEqual(
      failureOf(solve(K.dense(rows), [1, 1, 1], limited(K.cg, failure.iterations))).x,
    )
  })

  test('a method that lies about its residual is not believed', () => {
    const liar = K.method('liar', {}, () => ({
      init: ({ x, r }) => ({ x, r }),
      step: ({ x, r }) => ({ x, r: K.scale(0, r) }),
    }))
    expect(failureOf(solve(K.dense(drift), b, liar))).toMatchObject({
      _tag: 'stagnation',
      relativeResidual: 1,
    })
  })

  test('a tolerance below rounding ends in stagnation', () => {
    const failure = failureOf(
      solve(K.dense(laplacian), b, pipe(K.cg, K.until(K.relativeResidual(1e-20)))),
    )
    expect(failure._tag).toBe('stagnation')
    expect(failure.relativeResidual).toBeLessThan(1e-13)
  })

  test('a solution too large for a double is no success', () => {
    expect(failureOf(solve(K.diagonal([1e-200]), [1e200], K.cg)).x).toEqual(Float64Array.of(0))
  })
})

test.each([1e-200, 1e200])('data scaled by %s gives the same solution', (size) => {
  const scaled = K.dense(drift.map((row) => row.map((entry) => size * entry)))
  for (const solver of [K.gmres, K.bicgstab, K.lsqr]) {
    const { x } = orThrow(
      solve(
        scaled,
        b.map((entry) => size * entry),
        solver,
      ),
    )
    expect(residualOf(drift, x, b)).toBeLessThan(1e-8)
  }
})

test('with no tolerance, exactly the iterations asked for are run', () => {
  for (const method of [K.cg, K.bicgstab, pipe(K.gmres, K.restart(7))]) {
    const { _tag, iterations, history } = failureOf(
      solve(K.dense(laplacian), b, limited(method, 1000)),
    )
    expect([_tag, iterations, history.length]).toEqual(['iteration-limit', 1000, 1001])
  }
})

describe('function operators', () => {
  test('one that overwrites its argument changes neither b nor the verdict', () => {
    const vandal = K.matrixFree({
      shape: [40, 40],
      apply: (x, y) => (y.set(times(drift, x)), x.fill(7)),
    })
    expect(residualOf(drift, orThrow(solve(vandal, b, K.gmres)).x, b)).toBeLessThan(1e-8)
    expect(b).toEqual(wave(40))
  })

  test('one that returns its product, or its argument, works too', () => {
    const returning = K.matrixFree({ shape: [40, 40], apply: (x) => times(drift, x) })
    const solver = pipe(K.gmres, K.precondition(K.matrixFree({ shape: [40, 40], apply: (x) => x })))
    expect(residualOf(drift, orThrow(solve(returning, b, solver)).x, b)).toBeLessThan(1e-8)
  })

  test('a NaN stops the solve at once, with the last finite iterate', () => {
    let calls = 0
    const failing = K.matrixFree({
      shape: [40, 40],
      apply: (x, y) => y.set(++calls === 4 ? [NaN] : times(laplacian, x)),
    })
    const failure = failureOf(solve(failing, b, K.cg))
    expect(failure).toMatchObject({ iterations: 3, message: expect.stringMatching(/NaN/) })
    expect(failure.x).toEqual(failureOf(solve(byFunction(laplacian), b, limited(K.cg, 3))).x)
  })

  test('a real one serves a complex right-hand side', () => {
    const { x } = orThrow(solve(byFunction(drift), { re: b, im: ones(40) }, K.gmres))
    expect(distance(x.im, exactSolution(drift, ones(40)))).toBeLessThan(1e-6)
  })
})

describe('a prepared solver', () => {
  const prepare = () =>
    orThrow(K.prepare(K.dense(drift), pipe(K.gmres, K.precondition(K.jacobi()))))

  test('survives an exception from a callback', () => {
    const prepared = prepare()
    const { x } = orThrow(prepared.solve(b))
    const onIteration = () => {
      throw new Error('mine')
    }
    expect(() => prepared.solve(b, { onIteration })).toThrow('mine')
    expect(orThrow(prepared.solve(b)).x).toEqual(x)
  })

  test('can be used from inside its own callback, and after dispose', () => {
    const prepared = prepare()
    const [alone, other] = [b, ones(40)].map((rhs) => orThrow(prepared.solve(rhs)).x)
    const onIteration = () => expect(orThrow(prepared.solve(ones(40))).x).toEqual(other)
    expect(orThrow(prepared.solve(b, { onIteration })).x).toEqual(alone)
    prepared.dispose()
    expect(orThrow(prepared.solve(b)).x).toEqual(alone)
  })

  test('takes new values', () => {
    const rows = bands(40, -1, 4, -2)
    const next = orThrow(prepare().update(K.dense(rows)))
    expect(residualOf(rows, orThrow(next.solve(b)).x, b)).toBeLessThan(1e-8)
  })
})

describe('iterates', () => {
  test('are computed only as they are asked for', () => {
    let calls = 0
    const counting = K.matrixFree({
      shape: [40, 40],
      apply: (x, y) => (calls++, y.set(times(laplacian, x))),
    })
    const steps = K.iterates(counting, b, K.cg)
    expect(calls).toBe(0)
    for (const { iteration } of steps) if (iteration === 3) break
    expect(calls).toBe(3)
  })

  test('give each iterate, even after the solve has moved on', () => {
    const A = K.dense(drift)
    const steps = [...K.iterates(A, b, K.gmres)]
    expect(steps[4].x).toEqual(failureOf(solve(A, b, limited(K.gmres, 5))).x)
    expect(steps.map(({ result }) => result !== undefined)).toEqual(
      steps.map((_, k) => k === steps.length - 1),
    )
    expect(steps.at(-1).x).toEqual(orThrow(solve(A, b, K.gmres)).x)
  })

  test('end in a failure for bad input', () => {
    expect([...K.iterates(K.dense(drift), [1])].map(({ result }) => result.left._tag)).toEqual([
      'invalid-input',
    ])
  })
})
