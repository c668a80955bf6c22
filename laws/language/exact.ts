/**
 * Data in small integers. Sums and products of those are exact in any order, so the laws of the
 * language hold to the last bit and need no tolerance.
 */
import fc from 'fast-check'
import { complex, type Complex } from '../../src/dense/complex.js'
import { mapPlanes, type Planes } from '../../src/dense/planes.js'
import { randomStream } from '../../src/dense/random.js'
import { CHUNK } from '../../src/plan/geometry.js'
import { evaluateAll } from '../../src/solve/evaluate.js'
import type { CompileOptions } from '../../src/solve/executable.js'
import { fromTriplets } from '../../src/sparse/build.js'
import type { SparseMatrix, Triangle } from '../../src/sparse/matrix.js'
import type { Field, Term, Vector } from '../../src/term/term.js'
import { dataVector } from '../../src/term/vector.js'

/** No part of any entry is larger. */
export const LARGEST = 2

/** No row or column of a matrix has more entries, except in a small one. */
export const MOST_IN_A_LINE = 16

/** Empty, single, odd, either side of a group of rows, and one past a chunk. */
export const awkwardSize: fc.Arbitrary<number> = fc.oneof(
  { weight: 19, arbitrary: fc.constantFrom(0, 1, 2, 3, 7, 8, 9, 17, 37) },
  { weight: 1, arbitrary: fc.constant(CHUNK + 1) },
)

export interface Setting {
  readonly size: number
  readonly field: Field
  readonly seed: number
}

export const setting: fc.Arbitrary<Setting> = fc.record({
  size: awkwardSize,
  field: fc.constantFrom<Field>('real', 'complex'),
  seed: fc.nat(),
})

/** A seeded source of exact data. In a complex setting, some of it is real. */
export class Exact {
  private readonly random: () => number

  constructor(readonly setting: Setting) {
    this.random = randomStream(setting.seed)
  }

  below(limit: number): number {
    return Math.floor(this.random() * limit)
  }

  private integer(): number {
    return this.below(2 * LARGEST + 1) - LARGEST
  }

  private isComplex(): boolean {
    return this.setting.field === 'complex' && this.below(4) > 0
  }

  number(): Complex {
    return complex(this.integer(), this.isComplex() ? this.integer() : 0)
  }

  planes(length: number): Planes {
    const plane = (): Float64Array => {
      const values = new Float64Array(length)
      for (let i = 0; i < length; i++) values[i] = this.integer()
      return values
    }
    return { re: plane(), im: this.isComplex() ? plane() : undefined }
  }

  vector(length = this.setting.size): Vector {
    return dataVector(this.planes(length))
  }

  private fromPlaces(
    rows: number,
    columns: number,
    places: number[][],
    values: Planes,
  ): SparseMatrix {
    const [row, column] = [0, 1].map((axis) => Int32Array.from(places, (place) => place[axis]))
    return fromTriplets({ rows, columns, row, column, ...values })
  }

  /** Scattered, banded, constant along its diagonals, or symmetric: each suits another storage. */
  matrix(rows: number, columns: number): SparseMatrix {
    const kind = (['scattered', 'banded', 'constant', 'symmetric'] as const)[this.below(4)]
    const offsets = [0, 1, 1 + this.below(columns), -this.below(rows)]
    const isMirrored = kind === 'symmetric' && rows === columns
    const [row, column, sources]: number[][] = [[], [], []]
    const put = (i: number, j: number, source: number): void => {
      row.push(i)
      column.push(j)
      sources.push(source)
    }
    let places = 0
    for (let i = 0; i < rows; i++) {
      for (let diagonal = 0; diagonal < offsets.length; diagonal++) {
        const offset = offsets[diagonal]
        const j = kind === 'scattered' ? (i * (diagonal + 1) + offset) % columns : i + offset
        const isKept = kind === 'constant' || this.below(4) > 0
        if (!isKept || !(j >= 0 && j < columns)) continue
        const source = kind === 'constant' ? diagonal : places
        put(i, j, source)
        if (isMirrored && i !== j) put(j, i, source)
        places++
      }
    }
    const values = mapPlanes(this.planes(places + offsets.length), (pool) =>
      new Float64Array(sources).map((source) => pool[source]),
    )
    return fromTriplets({
      rows,
      columns,
      row: new Int32Array(row),
      column: new Int32Array(column),
      ...values,
    })
  }

  /** A row depends on one row at most, and chains are three long, so a sweep stays small. */
  triangle(size: number): Triangle {
    const side = this.below(2) ? 'lower' : 'upper'
    const places: number[][] = []
    for (let i = 0; i < size; i++) {
      const j = i - 1 - 3 * this.below(Math.floor(i / 3) + 1)
      if (i % 3 > 0 && j >= 0) places.push(side === 'lower' ? [i, j] : [size - 1 - i, size - 1 - j])
    }
    const strict = this.fromPlaces(size, size, places, this.planes(places.length))
    return { side, strict, inverseDiagonal: this.below(2) ? this.planes(size) : undefined }
  }
}

/** A value as nested lists of real and imaginary parts, in which −0 is 0 and real is complex. */
const canonical = (value: unknown): unknown => {
  if (Array.isArray(value)) return value.map(canonical)
  if (typeof value !== 'object' || value === null || !('re' in value)) return value
  if (typeof value.re === 'number') return [value.re + 0, (value as Complex).im + 0]
  const { re, im } = value as Planes
  return [Array.from(re), im ? Array.from(im) : new Array<number>(re.length).fill(0)]
}

export const valuesOf = (terms: readonly Term[], options: CompileOptions = {}): string[] =>
  evaluateAll(terms, options).values.map((value) => JSON.stringify(canonical(value)))

export const requireEqual = (actual: readonly string[], expected: readonly string[]): void => {
  const at = expected.findIndex((value, k) => value !== actual[k])
  if (at < 0) return
  throw new Error(`value ${at} is ${actual[at].slice(0, 300)}, not ${expected[at].slice(0, 300)}`)
}
