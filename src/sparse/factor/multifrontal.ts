/**
 * The numerical stage that Cholesky, LDL and LU share. Each supplies only its choice of pivots; a
 * pivot that is too small for its front is put off to the parent, where more of its row is summed.
 *
 * I. S. Duff and J. K. Reid, "The multifrontal solution of indefinite sparse symmetric linear
 * equations", ACM TOMS 9 (1983), and "The multifrontal solution of unsymmetric sets of linear
 * equations", SIAM J. Sci. Stat. Comput. 5 (1984).
 */
import * as E from 'fp-ts/lib/Either.js'
import { firstNonFinite, type Planes } from '../../dense/planes.js'
import type { SparseMatrix } from '../matrix.js'
import { gatherIntegers, gatherNumbers, invertOrder } from '../permute.js'
import type { Scaling } from '../scaling.js'
import type { DirectAnalysis } from './analysis.js'
import { Assembler } from './assembly.js'
import { nonFinitePivot, overBudget, singular, type FactorError } from './error.js'
import { MOST_ENTRIES, type Factors } from './factors.js'
import type { Front, Symmetry } from './front.js'
import { plainKernels, type KernelSource } from './kernels.js'
import { Lines } from './lines.js'
import { Workspace } from './workspace.js'

export interface DirectOptions {
  /** The most entries that the two triangles and the diagonal may hold together. */
  readonly maxEntries?: number | undefined
  /**
   * What to do when all that is left of a row and column is negligible; the default is to fail.
   * Replacing their pivot by 1 gives a generalised inverse, which solves consistent systems.
   */
  readonly onSingular?: 'fail' | 'replace' | undefined
  /** What counts as negligible, once the matrix is scaled to entries of about 1. */
  readonly negligible?: number | undefined
  /** The least ratio of a pivot to the largest entry in its column, at most 0.5. Default 0.01. */
  readonly pivotThreshold?: number | undefined
  /** Faster kernels than the plain ones. They change no bit of the factors. */
  readonly kernels?: KernelSource | undefined
  /** One that is passed to each of a series of factorisations makes the later ones cheaper. */
  readonly workspace?: Workspace | undefined
}

export interface DirectFactors extends Factors {
  /** How many negligible pivots were replaced: an estimate of the nullity. */
  readonly replacedPivots: number
}

/** The rounding error left in a pivot that should be zero grows with the order of the matrix. */
const defaultNegligible = (n: number): number => (256 + n) * Number.EPSILON

/** Fewer operations than this are done before faster kernels could be made. */
const WORTH_COMPILING = 1e5

/** Delayed pivots add fill. Room that is never written costs nothing, and growing costs a copy. */
const HEADROOM = 1.25

/** The pivots so far, and the rules for taking more. */
export class Elimination {
  readonly threshold: number
  readonly negligible: number
  readonly replaces: boolean
  /** The columns of L, the rows of U (if it is not L's mirror image), and the rows of D⁻¹. */
  readonly lower: Lines
  readonly upper: Lines
  readonly inverse: Lines
  readonly rowPivots: Int32Array
  readonly columnPivots: Int32Array
  steps = 0
  replaced = 0
  failure: { readonly error: typeof singular; readonly label: number } | undefined = undefined

  constructor(
    matrix: SparseMatrix,
    entries: number,
    symmetry: Symmetry,
    options: DirectOptions,
    workspace: Workspace,
  ) {
    const n = matrix.rows
    const isComplex = matrix.im !== undefined
    const triangle = Math.min(Math.ceil((HEADROOM * (entries - n)) / 2), MOST_ENTRIES)
    this.threshold = Math.min(options.pivotThreshold ?? 0.01, 0.5)
    this.negligible = options.negligible ?? defaultNegligible(n)
    this.replaces = options.onSingular === 'replace'
    const isGeneral = symmetry === 'general'
    const lower = { workspace, name: 'lower', isOnlyColumns: isGeneral }
    const upper = { workspace, name: 'upper', isOnlyColumns: false }
    this.lower = new Lines(n, triangle, isComplex, lower)
    this.upper = new Lines(n, isGeneral ? triangle : 0, isComplex, upper)
    this.inverse = new Lines(n, n, isComplex)
    this.rowPivots = new Int32Array(n)
    this.columnPivots = new Int32Array(n)
  }

  /** Whether a pivot of this size will do, given the largest entry in its column. */
  accepts(size: number, largest: number): boolean {
    return largest > this.negligible && size > 0 && size >= this.threshold * largest
  }

