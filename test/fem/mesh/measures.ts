import { imageOf } from '../../../src/fem/element/geometry.js'
import { cellRule } from '../../../src/fem/element/quadrature.js'
import { pointAt } from '../../../src/fem/mesh/geometry.js'
import { cellsIn } from '../../../src/fem/mesh/mesh.js'
import { sideVertices } from '../../../src/fem/mesh/sides.js'

const determinant = ([a, b = [0, 1], c = [0, 0, 1]]) =>
  [0, 1, 2].reduce((sum, i) => {
    const [j, k] = [(i + 1) % 3, (i + 2) % 3]
    return sum + (a[i] ?? 0) * ((b[j] ?? 0) * (c[k] ?? 0) - (b[k] ?? 0) * (c[j] ?? 0))
  }, 0)

/** The signed size of each cell, by the elements' own geometry and not the mesh builders'. */
export const cellSizes = (mesh) =>
  mesh.blocks.flatMap((block) => {
    const { points, weights } = cellRule(block.kind, block.curved ? 5 : 2)
    const tangents = points.map((point) =>
      point.map((_, along) =>
        imageOf(
          mesh,
          block,
          point,
          point.map((_, k) => +(k === along)),
        ),
      ),
    )
    return Array.from({ length: cellsIn(block) }, (_, cell) =>
      tangents.reduce(
        (sum, maps, q) => sum + weights[q] * determinant(maps.map((f) => f(cell))),
        0,
      ),
    )
  })

/** NaN if any cell is inverted. */
export const volumeOf = (mesh) => cellSizes(mesh).reduce((sum, x) => (x > 0 ? sum + x : NaN), 0)

/** The points at the corners of all the sides of a boundary. */
export const pointsOn = (mesh, name) => {
  const { cells, sides } = mesh.boundaries.get(name)
  return [...cells].flatMap((cell, k) =>
    sideVertices(mesh, cell, sides[k]).map((v) => pointAt(mesh, v)),
  )
}

export const sideCounts = (mesh) =>
  Object.fromEntries([...mesh.boundaries].map(([name, { cells }]) => [name, cells.length]))
