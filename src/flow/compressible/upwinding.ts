/**
 * SUPG: the term ∂ᵢW · Aᵢ τ R. Le Beau, Ray, Aliabadi and Tezduyar, "SUPG finite element computation
 * of compressible flows with the entropy and conservation variables formulations", Comput. Methods
 * Appl. Mech. Engrg. 104 (1993).
 */
import { axesOf } from '../../fem/form/calculus.js'
import { greatest, lagged, least, power } from '../../fem/form/functions.js'
import { onCells } from '../../fem/form/integral.js'
import { components, inner, minus, outer, over, plus, product } from '../../fem/form/tensor.js'
import { times, trace, unitMatrix, type Expression } from '../../fem/form/tensor.js'
import { requireKeys, requirePositive } from '../../fem/mesh/arguments.js'
import type { FlowPoint, CompressibleStabilisation, Viscosity } from './choices.js'
import { soundSpeed, viscosityOf, type Vector } from './gas.js'
import { inverseRootOf, symmetricInverseRootOf } from './matrix-functions.js'
import { wavesAlong } from './waves.js'

/** SUPG with this matrix τ, which includes the preconditioner's P. */
export const upwinding = (
  timeScale: (point: FlowPoint, viscosity: Viscosity) => Expression,
): CompressibleStabilisation => ({
  _tag: 'CompressibleStabilisation',
  timeScale,
  terms: ({ point, held, test, viscosity }) => {
    const tau = lagged(timeScale(held, viscosity))
    const fluxes = point.jacobians.map((A) => product(product(A, tau), point.residual))
    return [onCells(inner(test.slopes, fluxes))]
  },
})

const extreme = (pick: typeof least, [first, ...rest]: Vector): Expression => pick(first, ...rest)

/** The largest of some values over the cell's corners, less the smallest. */
export const spread = (corners: Vector): Expression =>
  minus(extreme(greatest, corners), extreme(least, corners))

/** τ = maxᵢ α hᵢ / (|uᵢ| + c), with hᵢ the cell's extent along axis i. α is ½ by default. */
export const scalarUpwinding = (
  settings: { readonly alpha?: number | undefined } = {},
): CompressibleStabilisation => {
  requireKeys('scalarUpwinding', settings, ['alpha'])
  const { alpha = 0.5 } = settings
  requirePositive('alpha', alpha)
  return upwinding(({ cell, preconditioner }) => {
    const crossings = components(unitMatrix(cell.dimension)).map((axis, i) =>
      over(spread(cell.atCorners(cell.x[i])), preconditioner.speed(axis)),
    )
    return times(alpha, extreme(greatest, crossings), preconditioner.matrix)
  })
}

/** Keeps τ finite for a wave at rest, relative to the square of the fastest. */
export const FLOOR = 1e-10

/** With it τ tends to h² / 12ν, the exact limit in one dimension. */
export const DIFFUSIVE = 9

/** `still` is added to the square of every wave's frequency. */
const matrixTimeScale = (point: FlowPoint, still: Expression): Expression => {
  const { state, metric, basis, preconditioner, cell } = point
  const { velocity: u } = state
  const G = plus(...metric.map((row) => outer(row, row)))
  const nu = over(viscosityOf(state), state.density)
  const fastest = plus(...metric.map((row) => power(preconditioner.speed(row), 2)))
  const floor = plus(still, times(DIFFUSIVE, nu, nu, inner(G, G)), times(FLOOR, fastest))
  if (point.isPreconditioned) {
    const squares = metric.map((row) => wavesAlong(point, row)).map((B) => product(B, B))
    const root = inverseRootOf(plus(...squares, times(floor, unitMatrix(cell.dimension + 2))))
    return product(basis.from, root, basis.to, preconditioner.matrix)
  }
  // In the symmetrising basis the sum has a closed form, and its last row and column stand apart.
  const [c, Gu] = [soundSpeed(state), product(G, u)]
  const carried = plus(inner(u, Gu), floor)
  const coupling = components(times(2, c, Gu))
  const sound = [
    [times(c, c, trace(G)), ...coupling],
    ...components(G).map((row, i) => [coupling[i], ...components(times(c, c, row))]),
  ]
  const root = symmetricInverseRootOf(plus(sound, times(carried, unitMatrix(sound.length))))
  const last = [...axesOf(sound.length).fill(0), power(carried, -0.5)]
  return product(basis.from, [...root.map((row) => [...row, 0]), last], basis.to)
}

/**
 * τ = (Gᵢⱼ Aᵢ Aⱼ)^(−1/2), with a viscous limit: each wave gets its own upwinding, whatever the axes.
 * Hughes and Mallet, Comput. Methods Appl. Mech. Engrg. 58 (1986).
 */
export const matrixUpwinding: CompressibleStabilisation = upwinding((point) =>
  matrixTimeScale(point, 0),
)

/**
 * The same, with 4/Δt² in the sum. Without that, the weight of a wave at rest flips with the sign
 * of its speed however short the step is, and halving cannot help a corrector that this upsets.
 */
export const defaultUpwinding: CompressibleStabilisation = upwinding((point) =>
  matrixTimeScale(point, power(over(2, point.cell.timeStep), 2)),
)
