import type { BlockLayout } from '../../term/operator.js'

/** Whether rows and columns are divided alike. */
export const hasSquareDiagonal = ({ rowStarts, columnStarts }: BlockLayout): boolean =>
  String(rowStarts) === String(columnStarts)

export const isBlockDiagonal = ({ places }: BlockLayout): boolean =>
  places.every(([i, j]) => i === j)
