import { quadraticNodes, referenceCells } from './cells.js'
import { perMesh } from './memo.js'
import { cellsIn, vertexCount, type Mesh } from './mesh.js'
import { VertexSets } from './vertex-sets.js'

export interface QuadraticNumbering {
  readonly count: number
  /** For each block, the number of each of the `quadraticNodes` of each cell in turn. */
  readonly nodes: Int32Array[]
}

/** Numbers the second-order nodes: the vertices, then edge nodes, side nodes and cell centres. */
export const quadraticNumbering: (mesh: Mesh) => QuadraticNumbering = perMesh((mesh) => {
  const vertexTotal = vertexCount(mesh)
  const shared = new VertexSets(vertexTotal)
  const nodes = mesh.blocks.map(
    (block) => new Int32Array(cellsIn(block) * quadraticNodes(block.kind).length),
  )
  type Numberer = (vertices: Int32Array, start: number, corners: readonly number[]) => number
  const assign = (isDue: (span: number, isCentre: boolean) => boolean, number: Numberer): void =>
    mesh.blocks.forEach(({ kind, vertices }, block) => {
      const size = referenceCells[kind].corners.length
      const local = quadraticNodes(kind)
      const due = [...local.keys()].filter((k) => isDue(local[k].length, local[k].length === size))
      const numbers = nodes[block]
      for (let start = 0, at = 0; start < vertices.length; start += size, at += local.length) {
        for (const k of due) numbers[at + k] = number(vertices, start, local[k])
      }
    })
  const ofShared: Numberer = (vertices, start, corners) =>
    vertexTotal + shared.add(vertices, start, corners)
  assign(
    (span) => span === 1,
    (vertices, start, corners) => vertices[start + corners[0]],
  )
  assign((span, isCentre) => span === 2 && !isCentre, ofShared)
  assign((span, isCentre) => span === 4 && !isCentre, ofShared)
  let count = vertexTotal + shared.count
  assign(
    (_, isCentre) => isCentre,
    () => count++,
  )
  return { count, nodes }
})
