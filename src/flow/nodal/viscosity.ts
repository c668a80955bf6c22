/**
 * A viscosity law at the nodes. Gradients are recovered with the lumped mass of the linear mesh on
 * the same nodes, since that of quadratic simplices is not positive.
 */
import { log } from '../../dense/elementary.js'
import { P1 } from '../../fem/element/elements.js'
import { axesOf } from '../../fem/form/calculus.js'
import { mustBePositive } from '../../fem/form/functions.js'
import { sample } from '../../fem/measure.js'
import { refinement } from '../../fem/mesh/refine.js'
import { cellsIn } from '../../fem/mesh/mesh.js'
import { localField } from '../../fem/space/space.js'
import type { ViscosityLaw } from '../incompressible/viscosity.js'
import { applied } from './algebra.js'
import { nodalIntegrals, type NodalIntegrals } from './integrals.js'

/**
 * ν, ∇ν, and 2 ∇(ln ν) · ε(u): the force that scaling the rows by ν leaves out, over ν. Through the
 * logarithm, a nearly rigid node cannot swamp the equations of its neighbours.
 */
export type NodalViscosity = (
  velocity: readonly Float64Array[],
  time: number,
) => {
  readonly viscosity: Float64Array
  readonly gradient: readonly Float64Array[]
  readonly relativeForce: readonly Float64Array[]
}

/** The integrals of the linear mesh, and its vertex at each node. */
const linearOn = (integrals: NodalIntegrals): { linear: NodalIntegrals; vertexAt: Int32Array } => {
  const { space } = integrals
  const vertexAt = Int32Array.from(integrals.points.keys())
  if (space.elements.u === P1) return { linear: integrals, vertexAt }
  const { mesh, nodes: vertices } = refinement(space.mesh)
  space.numbering.layouts.forEach(({ nodes }, block) => {
    const { places } = localField(space, block, 'u')
    for (let cell = 0, cells = cellsIn(space.mesh.blocks[block]); cell < cells; cell++) {
      const first = cell * places.length
      places.forEach(([local], shape) => {
        vertexAt[space.numbering.starts[nodes[first + local]]] = vertices[block][first + shape]
      })
    }
  })
  return { linear: nodalIntegrals(mesh, P1), vertexAt }
}

export const nodalViscosity = (
  integrals: NodalIntegrals,
  law: ViscosityLaw,
  density: number,
): NodalViscosity => {
  const { linear, vertexAt } = linearOn(integrals)
  const [{ space, value }, { size }] = [linear, linear.space]
  const axes = axesOf(space.mesh.dimension)
  const lumped = applied(size, [[value.value, new Float64Array(size).fill(1)]])
  const gradient = (w: Float64Array): Float64Array[] =>
    value.slope.map((C) => applied(size, [[C, w]]).map((sum, vertex) => sum / lumped[vertex]))
  const toVertices = (w: Float64Array): Float64Array => {
    const result = new Float64Array(size)
    vertexAt.forEach((vertex, node) => (result[vertex] = w[node]))
    return result
  }
  const toNodes = (w: Float64Array): Float64Array => w.map((_, node) => w[vertexAt[node]])

  return (velocity, time) => {
    const slopes = velocity.map(toVertices).map(gradient)
    const twiceStrain = axes.map((i) =>
      axes.map((j) => slopes[i][j].map((slope, vertex) => slope + slopes[j][i][vertex])),
    )
    const entries = twiceStrain.flat()
    const values = lumped.map((_, k) =>
      Math.sqrt(entries.reduce((sum, entry) => sum + entry[k] * entry[k], 0) / 2),
    )
    const { dynamic } = sample(
      { space, values },
      ({ u: shearRate }, cell) => ({
        dynamic: mustBePositive(law.at(shearRate, cell), 'the viscosity'),
      }),
      { time },
    ).fields
    const viscosity = (dynamic as Float64Array).map((mu) => mu / density)
    const rise = gradient(viscosity.map(log))
    const force = twiceStrain.map((row) =>
      lumped.map((_, k) => row.reduce((sum, entry, j) => sum + entry[k] * rise[j][k], 0)),
    )
    return {
      viscosity: toNodes(viscosity),
      gradient: rise.map((slope) => toNodes(slope.map((value, k) => value * viscosity[k]))),
      relativeForce: force.map(toNodes),
    }
  }
}
