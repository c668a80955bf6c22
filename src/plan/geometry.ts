/** The sizes that loops, storage and buffers agree on. */

/** Rows that a kernel takes at once: four SIMD pairs, and a cache line of doubles. */
export const GROUP = 8

/**
 * Rows that one call of a kernel covers. It is a multiple of `GROUP` and of every block size.
 * It is long enough for each column of a basis to be prefetched, and short enough to stay in cache.
 * Reductions are summed by chunk, so changing it changes the last bits of results.
 */
export const CHUNK = 7680

export const groupCount = (rows: number): number => Math.ceil(rows / GROUP)

/** A vector's length in memory. The rows past its end hold zeros. */
export const paddedLength = (rows: number): number => groupCount(rows) * GROUP

/**
 * Zeros kept on each side of a vector, so that a product needs no edge cases along diagonals that
 * lie up to `reach` from the main one.
 */
export const haloLength = (reach: number): number => Math.min(CHUNK, paddedLength(reach)) + GROUP
