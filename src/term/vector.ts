import * as E from 'fp-ts/lib/Either.js'
import type { Planes } from '../dense/planes.js'
import { copyNumbers, type Numbers } from './numbers.js'
import type { Operator } from './operator.js'
import { add as addComplex, zero } from '../dense/complex.js'
import { arithmetic, scalar, type ScalarLike } from './scalar.js'
import { host, small, type Coefficients } from './small.js'
import {
  describeKind,
  invalid,
  isTerm,
  requireSameLength,
  scalarNode,
  smallNode,
  vectorNode,
  type Basis,
  type Precision,
  type Scalar,
  type Small,
  type Space,
  type Vector,
} from './term.js'

const nowhere: Space = { length: 0, precision: 'double' }

export const dataVector = (values: Planes, precision: Precision = 'double'): Vector =>
  vectorNode({ length: values.re.length, precision }, { op: 'data', values })

/** A copy of some numbers, as a vector term. */
export const vector = (values: Numbers | Vector): Vector => {
  if (isTerm(values)) {
    if (values.sort === 'vector') return values
    return vectorNode(nowhere, invalid(`expected a vector, but got ${describeKind(values)}`))
  }
  const planes = copyNumbers('vector', values)
  return E.isLeft(planes) ? vectorNode(nowhere, invalid(planes.left)) : dataVector(planes.right)
}

export const entrywise = (op: 'add' | 'subtract' | 'multiply', u: Vector, v: Vector): Vector => {
  const space = u.space.precision === 'double' ? u.space : v.space
  return vectorNode(space, requireSameLength(op, { op }, u, v), u, v)
}

export const scaleVector = (factor: ScalarLike, v: Vector): Vector =>
  vectorNode(v.space, { op: 'scale' }, scalar(factor), v)

export const conjugateVector = (v: Vector): Vector => vectorNode(v.space, { op: 'conjugate' }, v)

export const convert = (precision: Precision, v: Vector): Vector =>
  v.space.precision === precision ? v : vectorNode({ ...v.space, precision }, { op: 'convert' }, v)

export const applyToVector = (operator: Operator, v: Vector): Vector => {
  const [rows, columns] = operator.shape
  const space = { ...v.space, length: rows }
  if (operator._tag === 'invalid') return vectorNode(space, invalid(operator.message))
  if (columns === v.space.length) return vectorNode(space, { op: 'apply', operator }, v)
  const message = `a ${rows} × ${columns} operator cannot apply to ${describeKind(v)}`
  return vectorNode(space, invalid(message), v)
}

/** The inner product uᴴv: the first argument is conjugated. */
export const dot = (u: Vector | Numbers, v: Vector | Numbers): Scalar => {
  const [left, right] = [vector(u), vector(v)]
  const operation = requireSameLength('dot', { op: 'dot', conjugate: true }, left, right)
  return scalarNode(operation, left, right)
}

/** The Euclidean norm. */
export const norm = (v: Vector | Numbers): Scalar => scalarNode({ op: 'norm' }, vector(v))

/** The zero vector of the same length. */
export const zeroLike = (like: Vector | Basis): Vector => vectorNode(like.space, { op: 'zero' })

/** Real entries in [−1, 1), each fixed by the seed and its row alone. */
export const randomLike = (like: Vector | Basis, seed: number): Vector =>
  vectorNode(like.space, { op: 'random', seed })

/** A vector that is zero but for the given entries, which start at row `from`. */
export const embed = (
  like: Vector | Basis,
  values: Small<Coefficients>,
  from: ScalarLike = 0,
): Vector => vectorNode(like.space, { op: 'embed' }, values, scalar(from))

/** The entries in rows `from` up to `to`, or to the end if that comes first. */
export const entries = (v: Vector, from: ScalarLike, to: ScalarLike): Small<Coefficients> =>
  smallNode({ op: 'entries' }, v, scalar(from), scalar(to))

/** The unit vector of a row; zero past the end. */
export const unitLike = (like: Vector | Basis, row: ScalarLike): Vector =>
  embed(like, small([{ re: 1, im: 0 }]), row)

const total = (values: Coefficients): Coefficients[number] => values.reduce(addComplex, zero)

/** The entry in a row; zero past the end. */
export const entry = (v: Vector, row: ScalarLike): Scalar =>
  scalar(host(total, entries(v, row, arithmetic('add', row, 1))))

/** The vector with the entries above a row set to zero. */
export const tail = (v: Vector, from: ScalarLike): Vector =>
  entrywise('subtract', v, embed(v, entries(v, 0, from)))
