/** Everything that a method is written with. The built-in methods use nothing else. */
export * as complex from '../dense/complex.js'
export type { Complex } from '../dense/complex.js'
export { adjoint, compose, inverse, transpose } from '../operator/algebra.js'
export { add, apply, conj, div, neg, scale, sub } from '../operator/arithmetic.js'
export {
  basis,
  column,
  combine,
  concat,
  emptyBasis,
  gram,
  last,
  project,
  push,
  replace,
  slice,
  transform,
  width,
} from '../term/basis.js'
export {
  finishIf,
  foldColumns,
  guard,
  mapColumns,
  nonzero,
  positive,
  repeatWhile,
  when,
} from '../term/control.js'
export type { Operator } from '../term/operator.js'
export {
  abs,
  and,
  atMost,
  less,
  max,
  min,
  mul,
  not,
  or,
  real,
  scalar,
  select,
  sqrt,
  type ScalarLike,
} from '../term/scalar.js'
export { host, small, type Coefficients, type Columns } from '../term/small.js'
export type { MethodContext, MethodTraits, Recurrence, Solver, Start } from '../term/solver.js'
export type { Basis, RealVector, Scalar, Small, Vector } from '../term/term.js'
export {
  dot,
  embed,
  entries,
  entry,
  norm,
  randomLike,
  tail,
  unitLike,
  vector,
  zeroLike,
} from '../term/vector.js'
export { method } from './method.js'
export { orthonormalise } from './orthonormalise.js'
