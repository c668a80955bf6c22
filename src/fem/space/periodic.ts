import { invalidInput } from '../../term/fault.js'
import { imageOf } from '../element/geometry.js'
import { meanPoint, quadraticNodes, referenceCells, type Point } from '../mesh/cells.js'
import { boundaryNamed, describePoint, placeOf, type Mesh } from '../mesh/mesh.js'

/** For each block, the first `stride` second-order nodes of each cell. */
interface NodeTables {
  readonly count: number
  readonly tables: readonly Int32Array[]
  readonly strides: readonly number[]
}

/** As a fraction of the size of the mesh; files round their coordinates. */
const TOLERANCE = 1e-7

/** A direction along which the nodes of no usual boundary coincide. */
const SKEW = [0.5377, 0.7193, 0.4397]

const nodesOn = (mesh: Mesh, { tables, strides }: NodeTables, name: string): [number, Point][] => {
  const { cells, sides } = boundaryNamed(mesh, name)
  const found = new Map<number, Point>()
  cells.forEach((cell, k) => {
    const [b, index] = placeOf(mesh, cell)
    const block = mesh.blocks[b]
    const reference = referenceCells[block.kind]
    quadraticNodes(block.kind).forEach((between, a) => {
      if (a >= strides[b] || !between.every((c) => reference.sides[sides[k]].includes(c))) return
      const point = meanPoint(between.map((corner) => reference.corners[corner]))
      found.set(tables[b][index * strides[b] + a], imageOf(mesh, block, point)(index))
    })
  })
  return [...found]
}

const matches = (mesh: Mesh, nodes: NodeTables, pair: readonly string[]): [number, number][] => {
  const reach = TOLERANCE * mesh.points.reduce((most, x) => Math.max(most, Math.abs(x)), 0)
  const [from, to] = pair.map((name) => {
    const found = nodesOn(mesh, nodes, name)
    const centre = found.length > 0 ? meanPoint(found.map(([, point]) => point)) : []
    return found
      .map(([node, point]) => {
        const offset = point.map((x, axis) => x - centre[axis])
        return { node, point, offset, key: offset.reduce((sum, x, k) => sum + x * SKEW[k], 0) }
      })
      .sort((a, b) => a.key - b.key)
  })
  const names = pair.map((name) => JSON.stringify(name)).join(' and ')
  const unmatched = (why: string): Error =>
    invalidInput(`the periodic boundaries ${names} do not match: ${why}`)
  if (from.length !== to.length) throw unmatched(`they have ${from.length} and ${to.length} nodes`)
  let first = 0
  return from.map(({ node, point, offset, key }) => {
    while (first < to.length && to[first].key < key - 2 * reach) first++
    for (let k = first; k < to.length && to[k].key <= key + 2 * reach; k++) {
      if (to[k].offset.every((x, i) => Math.abs(x - offset[i]) <= reach)) return [node, to[k].node]
    }
    throw unmatched(`the node at ${describePoint(point)} has no partner`)
  })
}

/** For each node, the lowest of those that are periodic images of it; nothing without pairs. */
export const joinedNodes = (
  mesh: Mesh,
  nodes: NodeTables,
  pairs: readonly (readonly [string, string])[],
): Int32Array | undefined => {
  if (pairs.length === 0) return undefined
  const lower = Int32Array.from({ length: nodes.count }, (_, node) => node)
  const lowest = (node: number): number => (lower[node] === node ? node : lowest(lower[node]))
  for (const match of pairs.flatMap((pair) => matches(mesh, nodes, pair))) {
    const roots = match.map(lowest)
    lower[Math.max(...roots)] = Math.min(...roots)
  }
  return lower.map(lowest)
}
