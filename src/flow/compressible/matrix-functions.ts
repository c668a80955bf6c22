/** Functions of small matrices at quadrature points. They are lagged. */
import { inverseSquareRoot, invert, symmetricInverseSquareRoot } from '../../dense/square-root.js'
import { pointwise } from '../../fem/form/functions.js'
import type { HostFunction } from '../../fem/form/node.js'
import { flatten, type Expression } from '../../fem/form/tensor.js'
import { inRows, type Rows } from './equations.js'

export const matrixFunction =
  (compute: HostFunction) =>
  (matrix: Expression): Rows =>
    inRows(pointwise(matrix, flatten(matrix).length, compute))

export const inverseOf = matrixFunction(invert)

/** B^(−1/2), for a matrix with no eigenvalue that is zero or negative. */
export const inverseRootOf = matrixFunction(inverseSquareRoot)

export const symmetricInverseRootOf = matrixFunction(symmetricInverseSquareRoot)
