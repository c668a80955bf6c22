/** Solves with an upper triangular R, given by columns. A zero pivot gives a zero unknown. */
import { combination, inner, minus, times, type Column, type Matrix } from './columns.js'
import * as C from './complex.js'
import type { Complex } from './complex.js'

const over = (z: Complex, pivot: Complex): Complex => (C.isZero(pivot) ? C.zero : C.div(z, pivot))

const subtractMultiple = (
  y: Complex[],
  column: Column,
  { re, im }: Complex,
  rows: number,
): void => {
  for (let i = 0; i < rows; i++) {
    const a = column[i]
    y[i] = { re: y[i].re - (a.re * re - a.im * im), im: y[i].im - (a.re * im + a.im * re) }
  }
}

/** R⁻¹g. */
export const solveUpper = (R: Matrix, g: Column): Complex[] => {
  const y = g.slice(0, R.length)
  for (let j = y.length - 1; j >= 0; j--) {
    y[j] = over(y[j], R[j][j])
    subtractMultiple(y, R[j], y[j], j)
  }
  return y
}

/** R⁻ᴴg. */
export const solveAdjoint = (R: Matrix, g: Column): Complex[] => {
  const y: Complex[] = []
  R.forEach((column, j) => y.push(over(C.sub(g[j], inner(column, y)), C.conj(column[j]))))
  return y
}

/** A R⁻¹, for an R with a real diagonal. */
export const divideRight = (A: Matrix, R: Matrix): Matrix => {
  const X: Column[] = []
  R.forEach((column, j) => X.push(times(1 / column[j].re, minus(A[j], combination(X, column)))))
  return X
}

/** The factor of G = RᴴR on the columns `kept`: those not within `tolerance` of earlier ones. */
export const cholesky = (G: Matrix, tolerance: number): { R: Matrix; kept: number[] } => {
  const R: Column[] = []
  const kept: number[] = []
  G.forEach((column, j) => {
    const above = solveAdjoint(
      R,
      kept.map((i) => column[i]),
    )
    const pivot = column[j].re - inner(above, above).re
    if (!(pivot > tolerance * column[j].re)) return
    R.push([...above, C.complex(Math.sqrt(pivot))])
    kept.push(j)
  })
  return { R, kept }
}
