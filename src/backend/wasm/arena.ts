/** An arena in a WebAssembly memory. A handle is a byte address. */
import { threads as platform } from '#threads'
import { Fault } from '../../term/fault.js'
import {
  ARRAY_CONSTRUCTORS,
  outOfMemory,
  type Arena,
  type ArrayTypes,
  type CompiledKernel,
} from '../arena.js'
import { cachedByShape } from '../kernel/cache.js'
import { generate } from '../kernel/generate.js'
import { ELEMENT_BYTES } from '../kernel/ir.js'
import { runAlone, runTask } from '../tasks.js'
import { MOST_PAGES, PAGE, returnHeap, takeHeap } from './heaps.js'
import { printWasm } from './print.js'

const LINE = 64

/** All that 32-bit addresses reach. */
export const WASM_CAPACITY = MOST_PAGES * PAGE

const compiler = (isShared: boolean) =>
  cachedByShape((kernel) => {
    const bytes = printWasm(generate(kernel), isShared)
    try {
      return new WebAssembly.Module(bytes)
    } catch (error) {
      const remedy = "try the 'js' back end"
      throw new Fault('backend', `WebAssembly SIMD did not compile (${String(error)}); ${remedy}`)
    }
  })

const compilers = { alone: compiler(false), shared: compiler(true) }

const REMEDY = "use a shorter restart or a sparser preconditioner, or the 'js' back end"

/** `expected` is about how many bytes will be asked for. */
export const wasmArena = (expected: number, threads: number): Arena => {
  if (expected > WASM_CAPACITY) throw outOfMemory(expected, REMEDY)
  const heap = takeHeap(threads > 1, expected)
  const { memory, instances, isShared } = heap
  let top = 0
  let lost: string | undefined
  const growTo = (bytes: number): void => {
    const size = memory.buffer.byteLength
    if (bytes <= size) return
    // Each growth costs a collection.
    const roomy = Math.max(bytes, Math.min(WASM_CAPACITY, Math.max(1.1 * expected, 1.5 * size)))
    try {
      memory.grow(Math.ceil((roomy - size) / PAGE))
    } catch {
      throw outOfMemory(bytes, REMEDY)
    }
  }
  const instantiate = (module: WebAssembly.Module): CompiledKernel => {
    if (!instances.has(module)) {
      const { exports } = new WebAssembly.Instance(module, { env: { memory } })
      instances.set(module, exports.kernel as CompiledKernel)
    }
    return instances.get(module) as CompiledKernel
  }
  return {
    threads,
    allocate: (element, length, halo = 0) => {
      const start = top
      // An odd number of lines keeps equal vectors from colliding in the cache.
      const lines =
        2 * Math.floor(Math.ceil(((length + 2 * halo) * ELEMENT_BYTES[element]) / LINE) / 2) + 1
      growTo(start + lines * LINE)
      top = start + lines * LINE
      new Float64Array(memory.buffer, start, (top - start) / 8).fill(0)
      return (start + halo * ELEMENT_BYTES[element]) | 0
    },
    view: (element, handle, length) =>
      new ARRAY_CONSTRUCTORS[element](
        memory.buffer,
        handle >>> 0,
        length,
      ) as ArrayTypes[typeof element],
    compile: (shape, work) => {
      const module = (isShared ? compilers.shared : compilers.alone)(shape)
      const kernel = instantiate(module)
      if (!isShared || work.bounds.length <= 2) return () => runAlone(kernel, work)
      const own = (task: number): void => runTask(kernel, work, task)
      return () => {
        const team = platform.team(threads, false)
        lost ??= team ? team.run(memory, module, work, threads, own) : void runAlone(kernel, work)
        if (lost) throw new Fault('backend', `${lost}; solve again, or with one thread`)
      }
    },
    isSound: () => lost === undefined,
    dispose: () => void (lost ?? returnHeap(heap)),
  }
}
