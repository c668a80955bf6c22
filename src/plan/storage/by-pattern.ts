import { samePattern, type Pattern } from '../../sparse/matrix.js'

/** Patterns are kept for comparison up to this many, and this many indices in all: 8 MB. */
const MOST_PATTERNS = 8
const MOST_INDICES = 2_000_000

const sizeOf = ({ indptr, indices }: Pattern): number => indptr.length + indices.length

/**
 * Remembers a function of a pattern, for the matrices of a Newton or time loop. They may share the
 * arrays of their pattern, or have copies of one that was seen lately.
 */
export const byPattern = <Value>(
  compute: (pattern: Pattern) => Value,
): ((pattern: Pattern) => Value) => {
  type Entry = { readonly pattern: Pattern; readonly value: Value }
  const byIndices = new WeakMap<object, Entry>()
  let recent: Entry[] = []
  const remember = (entry: Entry): void => {
    let total = 0
    recent = [entry, ...recent.filter((other) => other !== entry)].filter(
      ({ pattern }, k) => k < MOST_PATTERNS && (total += sizeOf(pattern)) <= MOST_INDICES,
    )
  }
  return ({ rows, columns, indptr, indices }) => {
    const known = byIndices.get(indices)
    if (known?.pattern.indptr === indptr && known.pattern.columns === columns) return known.value
    const pattern = { rows, columns, indptr, indices }
    const entry = recent.find((other) => samePattern(other.pattern, pattern)) ?? {
      pattern,
      value: compute(pattern),
    }
    if (sizeOf(pattern) <= MOST_INDICES) remember(entry)
    byIndices.set(indices, { pattern, value: entry.value })
    return entry.value
  }
}
