/** Entries of small data, at an index that is known only when the method runs. */
import * as C from '../dense/complex.js'
import type { Complex } from '../dense/complex.js'
import { scalar } from '../term/scalar.js'
import { host, type Coefficients, type Columns } from '../term/small.js'
import type { Scalar, Small } from '../term/term.js'

const pick = (values: Coefficients, index: Complex): Complex => values.at(index.re) ?? C.zero

/** One of a list of numbers, or zero past its end. */
export const numberAt = (values: Small<Coefficients> | Coefficients, index: Scalar): Scalar =>
  scalar(host(pick, values, index))

const pickColumn = (columns: Columns, index: Complex): Coefficients => columns[index.re]

export const columnAt = (columns: Small<Columns>, index: Scalar): Small<Coefficients> =>
  host(pickColumn, columns, index)
