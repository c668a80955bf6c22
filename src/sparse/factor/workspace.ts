/**
 * What a factorisation leaves for the next one on the same pattern. Fresh memory costs more than
 * the arithmetic that fills it, so temporary arrays are used again, and unchanged patterns shared.
 */
import type { Pattern } from '../matrix.js'

export class Workspace {
  /** The patterns of the last factors, by name. */
  readonly patterns = new Map<string, Pattern>()
  private readonly arrays = new Map<string, ArrayBuffer>()
  private uses = 0

  /** Starts a factorisation. */
  open(): this {
    this.uses++
    return this
  }

  /** Arrays are kept only from the second use on, so that a lone factorisation holds none. */
  get isLending(): boolean {
    return this.uses > 1
  }

  private buffer(name: string, bytes: number): ArrayBuffer {
    const known = this.arrays.get(name)
    const buffer = known && known.byteLength >= bytes ? known : new ArrayBuffer(bytes)
    if (this.isLending) this.arrays.set(name, buffer)
    return buffer
  }

  /** An array of any content. It may overlap the one last given under this name. */
  numbers(name: string, length: number): Float64Array {
    return new Float64Array(this.buffer(name, 8 * length), 0, length)
  }

  integers(name: string, length: number): Int32Array {
    return new Int32Array(this.buffer(name, 4 * length), 0, length)
  }
}
