/**
 * SUPG from the preconditioned characteristics. Nigro, Storti, Idelsohn and Tezduyar, "Physics based
 * GMRES preconditioner for compressible and incompressible Navier-Stokes equations", Comput. Methods
 * Appl. Mech. Engrg. 154 (1998).
 */
import { grad } from '../../fem/form/calculus.js'
import { ifLess, least } from '../../fem/form/functions.js'
import { inner, magnitude, over, plus, product, times } from '../../fem/form/tensor.js'
import { unitMatrix, type Expression } from '../../fem/form/tensor.js'
import { referenceCells } from '../../fem/mesh/cells.js'
import type { FlowPoint, CompressibleStabilisation } from './choices.js'
import { viscosityOf } from './gas.js'
import { inverseOf } from './matrix-functions.js'
import { upwinding } from './upwinding.js'
import { absoluteWaves } from './waves.js'

/** Keeps τ finite where the gas is at rest, relative to the fastest wave. */
const SLOWEST = 1e-8

/** min(1, Re / 9), for Re = |u| h / 2ν with h along the flow. */
const viscousShare = ({ state, metric }: FlowPoint): Expression => {
  if (state.gas.viscosity === 0) return 1
  const { density, velocity: u } = state
  const crossing = times(viscosityOf(state), magnitude(product(metric, u)))
  const reynolds = over(times(density, inner(u, u)), crossing)
  return ifLess(0, inner(u, u), least(1, over(reynolds, 9)), 0)
}

/**
 * τ = (Σₖ |P Aᵢ ∂ᵢξₖ|)⁻¹ P, which fades where viscosity rules the cell. With a local preconditioning
 * its error does not grow as the Mach number falls.
 */
export const characteristicUpwinding: CompressibleStabilisation = upwinding((point) => {
  const { cell, basis, preconditioner, conserved } = point
  // On a simplex the shapes' gradients treat all the corners alike, and give the same τ in 1D.
  const rows = referenceCells[cell.kind].isSimplex ? cell.shapes.map(grad) : cell.inverseJacobian
  const floor = times(SLOWEST, plus(...rows.map(preconditioner.speed)))
  const sum = plus(
    ...rows.map((row) => absoluteWaves(point, row)),
    times(floor, unitMatrix(conserved.length)),
  )
  const tau = product(basis.from, inverseOf(sum), basis.to, preconditioner.matrix)
  return times(viscousShare(point), tau)
})
