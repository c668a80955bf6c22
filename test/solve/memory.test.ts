import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import * as K from 'krylov-ts'
import { orThrow } from 'krylov-ts'
import { expect, test } from 'vitest'

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')

test('an updated solver lets go of the operators before it', async () => {
  const matrixAt = (k) =>
    K.dense([
      [4 + k, 1],
      [2, 3],
    ])
  let solver = orThrow(K.prepare(matrixAt(0), K.precondition(K.jacobi())(K.gmres)))
  const earlier = Array.from({ length: 20 }, (_, k) => {
    const A = matrixAt(k + 1)
    solver = orThrow(solver.update(A))
    return new WeakRef(A)
  })
  // A weak reference holds its target until the turn ends.
  await setImmediate()
  collectGarbage()
  expect(earlier.slice(0, 10).filter((A) => A.deref())).toEqual([])
  expect(orThrow(solver.solve([25, 5])).x[0]).toBeCloseTo(1, 8)
})