  /** Retires the front's leading row and column, with the multipliers from `start` on as L's. */
  advance(front: Front, start: number): void {
    this.lower.append(front.multipliers, front.rowLabels, start, front.size)
    this.inverse.close()
    this.rowPivots[this.steps] = front.rowLabels[front.done]
    this.columnPivots[this.steps++] = front.columnLabels[front.done++]
  }

  /** Retires a leading row and column that are negligible, or fails. */
  replacePivot(front: Front): void {
    if (!this.replaces) return this.fail(singular, front, front.done)
    this.replaced++
    this.inverse.push(this.steps, 1, 0)
    this.upper.close()
    this.advance(front, front.size)
  }

  fail(error: typeof singular, front: Front, position: number): void {
    this.failure ??= { error, label: front.rowLabels[position] }
  }

  /** Goes round the fully summed columns until all that are left have been turned down in a row. */
  pivotWhilePossible(front: Front, attempt: Attempt): void {
    for (let at = front.done, refused = 0; refused < front.summed - front.done; at++) {
      if (at < front.done || at >= front.summed) at = front.done
      const before = front.done
      front.flushIfFull()
      attempt(front, at, this)
      if (this.failure) return
      refused = front.done > before ? 0 : refused + 1
    }
  }
}

/** Takes a pivot in or with the given column if there is a good one, or else does nothing. */
export type Attempt = (front: Front, column: number, elimination: Elimination) => void

export interface Method {
  readonly name: string
  readonly symmetry: Symmetry
  readonly scale: (matrix: SparseMatrix) => Scaling
  readonly eliminate: (front: Front, elimination: Elimination) => void
  /** The factors, from lines that are labelled by their final positions. */
  readonly collect: (elimination: Elimination) => Factors
}

/** D⁻¹ as a vector, when all its blocks have order 1. */
export const inverseDiagonalOf = ({ inverse }: Elimination): Planes => ({
  re: inverse.re,
  im: inverse.isComplex ? inverse.im : undefined,
})

export const factorByFronts = (
  method: Method,
  matrix: SparseMatrix,
  analysis: DirectAnalysis,
  options: DirectOptions,
): E.Either<FactorError, DirectFactors> => {
  const { name, symmetry } = method
  const budget = Math.min(options.maxEntries ?? Infinity, MOST_ENTRIES)
  if (analysis.entries > budget) return E.left(overBudget(name, analysis.entries, budget))
  const nonFinite = firstNonFinite(matrix)
  if (nonFinite >= 0) {
    return E.left(nonFinitePivot(name, matrix.indptr.findIndex((start) => start > nonFinite) - 1))
  }

  const plan = analysis.supernodes()
  const scaling = method.scale(matrix)
  const byLabel = {
    rowScale: gatherNumbers(scaling.rowScale, analysis.rowOrder),
    columnScale: gatherNumbers(scaling.columnScale, analysis.columnOrder),
  }
  const workspace = (options.workspace ?? new Workspace()).open()
  const kernels = (analysis.flops >= WORTH_COMPILING && options.kernels) || plainKernels
  const assembler = new Assembler(matrix, byLabel, plan, symmetry, kernels, workspace)
  const elimination = new Elimination(matrix, analysis.entries, symmetry, options, workspace)
  const { lower, upper, rowPivots, columnPivots } = elimination
  for (let s = 0; s < plan.childCount.length; s++) {
    const delays = assembler.delaysInto(s)
    const size = delays + assembler.plannedSize(s)
    if (delays > 0 && size * size > budget) return E.left(overBudget(name, size * size, budget))
    const front = assembler.assemble(s, delays)
    method.eliminate(front, elimination)
    // A root has every row summed, so only overflow can leave it without a pivot.
    if (front.summed === size && front.done < size) {
      elimination.fail(nonFinitePivot, front, front.done)
    }
    const { failure } = elimination
    if (failure) return E.left(failure.error(name, analysis.rowOrder[failure.label]))
    const entries = matrix.rows + lower.count + (front.isSymmetric ? lower : upper).count
    if (entries > budget) return E.left(overBudget(name, entries, budget))
    assembler.pushBlock(s)
  }

  lower.relabel(invertOrder(rowPivots))
  upper.relabel(invertOrder(columnPivots))
  const rowOrder = gatherIntegers(analysis.rowOrder, rowPivots)
  const columnOrder =
    symmetry === 'general' ? gatherIntegers(analysis.columnOrder, columnPivots) : rowOrder
  const replacedPivots = elimination.replaced
  return E.right({
    ...method.collect(elimination),
    ...scaling,
    rowOrder,
    columnOrder,
    replacedPivots,
  })
}
