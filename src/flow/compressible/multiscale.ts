/**
 * In place of SUPG, a bubble in each cell carries a fine scale of U, with its own rate and its own
 * viscosity. Bento, "Nonlinear multiscale viscosity methods and time integration schemes for solving
 * compressible Euler equations", doctoral thesis, Universidade Federal do Espírito Santo (2018).
 */
import { bubble } from '../../fem/element/elements.js'
import { onCells } from '../../fem/form/integral.js'
import { inner, minus, plus, product } from '../../fem/form/tensor.js'
import { referenceCells } from '../../fem/mesh/cells.js'
import type { CompressibleStabilisation } from './choices.js'
import { diffusion } from './form.js'
import { slopesOf } from './point.js'

/** The nonlinear multiscale viscosity method. It needs a shock capturing, which damps the bubbles. */
export const multiscaleBubbles: CompressibleStabilisation = {
  _tag: 'CompressibleStabilisation',
  fineScale: bubble,
  terms: ({ point, test, fine, viscosity }) => {
    const { cell, preconditioner, jacobians } = point
    const slopes = slopesOf(fine.unknown)
    const change = product(preconditioner.inverse, point.rateOf(fine.unknown))
    const degree = referenceCells[cell.kind].isSimplex ? cell.dimension + 1 : 2
    // Integrated by parts, so that the fine scale moves U between nodes and never makes any.
    const carried = jacobians.map((A) => product(A, fine.unknown))
    const between = plus(
      inner(test.value, change),
      minus(inner(test.slopes, carried)),
      inner(fine.test.value, point.residual),
    )
    const within = plus(
      inner(fine.test.value, change),
      diffusion(point, fine.test, viscosity.fine ?? viscosity.coarse, slopes),
    )
    return [onCells(between, { degree: degree + 1 }), onCells(within, { degree: 2 * degree })]
  },
}
