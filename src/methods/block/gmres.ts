/**
 * Block GMRES with Ruhe's band form of Arnoldi's process: Saad, "Iterative Methods for Sparse Linear
 * Systems", second edition (2003), section 6.12. A direction that depends on the earlier ones is
 * dropped, and the band narrows. M is applied on the right.
 */
import * as band from '../../dense/band-least-squares.js'
import { blockMethod } from '../../solver/block-method.js'
import {
  add,
  apply,
  combine,
  emptyBasis,
  foldColumns,
  host,
  mapColumns,
  scalar,
  slice,
  small,
  width,
} from '../../solver/language.js'
import type { Solver } from '../../solver/language.js'
import { columnAt } from '../../solver/lookup.js'
import { extend } from './independent.js'

/** Block GMRES: several right-hand sides share one basis. An iteration adds a vector for each. */
export const blockGmres: Solver = blockMethod(
  'block-gmres',
  { minimises: 'residual' },
  'rhs',
  ({ A, M, epsilon }) => ({
    init: ({ X, R }) => ({
      X,
      done: scalar(0),
      ...foldColumns(R, { V: emptyBasis(R), qr: small(band.emptyBand) }, ({ V, qr }, r) => {
        const next = extend(V, r, epsilon)
        return { V: next.V, qr: host(band.addRightSide, qr, next.h) }
      }),
    }),
    step: ({ X, done, ...arnoldi }) => {
      const newest = slice(arnoldi.V, done)
      return {
        X,
        done: width(arnoldi.V),
        ...foldColumns(newest, arnoldi, ({ V, qr }, v) => {
          const next = extend(V, apply(A, apply(M, v)), epsilon)
          return { V: next.V, qr: host(band.addBandColumn, qr, next.h) }
        }),
      }
    },
    residualNorm: ({ qr }) => host(band.largestResidual, qr),
    solution: ({ X, V, qr }) => {
      const Y = host(band.bandSolutions, qr)
      return mapColumns(X, (x, j) => add(x, apply(M, combine(V, columnAt(Y, j)))))
    },
  }),
)
