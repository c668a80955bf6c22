/** Checked by the compiler, through `types.test.ts`. Each marked line must be a type error. */
import * as K from 'krylov-ts'

const A = K.dense([[1]])
const v = K.vector([1])
const s = K.dot(v, v)
const V = K.basis(v)

// @ts-expect-error a scalar and a vector
K.add(v, s)
// @ts-expect-error an operator and a vector
K.sub(A, v)
// @ts-expect-error a vector is no factor
K.scale(v, v)
// @ts-expect-error a basis is no vector
K.dot(V, v)
// @ts-expect-error a vector is not small
K.combine(V, v)
// @ts-expect-error a host function cannot see a vector
K.host((value: unknown[]) => value, v)
// @ts-expect-error a step must keep the fields of its state
K.method('lossy', {}, () => ({ init: ({ x, r }) => ({ x, r }), step: ({ x }) => ({ x }) }))

export const real: Float64Array = K.orThrow(K.solve(A, [1])).x
export const complex: K.ComplexArray = K.orThrow(K.solve(A, { re: [1], im: [1] })).x
export const several: Float64Array[] = K.orThrow(K.solve(K.compose(A, K.adjoint(A)), [[1], [2]])).x
// @ts-expect-error a complex operator makes x complex
export const unknown: Float64Array = K.orThrow(K.solve(K.diagonal({ re: [1], im: [1] }), [1])).x

export const residual: Float64Array = K.orThrow(K.evaluate(K.sub([1], K.apply(A, real))))
// @ts-expect-error a complex operator makes a product complex
export const image: Float64Array = K.orThrow(K.evaluate(K.apply(K.diagonal(complex), real)))
// @ts-expect-error so does a complex term of a sum
export const total: Float64Array = K.orThrow(K.evaluate(K.add(real, complex)))

const arrays = { shape: [1, 1], indptr: [0, 1], indices: [0], data: [1] }
export const fromVariable: K.Operator<'real'> = K.csr(arrays)
