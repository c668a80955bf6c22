import { describe, expect, test } from 'vitest'
import * as F from 'krylov-ts/fem'
import { randomStream } from '../../src/dense/random.js'

const { boxMesh, interpolate, mapPoints, P0, P1, P2, probe, space, vectorOf } = F

const uniform = randomStream(3)
const scatter = (dimension) =>
  Array.from({ length: 40 }, () => Array.from({ length: dimension }, () => uniform()))
const quadratic = ([x, y = 0, z = 0]) => 1 + x * x - 2 * x * y + 3 * z * y - z
const expectNear = (values, wanted) =>
  wanted.forEach((x, k) => expect(values[k]).toBeCloseTo(x, 10))

describe('probe', () => {
  test.each([
    ['intervals', boxMesh({ cells: [F.gradedLines({ cells: 30, smallest: 1e-7 })] })],
    ['triangles', F.unstructuredMesh({ cells: [6, 5] })],
    ['quadrilaterals', boxMesh({ cells: [3, F.gradedLines({ cells: 30, smallest: 1e-7 })] })],
    ['tetrahedra', F.unstructuredMesh({ cells: [3, 3, 3] })],
    ['hexahedra', boxMesh({ cells: [3, 2, 2] })],
    [
      'mixed cells',
      F.meshOf({
        points: [0, 0, 0.4, 0, 1, 0, 0, 1, 0.7, 1, 1, 1],
        cells: { quadrilateral: [0, 1, 4, 3], triangle: [1, 2, 4, 2, 5, 4] },
      }),
    ],
  ])('a quadratic is exact on %s, at the corners too', (_, mesh) => {
    const corners = [0, 1].map((x) => new Array(mesh.dimension).fill(x))
    const points = [...scatter(mesh.dimension), ...corners]
    const fields = interpolate(space(mesh, { p: P1, u: vectorOf(P2, 2) }), {
      p: ([x]) => 2 * x,
      u: (x) => [quadratic(x), 7],
    })
    const { u, p } = probe(fields, points)
    expectNear(u[0], points.map(quadratic))
    expectNear(
      u[1],
      points.map(() => 7),
    )
    expectNear(
      p,
      points.map(([x]) => 2 * x),
    )
  })

  const polar = ([a, r]) => [r * Math.cos(2 * Math.PI * a), r * Math.sin(2 * Math.PI * a)]
  const ring = (kind) =>
    mapPoints(polar, { weld: true, curved: true })(
      boxMesh({ cells: [8, 2], from: [0, 1], to: [1, 2], kind }),
    )

  test.each(['triangle', 'quadrilateral'])(
    'it finds points in the bulge of a curved %s',
    (kind) => {
      const points = scatter(2).map(([a]) => polar([a, 1.99]))
      const fields = interpolate(space(ring(kind), { u: P2 }), { u: ([x, y]) => x - 3 * y })
      expectNear(
        probe(fields, points).u,
        points.map(([x, y]) => x - 3 * y),
      )
    },
  )

  test('a point in a hole is an error, or takes the value for outside', () => {
    const fields = interpolate(space(ring('quadrilateral'), { u: P0 }), { u: 4 })
    const points = [polar([0, 1.5]), polar([1 / 16, 0.97])]
    expect(() => probe(fields, points)).toThrow(/point 1, at \(0.896.*is in no cell/)
    expect([...probe(fields, points, { outside: NaN }).u]).toEqual([4, NaN])
    expect(() => probe(fields, [0.5, 0.5])).toThrow('points[0] must be a list of 2 finite numbers')
  })
})

describe('error norms', () => {
  // The interpolant of x² on cells of length h misses by h²/√30 in L², and its slope by h/√3.
  const line = interpolate(space(boxMesh({ cells: [8, 2] }), { u: P1 }), { u: ([x]) => x * x })
  test.each([
    ['a function', ([x]) => x * x],
    ['an expression', { expression: ({ x }) => F.times(x[0], x[0]) }],
  ])('against %s', (_, exact) => {
    const { l2, h1 } = F.errorNorms(line, 'u', exact)
    expectNear([l2, h1], [1 / 64 / Math.sqrt(30), 1 / 8 / Math.sqrt(3)])
  })

  test('of a vector, at a time, without its mean, and across a kink', () => {
    const mesh = boxMesh({ cells: [2, 2, 2], kind: 'tetrahedron' })
    const zero = interpolate(space(mesh, { u: vectorOf(P1, 2) }))
    const exact = ([x, , z], t) => [t * Math.abs(x - 0.5), z + 5]
    const { l2, h1 } = F.errorNorms(zero, 'u', exact, { time: 2, withoutMean: true })
    expectNear([l2, h1], [Math.sqrt(1 / 12 + 1 / 12), Math.sqrt(4 + 1)])
    expectNear(Object.values(F.errorNorms(zero, 'u', { expression: () => [3, 4] })), [5, 0])
    expect(() => F.errorNorms(zero, 'u', 1)).toThrow('must be 2 finite numbers')
  })

  test('rates', () => {
    expectNear(F.convergenceRates([1, 0.5, 0.05], [8, 1, 0.01]), [3, 2])
    expect(() => F.convergenceRates([1, 0.5], [1, 0])).toThrow('errors[1] must be a positive')
  })
})
