/**
 * WebAssembly memories, kept for the next solve. Each reserves gigabytes of address space, and no
 * collection is sure to happen inside a synchronous loop of solves.
 */
import { threads } from '#threads'
import { outOfMemory, type CompiledKernel } from '../arena.js'

export const PAGE = 0x1_0000
export const MOST_PAGES = 0xffff

const MOST_SMALL = 8
const LARGEST_SMALL = 0x400 * PAGE

/** One large memory is kept too, but only until the program has been idle this long. */
const LINGER_MILLISECONDS = 500

export interface Heap {
  readonly memory: WebAssembly.Memory
  readonly isShared: boolean
  readonly instances: WeakMap<WebAssembly.Module, CompiledKernel>
}

const small: Heap[] = []
let large: Heap | undefined
let timer: ReturnType<typeof setTimeout> | undefined

/** Workers hold a shared memory even after a solver that was never disposed of has been collected. */
const forgotten = new FinalizationRegistry(() => threads.retire())

/** Pages cost nothing until they are touched. */
const LEAST_BYTES = 0x100 * PAGE
const SLACK_BYTES = 0x20 * PAGE

const newHeap = (isShared: boolean, bytes: number): Heap => {
  try {
    const initial = Math.min(MOST_PAGES, Math.ceil(Math.max(bytes, LEAST_BYTES) / PAGE))
    const memory = new WebAssembly.Memory({ initial, maximum: MOST_PAGES, shared: isShared })
    const heap = { memory, isShared, instances: new WeakMap() }
    if (isShared) forgotten.register(heap, undefined, heap)
    return heap
  } catch {
    throw outOfMemory(
      bytes,
      'dispose of prepared solvers that are no longer needed, or use a shorter restart',
    )
  }
}

const discard = (heap: Heap | undefined): void => {
  if (!heap?.isShared) return
  forgotten.unregister(heap)
  threads.retire()
}

const keepLarge = (heap: Heap | undefined): void => {
  discard(large)
  large = heap
  clearTimeout(timer)
  timer = heap && setTimeout(() => keepLarge(undefined), LINGER_MILLISECONDS)
  timer?.unref?.()
}

/**
 * A heap for about so many bytes. One that is not shared should never have to grow: that detaches
 * its buffer, at which V8 throws away all the optimised code that uses typed arrays.
 */
export const takeHeap = (isShared: boolean, expected: number): Heap => {
  const bytes = 1.1 * expected + SLACK_BYTES
  const serves = (heap: Heap): boolean =>
    heap.isShared === isShared && (isShared || heap.memory.buffer.byteLength >= bytes)
  if (large && serves(large) && expected > LARGEST_SMALL / 2) {
    const heap = large
    large = undefined
    return heap
  }
  const at = small.findLastIndex(serves)
  // A little more, so that a slightly larger system can have it next.
  return at < 0 ? newHeap(isShared, 1.25 * bytes) : small.splice(at, 1)[0]
}

export const returnHeap = (heap: Heap): void => {
  if (heap.memory.buffer.byteLength > LARGEST_SMALL) keepLarge(heap)
  else if (small.push(heap) > MOST_SMALL) discard(small.shift())
}
