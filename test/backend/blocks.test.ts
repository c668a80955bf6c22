import * as K from 'krylov-ts'
import { expect, test } from 'vitest'
import { randomStream } from '../../src/dense/random.js'
import { stored } from '../../src/operator/leaves.js'
import { CHUNK } from '../../src/plan/geometry.js'
import { multiplyVector } from '../../src/sparse/arithmetic.js'
import { fromTriplets } from '../../src/sparse/build.js'

const random = randomStream(1)
const whole = (below) => Math.floor(below * random())

/** Symmetric, in whole numbers so that any order of summation is exact, and of two chunks. */
const symmetricBlocks = (size) => {
  const nodes = Math.ceil(CHUNK / size) + 37
  const [row, column, re] = [[], [], []]
  for (let node = 0; node < nodes; node++) {
    for (const other of [node, whole(nodes), whole(nodes)]) {
      for (let k = 0; k < size * size; k++) {
        const [i, j] = [node * size + (k % size), other * size + Math.floor(k / size)]
        const value = 1 + whole(9)
        row.push(i, j)
        column.push(j, i)
        re.push(value, value)
      }
    }
  }
  const [rows, columns] = [nodes * size, nodes * size]
  const places = { row: new Int32Array(row), column: new Int32Array(column) }
  return fromTriplets({ rows, columns, ...places, re: new Float64Array(re) })
}

test.each([2, 3, 4, 5, 6])('half storage of %i-row blocks gives the plain product', (size) => {
  const matrix = symmetricBlocks(size)
  const A = stored(matrix)
  expect(K.orThrow(K.explain(A, K.cg)).storage.join()).toMatch(/blocks, mirrored/)
  const plane = () => new Float64Array(matrix.rows).map(() => whole(19) - 9)
  const x = { re: plane(), im: plane() }
  const { re, im } = multiplyVector(matrix, x)
  for (const options of [{ threads: 2 }, { backend: 'js' }]) {
    const y = K.orThrow(K.evaluate(K.apply(A, K.vector(x)), options))
    expect([y.re.join(), y.im.join()]).toEqual([re.join(), im.join()])
  }
})
