/** From traced blocks to a machine that runs them, on any back end. */
import { defaultBackend, defaultThreads, loadPlan } from '../backend/load.js'
import type { Machine } from '../backend/machine.js'
import { MOST_THREADS } from '../backend/threads/protocol.js'
import { bytesOf, type Reservation } from '../plan/costs.js'
import type { Plan } from '../plan/plan.js'
import type { Tuning } from '../plan/planner.js'
import { describeBytes, invalidInput } from '../term/fault.js'
import { keysProblem } from '../term/keys.js'
import type { TraceEnvironment } from '../term/program.js'
import { together } from '../term/ranks.js'
import { isInterpreter, type Backend } from './result.js'

/** How a solver is compiled. */
export interface PrepareOptions {
  /** By default `'wasm'`, or `'js'` for a problem past WebAssembly's 4 GiB. */
  readonly backend?: Backend | undefined
  /** By default it follows the machine and the size of the problem. It never changes the result. */
  readonly threads?: number | undefined
}

export interface CompileOptions extends PrepareOptions {
  readonly tuning?: Tuning | undefined
}

export const PREPARE_KEYS = ['backend', 'threads']

export const requireOptions = (name: string, options: CompileOptions, ...more: string[]): void => {
  const problem = keysProblem(name, options, [...PREPARE_KEYS, ...more], ['tuning'])
  if (problem) throw invalidInput(problem)
}

export interface Executable {
  readonly backend: Backend
  /** What a result must add about where it ran. */
  readonly remark: string
  readonly load: () => Machine
}

const BACKENDS: readonly unknown[] = [undefined, 'wasm', 'js']

export const executableOf = (
  plan: Plan,
  reservations: readonly Reservation[],
  environment: TraceEnvironment,
  { backend: wanted, threads }: PrepareOptions,
): Executable => {
  if (!BACKENDS.includes(wanted) && !isInterpreter(wanted)) {
    throw invalidInput(`the back end must be 'wasm' or 'js', but is ${wanted}`)
  }
  if (
    threads !== undefined &&
    !(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS)
  ) {
    throw invalidInput(
      `threads must be a whole number from 1 to ${MOST_THREADS}, but is ${threads}`,
    )
  }
  if (isInterpreter(wanted)) {
    return { backend: wanted, remark: '', load: wanted.loader(environment, plan.ranks) }
  }
  const bytes = bytesOf(plan, reservations)
  const backend = wanted ?? defaultBackend(bytes)
  const isTooLarge = !wanted && backend === 'js' && typeof WebAssembly === 'object'
  const remark = isTooLarge
    ? ` It needs ${describeBytes(bytes)}, past WebAssembly's 4 GiB, so it ran on the JavaScript back end.`
    : ''
  // Ranks are usually placed one to a core.
  const usual = plan.ranks ? 1 : defaultThreads(bytes)
  const crew = { threads: threads ?? usual, waits: threads !== undefined }
  const load = (): Machine =>
    together(plan.ranks, () => loadPlan(plan, reservations, { backend, ...crew }))
  return { backend, remark, load }
}
