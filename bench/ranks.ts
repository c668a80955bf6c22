/** Run on two MPI ranks: measures the cost model's constants, and the solves to check it against. */
import { communicatorOf } from '../src/distributed/public.js'
import * as K from '../src/index.js'
import { distributedStencil, withMpi, type World } from '../src/mpi.js'
import { costsOf } from '../src/plan/costs.js'
import { Roster } from '../src/solve/roster.js'
import { maxOver } from '../src/term/ranks.js'

/** In seconds. */
export interface Constants {
  /** A message's start, and each number in it. */
  readonly alpha: number
  readonly beta: number
  /** A flop of the stencil's product. */
  readonly gamma: number
  /** A multiplication and addition in a Gram matrix. */
  readonly delta: number
  /** One round of a short allreduce. */
  readonly sum: number
}

/** An iteration's work, with the restart shared among a cycle's, and the time that it took. */
export interface Counts {
  readonly name: string
  readonly bytesPerRow: number
  /** The seconds that a byte takes in a triad through as many vectors as the method holds. */
  readonly perByte: number
  readonly gramProductsPerRow: number
  readonly products: number
  readonly reductions: number
  readonly isOverlapped: boolean
  readonly seconds: number
}

export interface Measurements {
  readonly side: number
  readonly points: number
  readonly constants: Constants
  readonly methods: readonly Counts[]
}

const SIDE = 600
const ROWS = SIDE * SIDE
const ITERATIONS = 60
const TRIES = 3

const METHODS = {
  CG: K.cg,
  'Pipelined CG': K.pipelinedCg,
  'GMRES(30)': K.restart(30)(K.gmres),
  'ADOP(30)': K.restart(30)(K.adop()),
}

const laplacian = {
  offsets: [
    [0, 0],
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ],
  coefficients: [0.5, -0.125, -0.125, -0.125, -0.125],
}

const points = laplacian.offsets.length

/** The best of some tries, which the ranks start together and the slower one ends. */
const timed = (world: World, work: () => unknown): number => {
  const ranks = communicatorOf(world)
  const once = (): number => {
    maxOver(ranks, 0)
    const started = performance.now()
    work()
    return maxOver(ranks, (performance.now() - started) / 1000)
  }
  return Math.min(...Array.from({ length: TRIES }, once))
}

const timeEach = (world: World, count: number, work: () => void): number =>
  timed(world, () => {
    for (let k = 0; k < count; k++) work()
  }) / count

const STEPS = { warming: 60, timed: 100 }

/** The time of one step of a recurrence that each rank runs by itself, once it is under way. */
const stepTime = <State extends object>(
  world: World,
  first: (like: K.Vector) => State,
  next: (state: State) => State,
): number => {
  const loop = K.method('loop', {}, () => ({
    init: ({ x, r }) => ({ x, size: K.norm(r), state: first(r) }),
    step: ({ x, size, state }) => ({ x, size, state: next(state) }),
    residualNorm: ({ size }) => size,
    solution: ({ x }) => x,
  }))
  const b = new Float64Array(ROWS).fill(1)
  const steps = K.iterates(K.identity(ROWS), b, loop, { threads: 1 })[Symbol.iterator]()
  for (let k = 0; k < STEPS.warming; k++) steps.next()
  const seconds = timeEach(world, STEPS.timed, () => void steps.next())
  steps.return?.()
  return seconds
}

const randomVectors = (like: K.Vector, length: number): K.Vector[] =>
  Array.from({ length }, (_, seed) => K.randomLike(like, seed))

/** The time of a loop that goes round a ring of vectors. */
const loopTime = (
  world: World,
  vectors: number,
  next: (oldest: K.Vector, other: K.Vector) => K.Vector,
): number =>
  stepTime(
    world,
    (like) => ({ ring: randomVectors(like, vectors) }),
    ({ ring: [oldest, ...rest] }) => ({ ring: [...rest, next(oldest, rest[vectors >> 1])] }),
  )

const GRAM_WIDTH = 12

/** The time of a multiplication in a Gram matrix. */
const gramTime = (world: World): number => {
  const withGram = ([first, ...others]: K.Vector[]) => ({
    columns: [first, ...others],
    G: K.gram(K.basis(first, ...others)),
  })
  const seconds = stepTime(
    world,
    (like) => withGram(randomVectors(like, GRAM_WIDTH)),
    ({ columns }) => withGram(columns),
  )
  return seconds / ((ROWS * GRAM_WIDTH * (GRAM_WIDTH + 1)) / 2)
}

const measureConstants = (world: World): Constants => {
  const ranks = communicatorOf(world)
  const swapTime = (length: number, count: number): number => {
    const message = () => [{ rank: 1 - world.rank, data: new Float64Array(length) }]
    const post = ranks.channel(message(), message())
    return timeEach(world, count, () => post()())
  }
  const [alpha, long] = [swapTime(1, 1000), 1 << 14]
  const [short, local] = [new Float64Array(4), K.stencil({ grid: [SIDE, SIDE], ...laplacian })]
  return {
    alpha,
    beta: Math.max(0, swapTime(long, 100) - alpha) / long,
    gamma: loopTime(world, 4, (v) => K.apply(local, v)) / (2 * points * ROWS),
    delta: gramTime(world),
    sum: timeEach(world, 1000, () => ranks.combine(short, 'sum')),
  }
}

const measureMethods = (world: World): Counts[] => {
  const A = distributedStencil(world, { grid: [SIDE, 2 * SIDE], ...laplacian })
  const b = new Float64Array(ROWS).map((_, i) => Math.sin(i * i + world.rank))
  return Object.entries(METHODS).map(([name, method]) => {
    const solver = K.until(K.relativeResidual(0), K.maxIterations(ITERATIONS))(method)
    const { bytesPerIteration, reductions, restart, vectors, text } = K.orThrow(
      K.explain(A, solver),
    )
    const { perIteration, perRestart } = new Roster(A, solver, {}).firstUsable((session) => {
      const { plan, rewritten } = session.compile({ field: 'real' })
      return costsOf(plan, rewritten, ITERATIONS)
    })
    const prepared = K.orThrow(K.prepare(A, solver))
    const runs = Array.from({ length: TRIES }, () => {
      const result = prepared.solve(b)
      const { iterations, seconds, counts } = result._tag === 'Left' ? result.left : result.right
      return { seconds: seconds.solve / iterations, products: counts.matvecs / iterations }
    })
    prepared.dispose()
    const share = restart ? 1 / restart.every : 0
    return {
      name,
      bytesPerRow: (bytesPerIteration + share * (restart?.bytes ?? 0)) / ROWS,
      perByte: loopTime(world, vectors, (v, w) => K.add(v, K.scale(1e-3, w))) / (24 * ROWS),
      gramProductsPerRow: (perIteration.gramProducts + share * perRestart.gramProducts) / ROWS,
      products: runs[0].products,
      reductions: reductions + share * (restart?.reductions ?? 0),
      isOverlapped: text.includes('start the allreduce'),
      seconds: Math.min(...runs.map(({ seconds }) => seconds)),
    }
  })
}

K.orThrow(
  await withMpi((world) => {
    const [constants, methods] = [measureConstants(world), measureMethods(world)]
    const measurements: Measurements = { side: SIDE, points, constants, methods }
    if (world.rank === 0) console.log(JSON.stringify(measurements))
  }),
)
