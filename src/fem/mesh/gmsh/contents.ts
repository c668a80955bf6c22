/** What a Gmsh file lists, in the file's own tags. */
import type { Cursor } from './cursor.js'
import { elementType, whyUnsupported, type ElementType } from './types.js'

/** It grows with what has been read, and never with what a header promises. */
export class NumberList {
  length = 0
  private held = new Float64Array(256)

  push(value: number): void {
    if (this.length === this.held.length) {
      const larger = new Float64Array(2 * this.length)
      larger.set(this.held)
      this.held = larger
    }
    this.held[this.length++] = value
  }

  get values(): Float64Array {
    return this.held.subarray(0, this.length)
  }
}

/** Successive elements of one type, on one entity of the geometry. */
export interface Run {
  readonly type: ElementType
  readonly entity: number
  /** Version 4 gives the physical groups by entity instead. */
  readonly groups?: readonly number[] | undefined
  /** Where it starts in `elements`. */
  readonly start: number
  count: number
}

export const keyOf = (dimension: number, tag: number): string => `${dimension} ${tag}`

export class Contents {
  readonly nodeTags = new NumberList()
  /** x, y and z of each node in turn. */
  readonly coordinates = new NumberList()
  /** Of each element in turn: its tag, and those of its nodes. */
  readonly elements = new NumberList()
  readonly runs: Run[] = []
  /** The names of physical groups, and the groups of entities, by `keyOf`. */
  readonly names = new Map<string, string>()
  readonly entityGroups = new Map<string, readonly number[]>()
  private readonly types = new Map<number, ElementType>()

  constructor(private readonly cursor: Cursor) {}

  typeOf(code: number): ElementType {
    const type = this.types.get(code) ?? elementType(code)
    if (!type) return this.cursor.refuse(whyUnsupported(code))
    this.types.set(code, type)
    return type
  }

  readCoordinates(): void {
    for (let axis = 0; axis < 3; axis++) {
      const x = this.cursor.real()
      if (!Number.isFinite(x)) this.cursor.refuse(`a node has the coordinate ${x}`)
      this.coordinates.push(x)
    }
  }

  /** Counts one more element, whose tags are then to be pushed. `group` is 0 if it has none. */
  startElement(type: ElementType, entity: number, group?: number): void {
    const last = this.runs.at(-1)
    if (last?.type === type && last.entity === entity && last.groups?.[0] === group) last.count++
    else {
      const groups = group === undefined ? undefined : [group]
      this.runs.push({ type, entity, groups, start: this.elements.length, count: 1 })
    }
  }
}
