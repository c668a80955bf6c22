/** The nodes of a Gmsh file: their tags, the plane that they lie in, and the curves of cells. */
import { Refusal } from '../../../io/file-error.js'
import { quadraticNodes, type CellKind } from '../cells.js'
import { extentOf } from '../geometry.js'
import type { ElementType } from './types.js'

/** Finds a node's place in the file from its tag, or gives −1. Tags may be sparse and in any order. */
export const nodeFinder = (tags: Float64Array): ((tag: number) => number) => {
  const order = new Int32Array(tags.length).map((_, k) => k)
  if (tags.some((tag, k) => tag < tags[k - 1])) order.sort((a, b) => tags[a] - tags[b])
  const sorted = tags.map((_, k) => tags[order[k]])
  const twice = sorted.find((tag, k) => tag === sorted[k - 1])
  if (twice !== undefined) throw new Refusal(`two nodes have the tag ${twice}`)
  return (tag) => {
    const guess = tag - sorted[0]
    if (sorted[guess] === tag) return order[guess]
    let [low, high] = [0, sorted.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (sorted[middle] < tag) low = middle + 1
      else high = middle
    }
    return sorted[low] === tag ? order[low] : -1
  }
}

/** A coordinate is constant if it varies by less than this share of the mesh's size. */
const FLATNESS = 1e-9

/** Refuses lines that are not along x, and surfaces that are not square to z. */
export const requireFlat = (points: Float64Array, dimension: number): void => {
  const [from, to] = extentOf({ points, dimension: 3 })
  const spans = to.map((x, axis) => x - from[axis])
  const axis = spans.findIndex((span, k) => k >= dimension && span > FLATNESS * Math.max(...spans))
  if (axis < 0) return
  const [cells, place, group] =
    dimension === 1
      ? ['lines', 'along x', 'Surface']
      : ['surfaces', 'in a plane of one z', 'Volume']
  throw new Refusal(
    `it has only ${cells}, which must lie ${place}, but ${'xyz'[axis]} runs from ${from[axis]} ` +
      `to ${to[axis]}. Gmsh saves only the cells in physical groups: is a Physical ${group} missing?`,
  )
}

/**
 * Each second-order node as a weighted sum of the nodes that an element lists. The centres that an
 * 8-node quadrilateral or 20-node hexahedron lacks are put where its own shape functions put them.
 */
export const secondOrderWeights = (kind: CellKind, type: ElementType): [number, number][][] => {
  const spans = quadraticNodes(kind)
  const { order, nodes, corners } = type
  return spans.map((span, k) => {
    if (order[k] < nodes) return [[order[k], 1]]
    if (nodes === corners) return span.map((corner) => [corner, 1 / span.length])
    return spans.flatMap((part, other): [number, number][] => {
      if (part.length > 2 || !part.every((corner) => span.includes(corner))) return []
      return [[order[other], part.length === 1 ? -1 / 4 : 2 / span.length]]
    })
  })
}
