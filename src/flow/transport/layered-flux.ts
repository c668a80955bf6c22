/** MacKinnon and Carey's flux from two nodes: Taylor's next term comes from the equation itself. */
import { axesOf } from '../../fem/form/calculus.js'
import type { LayeredGrid } from './layers.js'

/** ∂(k ∂u) along an axis. At the edge of the grid it is that of the next node in. */
const bending = (grid: LayeredGrid, u: Float64Array, from: number, axis: number): number => {
  const [before, after] = grid.links(from, axis)
  const node = before.step && after.step ? from : from + before.step + after.step
  const links = grid.links(node, axis)
  if (links.some(({ step }) => step === 0)) return 0
  const [first, second] = links.map(
    ({ step, length, diffusivity }) => (diffusivity * (u[node + step] - u[node])) / length,
  )
  return (first + second) / grid.width(node, axis)
}

/** −k ∇u at every node, where `absorbed` is c u − f. Along an interface it has the mean of k. */
export const nodalFluxes = (
  grid: LayeredGrid,
  u: Float64Array,
  absorbed: Float64Array,
): Float64Array[] => {
  const axes = axesOf(grid.counts.length)
  const bends = axes.map((axis) => u.map((_, node) => bending(grid, u, node, axis)))
  return axes.map((axis) =>
    u.map((value, node) => {
      const [before, after] = grid.links(node, axis)
      const { step, length, diffusivity } = after.step ? after : before
      const d = Math.sign(step) * length
      const sideways = axes.reduce(
        (sum, other) => sum + (other === axis ? 0 : bends[other][node]),
        0,
      )
      const bend = absorbed[node] - (diffusivity / grid.meanAt(node)) * sideways
      return (diffusivity * (value - u[node + step])) / d + (d / 2) * bend
    }),
  )
}
