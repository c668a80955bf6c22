import { referenceBackend } from 'krylov-ts/laws'
import * as K from '../../../src/index.js'
import { loadMatrix, loadVector } from '../../../src/node.js'
import { sharedPath } from '../../shared.js'

export const range = (length) => Array.from({ length }, (_, k) => k)

const loaded = new Map()

export const publicMatrix = (name) => {
  if (!loaded.has(name)) {
    loaded.set(name, K.orThrow(loadMatrix(sharedPath(`matrices/${name}.mtx.gz`))))
  }
  return loaded.get(name)
}

export const publicRhs = (name) => K.orThrow(loadVector(sharedPath(`matrices/${name}_b.mtx.gz`)))

export const ones = (A) => new Float64Array(A.shape[0]).fill(1)

export const named = (method) => K.orThrow(K.solverFromJson({ method }))

export const report = (result) => result.right ?? result.left

/** ‖u − v‖ / ‖v‖, for real or complex arrays or terms. */
export const distance = (u, v) => {
  const ratio = K.div(K.norm(K.sub(K.vector(u), K.vector(v))), K.norm(K.vector(v)))
  const value = K.orThrow(K.evaluate(ratio, { backend: referenceBackend }))
  return value.re ?? value
}

/** A dense matrix from its entries, each a number or a pair. */
export const tabulate = (rows, columns, entry) => {
  const entries = range(rows).flatMap((i) => range(columns).map((j) => entry(i, j)))
  const part = (k) => entries.map((each) => each[k])
  const data = Array.isArray(entries[0]) ? { re: part(0), im: part(1) } : entries
  return K.dense({ shape: [rows, columns], data })
}

export const HERMITIAN = [
  'cg',
  'cr',
  'minres',
  'symmlq',
  'chebyshev',
  'pipelined-cg',
  'flexible-cg',
]
export const SQUARE = [
  ...['bicg', 'lanczos-orthores', 'cgs', 'bicgstab', 'bicgstab2', 'bicgstab-l'],
  ...['qmr', 'tfqmr', 'idr', 'smoothing'],
]
export const ANY_SHAPE = ['cgnr', 'cgne', 'lsqr', 'lsqe', 'lsmr', 'normal-equations']
