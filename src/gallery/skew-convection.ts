/**
 * Convection skew to the mesh: problem 1 of "Comparison between GMRES and LCD iterative methods in
 * the finite element and finite difference solution of convection-diffusion equations".
 */
import type { SparseMatrix } from '../sparse/matrix.js'
import { convectionForm } from './convection.js'
import { assemble } from './mesh/assemble.js'
import { cellCount, pointCount, type Mesh } from './mesh/mesh.js'
import { gradientBuffer, measure } from './mesh/simplex.js'

const DIFFUSIVITY = 1e-7

/** side × side squares, each cut into four triangles at its centre. */
export const crossedSquares = (side: number): Mesh => {
  const corners = (side + 1) * (side + 1)
  const points = new Float64Array(2 * (corners + side * side))
  const cells = new Int32Array(12 * side * side)
  for (let j = 0; j <= side; j++) {
    for (let i = 0; i <= side; i++) {
      const corner = j * (side + 1) + i
      points.set([i / side, j / side], 2 * corner)
      if (i === side || j === side) continue
      const square = j * side + i
      points.set([(i + 0.5) / side, (j + 0.5) / side], 2 * (corners + square))
      const round = [corner, corner + 1, corner + side + 2, corner + side + 1]
      round.forEach((point, k) =>
        cells.set([point, round[(k + 1) % 4], corners + square], 3 * (4 * square + k)),
      )
    }
  }
  return { dimension: 2, points, cells }
}

/**
 * A wind of (1, 1)/√2 over the unit square, with streamline upwinding and 2 side² unknowns. On the
 * inflow sides u is 1 where x = 0 and y > ¼, and 0 elsewhere; the other sides are free.
 */
export const skewConvection = (side: number): { matrix: SparseMatrix; rhs: Float64Array } => {
  const mesh = crossedSquares(side)
  const { points, cells } = mesh
  const form = convectionForm(mesh, DIFFUSIVITY, () => [Math.SQRT1_2, Math.SQRT1_2])
  const isInflow = (point: number): boolean => points[2 * point] * points[2 * point + 1] === 0
  const isRaised = (point: number): boolean =>
    points[2 * point] === 0 && points[2 * point + 1] > 0.25
  const { matrix, nodes } = assemble(mesh, form, isInflow)

  const loads = new Float64Array(pointCount(mesh))
  const [gradients, local] = [gradientBuffer(2), new Float64Array(9)]
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    for (let b = 0; b < 3; b++) {
      if (!isRaised(cells[3 * cell + b])) continue
      form.element(cell, measure(mesh, cell, gradients), gradients, local)
      for (let a = 0; a < 3; a++) loads[cells[3 * cell + a]] -= local[3 * a + b]
    }
  }
  return { matrix, rhs: Float64Array.from(nodes, (point) => loads[point]) }
}
