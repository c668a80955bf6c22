/**
 * Gathers strongly coupled nodes into aggregates, after P. Vaněk, J. Mandel and M. Brezina,
 * "Algebraic multigrid by smoothed aggregation for second and fourth order elliptic problems",
 * Computing 56 (1996).
 */
import type { Pattern } from '../../sparse/matrix.js'
import { MUTUAL, type Couplings } from './strength.js'

export const NONE = -1

export interface Aggregates {
  readonly count: number
  /** `NONE` for a node with no strong coupling, which the smoother deals with. */
  readonly aggregateOf: Int32Array
}

/** Makes an aggregate of each node whose whole neighbourhood is still free, and counts them. */
const takeNeighbourhoods = (pattern: Pattern, marks: Uint8Array, owner: Int32Array): number => {
  const { rows, indptr, indices } = pattern
  let count = 0
  for (let i = 0; i < rows; i++) {
    if (owner[i] !== NONE) continue
    const end = indptr[i + 1]
    let isRoot = false
    for (let k = indptr[i]; k < end; k++) {
      if (marks[k] !== MUTUAL) continue
      isRoot = owner[indices[k]] === NONE
      if (!isRoot) break
    }
    if (!isRoot) continue
    for (let k = indptr[i]; k < end; k++) if (marks[k] === MUTUAL) owner[indices[k]] = count
    owner[i] = count++
  }
  return count
}

/** Marks a node that has joined an aggregate late, and so draws no others in; and unmarks it. */
const flipped = (aggregate: number): number => NONE - 1 - aggregate

/** Each free node joins the aggregate that it is most strongly coupled to. */
const joinNeighbours = (couplings: Couplings, marks: Uint8Array, owner: Int32Array): void => {
  const { rows, indptr, indices } = couplings.pattern
  const { values } = couplings
  for (let i = 0; i < rows; i++) {
    if (owner[i] !== NONE) continue
    let strongest = 0
    for (let k = indptr[i], end = indptr[i + 1]; k < end; k++) {
      const size = Math.abs(values[k])
      if (marks[k] === 0 || size <= strongest || owner[indices[k]] <= NONE) continue
      strongest = size
      owner[i] = flipped(owner[indices[k]])
    }
  }
}

const unmark = (owner: Int32Array): void => {
  for (let i = 0; i < owner.length; i++) owner[i] = Math.max(owner[i], flipped(owner[i]))
}

/** A node that is still free starts an aggregate with the free nodes that it depends on. */
const takeLeftovers = (pattern: Pattern, marks: Uint8Array, owner: Int32Array, count: number) => {
  const { rows, indptr, indices } = pattern
  for (let i = 0; i < rows; i++) {
    if (owner[i] !== NONE) continue
    let fallback = NONE
    for (let k = indptr[i]; k < indptr[i + 1]; k++) {
      if (marks[k] === 0) continue
      if (owner[indices[k]] === NONE) owner[i] = owner[indices[k]] = count
      else fallback = owner[indices[k]]
    }
    if (owner[i] === count) count++
    else owner[i] = fallback
  }
  return count
}

export const aggregate = (couplings: Couplings, marks: Uint8Array): Aggregates => {
  const { pattern } = couplings
  const owner = new Int32Array(pattern.rows).fill(NONE)
  const roots = takeNeighbourhoods(pattern, marks, owner)
  joinNeighbours(couplings, marks, owner)
  unmark(owner)
  return { count: takeLeftovers(pattern, marks, owner, roots), aggregateOf: owner }
}
