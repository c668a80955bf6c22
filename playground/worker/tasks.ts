/** What the worker can do with a system. A task throws its message, and returns plain data. */
import * as K from 'krylov-ts'
import { galleryRightHandSide } from '../../src/gallery/index.js'
import { entriesOf } from '../../src/operator/assemble.js'
import { densityOf } from '../../src/plot/density.js'
import { profileOf } from '../../src/solve/policy/profile.js'
import { entryCount, type SparseMatrix } from '../../src/sparse/matrix.js'
import type { Kind, Source } from '../model/problem.js'
import { POSITIONS } from './positions.js'

export interface System {
  readonly source: Source
  readonly A: K.Operator
  readonly b: K.Values
  readonly hasOwnSide: boolean
}

/** The estimates of some iterations in a row, and when each was reached. */
export interface Stretch {
  readonly estimates: number[]
  readonly seconds: number[]
}

const REPORT_SECONDS = 0.05
const PATTERN = { cells: 160, shades: 4 }
const ON_WASM = { backend: 'wasm' } as const

const accept = <A>(result: Parameters<typeof K.orThrow<A>>[0]): A => {
  if (result._tag === 'Right') return result.right
  throw new Error(typeof result.left === 'string' ? result.left : result.left.message)
}

const contentsOf = async (source: Source): Promise<K.StoredSystem> => {
  if (source.kind === 'file') {
    const { file, options } = source
    return accept(K.readSystem(await file.arrayBuffer(), { ...options, name: file.name }))
  }
  const spec = `${source.name}:${source.size}`
  return { b: accept(galleryRightHandSide(spec)), A: K.gallery(spec) }
}

export const load = async (source: Source): Promise<System> => {
  const { A, b } = await contentsOf(source)
  const own = Array.isArray(b) ? b[0] : b
  return { source, A, b: own ?? new Float64Array(A.shape[0]).fill(1), hasOwnSide: Boolean(own) }
}

const kindOf = (matrix: SparseMatrix): Kind => {
  if (matrix.rows !== matrix.columns) return 'rectangular'
  const { hermitian, isOneSigned, diagonal } = profileOf(matrix)
  if (!hermitian) return 'general'
  return isOneSigned && diagonal.positive > 0 ? 'definite' : 'hermitian'
}

const solverIn = (json: string): K.Solver => accept(K.solverFromJson(JSON.parse(json)))

/** Otherwise the first solver in a race would pay for compiling the library. */
const warmUp = (solver: K.Solver): void => {
  const A = K.gallery('poisson2d:24')
  K.solve(A, new Float64Array(A.shape[0]).fill(1), K.until(K.maxIterations(40))(solver), ON_WASM)
}

export const tasks = {
  describe: ({ A, source, hasOwnSide }: System) => {
    const matrix = entriesOf(A)
    return {
      shape: A.shape,
      field: A.field,
      entries: entryCount(matrix),
      kind: kindOf(matrix),
      hasOwnSide,
      pattern: densityOf(matrix, PATTERN.cells, PATTERN.cells, PATTERN.shades),
      positions: source.kind === 'model' ? POSITIONS[source.name](source.size) : undefined,
    }
  },

  solve: ({ A, b }: System, json: string, report: (stretch: Stretch) => void) => {
    const solver = solverIn(json)
    warmUp(solver)
    const started = performance.now()
    const elapsed = (): number => (performance.now() - started) / 1000
    let stretch: Stretch = { estimates: [], seconds: [] }
    let due = 0
    const onIteration = ({ estimate }: K.Progress): void => {
      const now = elapsed()
      stretch.estimates.push(estimate)
      stretch.seconds.push(now)
      if (now < due) return
      report(stretch)
      stretch = { estimates: [], seconds: [] }
      due = now + REPORT_SECONDS
    }
    const result = K.solve(A, b, solver, { ...ON_WASM, onIteration })
    const total = elapsed()
    report(stretch)
    const ending = result._tag === 'Right' ? result.right : result.left
    const { _tag: status, message, x, iterations, relativeResidual, seconds } = ending
    return { status, message, x, iterations, relativeResidual, setup: seconds.setup, total }
  },

  explain: ({ A, b }: System, json: string) => {
    const field = 're' in b ? 'complex' : 'real'
    const { text, kernels } = accept(K.explain(A, solverIn(json), { ...ON_WASM, field }))
    return { text, loops: kernels() }
  },

  spectrum: ({ A }: System) => accept(K.spectrum(A, ON_WASM)),
}

export type Task = keyof typeof tasks
export type Answer<T extends Task> = ReturnType<(typeof tasks)[T]>
