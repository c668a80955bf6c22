/** What checks on nodal values share. */
import { direct, gmres, pipe, precondition, relativeResidual, until } from '../src/index.js'

/** Solves to rounding error. */
export const exactly = {
  solver: pipe(gmres, precondition(direct()), until(relativeResidual(1e-12))),
}

/** The largest of |valueₖ − expected(k)|. */
export const largestError = (values: Float64Array, expected: (k: number) => number): number =>
  values.reduce((most, value, k) => Math.max(most, Math.abs(value - expected(k))), 0)
