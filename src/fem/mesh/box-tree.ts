/** A hierarchy of bounding boxes, which copes with meshes graded however steeply. */

const LEAF = 8

interface Branch {
  /** The least and then the greatest coordinate, on each axis in turn. */
  readonly bounds: Float64Array
  readonly items: Int32Array
  /** Made when a search first enters the branch, so that a few searches cost only linear time. */
  halves?: readonly Branch[]
}

/** Finds the boxes that hold a point. `boxes` has the bounds of each in turn, as in a branch. */
export const boxSearch = (
  boxes: Float64Array,
  dimension: number,
): ((point: readonly number[]) => number[]) => {
  const width = 2 * dimension
  const branchOf = (items: Int32Array): Branch => {
    const bounds = boxes.slice(items[0] * width, (items[0] + 1) * width)
    for (let k = 1; k < items.length; k++) {
      for (let at = 0, from = items[k] * width; at < width; at += 2) {
        bounds[at] = Math.min(bounds[at], boxes[from + at])
        bounds[at + 1] = Math.max(bounds[at + 1], boxes[from + at + 1])
      }
    }
    return { bounds, items }
  }

  /** Cuts across the axis along which the boxes' centres are most spread. */
  const halvesOf = ({ items }: Branch): Branch[] => {
    const centre = (item: number, axis: number): number =>
      boxes[item * width + 2 * axis] + boxes[item * width + 2 * axis + 1]
    let [along, spread, cut] = [0, -1, 0]
    for (let axis = 0; axis < dimension; axis++) {
      let [low, high] = [Infinity, -Infinity]
      for (let k = 0; k < items.length; k++) {
        low = Math.min(low, centre(items[k], axis))
        high = Math.max(high, centre(items[k], axis))
      }
      if (high - low > spread) [along, spread, cut] = [axis, high - low, (low + high) / 2]
    }
    let count = 0
    for (let k = 0; k < items.length; k++) {
      const item = items[k]
      if (centre(item, along) >= cut) continue
      items[k] = items[count]
      items[count++] = item
    }
    const middle = count || items.length >> 1
    return [branchOf(items.subarray(0, middle)), branchOf(items.subarray(middle))]
  }

  const root = branchOf(new Int32Array(boxes.length / width).map((_, k) => k))
  return (point) => {
    const holds = (bounds: Float64Array, at: number): boolean =>
      point.every((x, axis) => x >= bounds[at + 2 * axis] && x <= bounds[at + 2 * axis + 1])
    const found: number[] = []
    for (let pending = [root], next; (next = pending.pop());) {
      if (!holds(next.bounds, 0)) continue
      if (next.items.length > LEAF) pending.push(...(next.halves ??= halvesOf(next)))
      else for (const item of next.items) if (holds(boxes, item * width)) found.push(item)
    }
    return found.sort((a, b) => a - b)
  }
}
