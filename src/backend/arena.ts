import type { Kernel } from '../plan/plan.js'
import { describeBytes, Fault } from '../term/fault.js'
import type { Element } from './kernel/ir.js'
import type { Work } from './threads/team.js'

/** Names an array to a kernel. */
export type Handle = number

export interface ArrayTypes {
  f64: Float64Array
  f32: Float32Array
  i32: Int32Array
  u16: Uint16Array
}

export type Reals = Float64Array | Float32Array

export const ARRAY_CONSTRUCTORS = {
  f64: Float64Array,
  f32: Float32Array,
  i32: Int32Array,
  u16: Uint16Array,
} as const

export type CompiledKernel = (
  words: Handle,
  numbers: Handle,
  area: number,
  start: number,
  end: number,
) => void

/** The memory of one solve, and the kernels that run on it. It is given back all at once. */
export interface Arena {
  readonly threads: number
  /** An array of zeros, with `halo` more zeros before and after it. */
  readonly allocate: (element: Element, length: number, halo?: number) => Handle
  /** Valid until the next allocation. */
  readonly view: <E extends Element>(element: E, handle: Handle, length: number) => ArrayTypes[E]
  /** Gives what runs the kernel over the rows of `work`, with the frame that `work` then names. */
  readonly compile: (kernel: Kernel, work: Work) => () => void
  /** False once a thread has been lost, which may yet write to it. */
  readonly isSound: () => boolean
  readonly dispose: () => void
}

export const outOfMemory = (bytes: number, remedy: string): Fault =>
  new Fault('memory', `the solve needs ${describeBytes(bytes)}, which could not be had; ${remedy}`)

/** A new array, which `fill` writes. `fill` must not allocate. */
export const filled = <E extends Element>(
  arena: Arena,
  element: E,
  length: number,
  fill: (array: ArrayTypes[E]) => void,
): Handle => {
  const handle = arena.allocate(element, length)
  fill(arena.view(element, handle, length))
  return handle
}

export const integers = (arena: Arena, values: ArrayLike<number>): Handle =>
  filled(arena, 'i32', values.length, (array) => array.set(values))
