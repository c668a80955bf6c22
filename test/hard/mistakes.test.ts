/** Slips that the compiler would catch, as they are met in plain JavaScript. */
import * as K from 'krylov-ts'
import * as fem from 'krylov-ts/fem'
import { operatorLaws, preconditionerLaws, spd } from 'krylov-ts/laws'
import { describe, expect, test } from 'vitest'

const { cg, gmres, orThrow, pipe, precondition, solve } = K
const A = K.gallery('poisson2d:2')
const b = [1, 2, 3, 4]

const refusal = (result): string => {
  expect(result.left?._tag).toBe('invalid-input')
  return result.left.message
}

describe('options', () => {
  test('one that does not exist is refused by every driver', async () => {
    const tol = { tol: 1e-12 }
    const results = [
      solve(A, b, cg, tol),
      K.solveShifted(A, b, [1], cg, tol),
      [...K.iterates(A, b, cg, tol)].at(-1).result,
      await K.solveAsync(A, b, cg, tol),
      K.prepare(A, cg, tol),
      orThrow(K.prepare(A, cg)).solve(b, tol),
      K.explain(A, cg, tol),
      K.evaluate(K.norm(b), tol),
    ]
    for (const result of results) expect(refusal(result)).toMatch(/has no setting "tol"; it has /)
  })

  test('a guess, a tolerance or a preconditioner does not pass for the options', () => {
    for (const stray of [b, 1e-3, K.amg(), precondition(K.amg())]) {
      expect(refusal(solve(A, b, cg, stray))).toMatch(/takes an object of settings; it has x0/)
    }
  })

  test('a prepared solve does not pretend to change its back end', () => {
    const result = orThrow(K.prepare(A, cg)).solve(b, { backend: 'js' })
    expect(refusal(result)).toMatch(/a prepared solve has no setting "backend"/)
  })
})

describe('solvers', () => {
  const { idr, bicgstabL, chebyshev, richardson, lgmres, orthomin, orthores, iom, gcrodr } = K
  const builders = [idr, bicgstabL, chebyshev, richardson, lgmres, orthomin, orthores, iom, gcrodr]

  test('a misspelt setting of a method is refused', () => {
    const solvers = [
      ...[...builders, K.adop, K.adopw, K.adoph].map((build) => build({ s: 2 })),
      ...[K.smoothing, K.normalEquations].map((build) => build({ s: 2 })(cg)),
    ]
    for (const solver of solvers) expect(refusal(solve(A, b, solver))).toMatch(/no setting "s"/)
    expect(refusal(solve(A, b, idr(2)))).toMatch(/an object of settings; it has shadows/)
  })

  test('a missing call, or a part in the wrong place, gets its remedy', () => {
    expect(refusal(solve(A, b, idr))).toMatch(/must be called, as in idr\(\)/)
    expect(refusal(solve(A, b, K.direct()))).toMatch(/pipe\(gmres, precondition\(M\)\)/)
    expect(refusal(solve(A, b, pipe(cg, precondition(K.amg))))).toMatch(/call a recipe/)
    expect(() => pipe(cg, K.amg())).toThrow(/argument 2 .* inside precondition/)
    expect(() => pipe(gmres, K.restart(2), K.maxIterations(3))).toThrow(/argument 3 .* until/)
  })

  test('a new method with misspelt or missing traits is refused', () => {
    const idle = () => ({ init: (state) => state, step: (state) => state })
    const messageOf = (...rest) => refusal(solve(A, b, K.method('mine', ...rest)))
    expect(messageOf({ minimizes: 'residual' }, idle)).toMatch(/no setting "minimizes"/)
    expect(messageOf({ minimises: 'norm' }, idle)).toMatch(/minimises must be .* but is norm/)
    expect(messageOf({ requires: ['symmetric'] }, idle)).toMatch(/requires must be/)
    expect(messageOf(idle)).toMatch(/takes a name, traits such as \{\}, and a function/)
  })

  test('orThrow says when it has nothing to unwrap', () => {
    expect(() => orThrow(orThrow(solve(A, b, cg)))).toThrow(/unwrapped already, or not awaited/)
  })
})

describe('operators', () => {
  test('a misspelt trait is refused', () => {
    expect(refusal(solve(K.assume(A, { spd: true }), b))).toMatch(/assume has no setting "spd"/)
  })

  test('an async function is refused, since its product would come too late', () => {
    const late = K.matrixFree({ shape: [4, 4], apply: async (x, y) => y.set(x) })
    expect(refusal(solve(late, b))).toMatch(/solveAsync and external/)
  })

  test('arrays stand for vectors on either side of a sum', () => {
    const D = K.diagonal([2, 3])
    expect([...orThrow(K.evaluate(K.sub([5, 5], K.apply(D, [1, 2]))))]).toEqual([3, -1])
    const { re, im } = orThrow(K.evaluate(K.add({ re: [1], im: [2] }, [3])))
    expect([...re, ...im]).toEqual([4, 2])
  })
})

test('a misspelt claim or option does not drop a law in silence', () => {
  expect(() => spd({ feild: 'complex' })).toThrow(/no setting "feild"/)
  expect(() => operatorLaws(A, { definite: true })).toThrow(/no setting "definite"/)
  expect(() => preconditionerLaws(K.ic(), spd(), { definit: true })).toThrow(/"definit"/)
})

describe('finite elements', () => {
  const mesh = fem.boxMesh({ cells: [2, 2] })
  const space = fem.space(mesh, { u: fem.P1 })
  const traced = (form) => () => fem.weakProblem(space, { form })

  test("JavaScript's own arithmetic in a form is refused", () => {
    const forms = [
      ({ u }, { u: v }, { x }) => fem.times(x[0] > 0.5 ? 1 : 0, u, v),
      ({ u }, { u: v }, { x }) => fem.times(Math.sin(x[0]), u, v),
      ({ u }, { u: v }) => u * v,
    ]
    for (const form of forms) expect(traced(form)).toThrow(/JavaScript's operators and Math/)
  })

  test("a solver's arithmetic in a form is refused", () => {
    expect(traced(({ u }, { u: v }) => K.mul(u, v))).toThrow(/from krylov-ts\/fem/)
  })

  test('to subtract something undefined is not to negate', () => {
    const form = ({ u }, { u: v }, _, { load }) => fem.times(fem.minus(u, load), v)
    expect(traced(form)).toThrow(/minus needs an expression, but got undefined/)
  })

  test('a mesh that was not unwrapped is named as such', () => {
    const users = [
      (given) => fem.space(given, { u: fem.P1 }),
      fem.refine,
      fem.meshPlot,
      fem.withBoundaries({ wall: ['left'] }),
      fem.withRegions({ all: () => true }),
      fem.keepCells(() => true),
      fem.mapPoints((point) => point),
    ]
    for (const use of users) {
      expect(() => use({ _tag: 'Right', right: mesh })).toThrow(/a result, which orThrow unwraps/)
    }
  })

  test('a step that was skipped is named', () => {
    const fields = fem.interpolate(space, { u: 0 })
    expect(() => fem.weakProblem(mesh, { form: () => 0 })).toThrow(/from space\(mesh, elements\)/)
    expect(() => fem.toVtu(fields)).toThrow(/as sample\(fields\) gives/)
    expect(() => fem.sample({ fields })).toThrow(/orThrow\(result\)\.fields/)
  })
})
