/** Uniform refinement. Cell c becomes the cells 2ᵈc to 2ᵈc + 2ᵈ − 1. */
import { requireCellTotal, requireMesh } from './arguments.js'
import { meanPoint, quadraticNodes, referenceCells, type CellKind } from './cells.js'
import { quadraticWeights, referenceNodes, secondOrderPoints } from './geometry.js'
import { cellCount, cellsIn, placeOf, type Boundary, type CellBlock, type Mesh } from './mesh.js'
import { quadraticNumbering } from './quadratic.js'

/** The children of a cell, each as a list of the parent's second-order nodes. */
type Division = readonly (readonly number[])[]

/**
 * The middle of a tetrahedron is an octahedron, which is cut along one of three diagonals: its two
 * ends, and the ring of nodes round it.
 */
const diagonals = [
  { ends: [4, 9], ring: [5, 6, 7, 8] },
  { ends: [5, 7], ring: [4, 8, 9, 6] },
  { ends: [6, 8], ring: [4, 5, 9, 7] },
]

const divisionsOf = (kind: CellKind): Division[] => {
  const { corners } = referenceCells[kind]
  const nodes = referenceNodes(kind)
  const atCorners = corners.map((corner) =>
    corners.map((other) => {
      const middle = meanPoint([corner, other])
      return nodes.findIndex((node) => node.every((x, axis) => x === middle[axis]))
    }),
  )
  if (kind === 'triangle') return [[...atCorners, [3, 4, 5]]]
  if (kind !== 'tetrahedron') return [atCorners]
  return diagonals.map(({ ends, ring }) => [
    ...atCorners,
    ...ring.map((node, k) => [...ends, node, ring[(k + 1) % 4]]),
  ])
}

/** The shortest diagonal of each tetrahedron, which keeps repeated refinement well shaped. */
const shortestDiagonals = (points: Float64Array, nodes: Int32Array): Uint8Array =>
  new Uint8Array(nodes.length / 10).map((_, cell) => {
    let [best, least] = [0, Infinity]
    diagonals.forEach(({ ends }, k) => {
      const [a, b] = [3 * nodes[10 * cell + ends[0]], 3 * nodes[10 * cell + ends[1]]]
      let square = 0
      for (let axis = 0; axis < 3; axis++) {
        const step = points[a + axis] - points[b + axis]
        square += step * step
      }
      if (square < least) [best, least] = [k, square]
    })
    return best
  })

interface Plan {
  readonly divisions: readonly Division[]
  /** Which division each cell takes. */
  readonly choices: Uint8Array
}

/** The children follow the same curves as their parent. */
const curvedChildren = (kind: CellKind, curved: Float64Array, plan: Plan): Float64Array => {
  const { dimension } = referenceCells[kind]
  const nodes = referenceNodes(kind)
  const weights = plan.divisions.map((children) =>
    children.flatMap((child) =>
      quadraticNodes(kind).map((span) =>
        quadraticWeights(kind, meanPoint(span.map((corner) => nodes[child[corner]]))),
      ),
    ),
  )
  const result = new Float64Array(curved.length * (1 << dimension))
  let at = 0
  plan.choices.forEach((choice, cell) => {
    const start = cell * nodes.length * dimension
    for (const row of weights[choice]) {
      for (let axis = 0; axis < dimension; axis++, at++) {
        for (let k = 0; k < row.length; k++) {
          result[at] += row[k] * curved[start + k * dimension + axis]
        }
      }
    }
  })
  return result
}

const refinedBlock = (block: CellBlock, nodes: Int32Array, plan: Plan): CellBlock => {
  const { kind, curved } = block
  const perCell = quadraticNodes(kind).length
  const corners = plan.divisions.map((children) => children.flat())
  const vertices = new Int32Array(cellsIn(block) * corners[0].length)
  for (let cell = 0, at = 0; at < vertices.length; cell++) {
    for (const node of corners[plan.choices[cell]]) vertices[at++] = nodes[cell * perCell + node]
  }
  return { kind, vertices, ...(curved && { curved: curvedChildren(kind, curved, plan) }) }
}

/** For each side of the parent, the children that touch it, and with which side. */
const sidesOfChildren = (kind: CellKind, children: Division): number[][][] => {
  const { sides } = referenceCells[kind]
  const spans = quadraticNodes(kind)
  return sides.map((parent) =>
    children.flatMap((nodes, child) =>
      sides.flatMap((corners, side) =>
        corners.every((k) => spans[nodes[k]].every((corner) => parent.includes(corner)))
          ? [[child, side]]
          : [],
      ),
    ),
  )
}

/** The refined mesh and, for each block, the new vertex at each second-order node of each cell. */
export const refinement = (mesh: Mesh): { mesh: Mesh; nodes: Int32Array[] } => {
  const { dimension, blocks } = mesh
  const brood = 1 << dimension
  requireCellTotal('refine', cellCount(mesh) * brood)
  const { count, nodes } = quadraticNumbering(mesh)
  const points = new Float64Array(count * dimension)
  // Curved blocks go last, so that they decide the nodes that they share with straight ones.
  for (const k of [...blocks.keys()].sort((a, b) => +!!blocks[a].curved - +!!blocks[b].curved)) {
    const places = secondOrderPoints(mesh, blocks[k])
    for (let node = 0, at = 0; node < nodes[k].length; node++) {
      const start = nodes[k][node] * dimension
      for (let axis = 0; axis < dimension; axis++) points[start + axis] = places[at++]
    }
  }
  points.set(mesh.points)

  const plans = blocks.map((block, k): Plan => {
    const hasChoice = block.kind === 'tetrahedron'
    return {
      divisions: divisionsOf(block.kind),
      choices: hasChoice ? shortestDiagonals(points, nodes[k]) : new Uint8Array(cellsIn(block)),
    }
  })
  const touching = plans.map(({ divisions }, k) =>
    divisions.map((children) => sidesOfChildren(blocks[k].kind, children)),
  )
  const refinedBoundary = (boundary: Boundary): Boundary => {
    const [cells, sides]: number[][] = [[], []]
    boundary.cells.forEach((cell, k) => {
      const [block, index] = placeOf(mesh, cell)
      for (const [child, side] of touching[block][plans[block].choices[index]][boundary.sides[k]]) {
        cells.push(brood * cell + child)
        sides.push(side)
      }
    })
    return { cells: Int32Array.from(cells), sides: Int32Array.from(sides) }
  }
  const refinedRegion = (cells: Int32Array): Int32Array =>
    new Int32Array(brood * cells.length).map((_, k) => brood * cells[k >> dimension] + (k % brood))
  const refined: Mesh = {
    dimension,
    points,
    blocks: blocks.map((block, k) => refinedBlock(block, nodes[k], plans[k])),
    boundaries: new Map([...mesh.boundaries].map(([name, old]) => [name, refinedBoundary(old)])),
    regions: new Map([...mesh.regions].map(([name, old]) => [name, refinedRegion(old)])),
  }
  return { mesh: refined, nodes }
}

/**
 * Halves every edge. The vertices are the old ones, followed by the other second-order nodes, which
 * lie on the curves of curved cells. Boundaries and regions keep their names.
 */
export const refine = (mesh: Mesh): Mesh => {
  requireMesh('refine: the mesh', mesh)
  return refinement(mesh).mesh
}
