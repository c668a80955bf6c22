import * as K from 'krylov-ts'
import * as fem from 'krylov-ts/fem'
import * as F from 'krylov-ts/flow'
import { meshPart } from 'krylov-ts/mpi'
import { distance, outcomeOf, report } from './support.js'

const { pipe, until, innerSolver, precondition } = K
const tight = until(K.relativeResidual(1e-10))
const assembled = pipe(
  K.newton,
  innerSolver(pipe(K.gmres, precondition(K.schwarz()), until(K.relativeResidual(1e-10)))),
)

/** −0.05 ∇²u + a · ∇u + c u³ = 1. */
const cubic = (mesh, conditions = [{ on: ['left', 'bottom'], fix: { u: ([x]) => x } }]) =>
  fem.weakProblem(fem.space(mesh, { u: fem.P1 }), {
    given: { c: 1 },
    form: ({ u }, { u: v }, _, { c }) => {
      const balance = fem.plus(fem.inner([1, 0.5], fem.grad(u)), fem.times(c, u, u, u), -1)
      return fem.plus(fem.times(balance, v), fem.times(0.05, fem.inner(fem.grad(u), fem.grad(v))))
    },
    conditions,
  })

const stream = { density: 1, velocity: [2, 0], pressure: 1 / 1.4 }

/** A channel with a curved floor, whose vertices have axes of their own. */
const bump = fem.mapPoints(([x, y]) => [x, y + 0.1 * (1 - y) * Math.sin(1.5 * x) ** 2])(
  fem.boxMesh({ cells: [14, 5], to: [2, 1], split: 'rising' }),
)

const channel = (mesh, settings = {}) =>
  F.compressibleFlow({
    mesh,
    boundaries: [
      { on: 'left', inflow: stream },
      { on: ['bottom', 'top'], wall: 'slip' },
      { on: mesh.isPart ? ['right', 'cut'] : 'right', outflow: {} },
    ],
    ...{ stabilisation: F.edgeUpwinding(), shockCapturing: F.cappedViscosity(), ...settings },
  })

await report((world) => {
  /** Runs on the parts and on the whole. `run` gives a result and the way to its snapshot. */
  const compare = (mesh, field, run) => {
    const part = meshPart(world, mesh)
    const [result, snapshotOf] = run(part.mesh, { part })
    const shared = outcomeOf(result)
    const joined = part.gather(snapshotOf(shared.x))
    if (world.rank > 0) return undefined
    const [whole, wholeSnapshotOf] = run(mesh, {})
    const alone = outcomeOf(whole)
    const [ours, theirs] = [shared, alone].map((each) => each.history?.[0] ?? each.time)
    return {
      isSolved: [result._tag, whole._tag],
      message: shared.message,
      iterations: [shared.counts.iterations, alone.counts.iterations],
      first: Math.abs(ours / theirs - 1),
      distance: distance(joined.fields[field], wholeSnapshotOf(alone.x).fields[field]),
    }
  }
  const square = fem.unstructuredMesh({ cells: [10, 10], seed: 1 })
  const scalar = (solver, posed = (problem) => problem) =>
    compare(square, 'u', (mesh, options) => {
      const problem = cubic(mesh)
      const result = K.solveNonlinear(posed(problem), problem.start(), solver, options)
      return [result, (x) => fem.sample(problem.fields(x))]
    })
  const gas = (run) =>
    compare(bump, 'rho', (mesh, options) => {
      const flow = channel(mesh)
      return [run(flow, options), flow.snapshot]
    })

  const part = meshPart(world, square)
  const problem = cubic(part.mesh)
  const start = problem.start()
  const isLast = world.rank === world.size - 1
  /** Whether every rank ends in the same words, and what they are. */
  const ending = (changes, solver = assembled, options = {}) => {
    const posed = { ...problem, ...(isLast && changes) }
    const result = K.solveNonlinear(posed, start, solver, { part, ...options })
    const { _tag, message } = outcomeOf(result)
    const mark = [...message].reduce((sum, letter) => sum + letter.codePointAt(0), 0)
    const marks = new Float64Array(part.mesh.points.length / 2).fill(mark)
    const all = part.gather({ mesh: part.mesh, fields: { marks } })?.fields.marks
    return { _tag, message, isShared: all?.every((other) => other === mark) }
  }
  const thrown = (act) => {
    try {
      return void act()
    } catch (error) {
      return error.message
    }
  }
  const quadratic = fem.weakProblem(fem.space(part.mesh, { u: fem.P2 }), {
    form: ({ u }, { u: v }) => fem.times(fem.minus(u, 1), v),
  })
  return {
    solves: {
      assembled: scalar(pipe(assembled, K.lineSearch(), tight)),
      anderson: scalar(pipe(assembled, K.relaxation(0.5), K.anderson(), tight)),
      'small steps': scalar(until(K.relativeStep(1e-9))(assembled)),
      continuation: scalar(tight(assembled), (one) =>
        K.continuation((c) => one.given({ c }), [1, 5]),
      ),
      'pseudo-time': scalar(tight(assembled), (one) => K.pseudoTime(one, { step: 50 })),
      'in time': gas((flow, options) =>
        flow.evolve({ steps: 3, solver: until(K.passes(2))(assembled), ...options }),
      ),
    },
    differences: {
      scalar: scalar(tight(F.schwarzNewton())),
      euler: gas((flow, options) => flow.steady({ solver: tight(F.schwarzNewton()), ...options })),
    },
    endings: {
      objection: ending({
        objection: (x) => (x.some((u, k) => u !== start[k]) ? 'it moved' : undefined),
      }),
      'not a number': ending({ linearise: (x) => ({ residual: x.map(() => NaN) }) }),
      exception: ending({
        linearise: () => {
          throw new Error('no data here')
        },
      }),
      signal: ending({}, assembled, isLast ? { signal: AbortSignal.abort() } : {}),
      stopWhen: ending({}, until(K.stopWhen(() => isLast))(assembled)),
      'one rank accepts': ending(
        {},
        until(
          K.acceptWhen(() => isLast),
          K.maxIterations(2),
        )(assembled),
      ),
    },
    refusals: {
      pin: thrown(() => cubic(part.mesh, [{ at: [0, 0], fix: { u: 0 } }])),
      quadratic: outcomeOf(K.solveNonlinear(quadratic, quadratic.start(), assembled, { part }))
        .message,
      tiny: thrown(() => meshPart(world, fem.boxMesh({ cells: [1] }))),
    },
  }
})
