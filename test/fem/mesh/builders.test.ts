import { describe, expect, test } from 'vitest'
import { boxMesh } from '../../../src/fem/mesh/box.js'
import { meshOf } from '../../../src/fem/mesh/build.js'
import { gradedLines } from '../../../src/fem/mesh/graded.js'
import { withBoundaries, withRegions } from '../../../src/fem/mesh/naming.js'
import { quadraticNumbering } from '../../../src/fem/mesh/quadratic.js'
import { refine } from '../../../src/fem/mesh/refine.js'
import { boundaryVertices, outerBoundary } from '../../../src/fem/mesh/sides.js'
import { keepCells } from '../../../src/fem/mesh/subset.js'
import { mapPoints } from '../../../src/fem/mesh/transform.js'
import { unstructuredMesh } from '../../../src/fem/mesh/unstructured.js'
import { cellSizes, pointsOn, sideCounts, volumeOf } from './measures.js'

const ENDS = [
  ['left right'],
  ['left right', 'bottom top'],
  ['left right', 'front back', 'bottom top'],
]

/** The cells fill the box, meet side to side, and each wall has its name. */
const expectBox = (mesh, from, to) => {
  expect(volumeOf(mesh)).toBeCloseTo(
    from.reduce((v, x, k) => v * (to[k] - x), 1),
    10,
  )
  ENDS[mesh.dimension - 1].forEach((names, axis) =>
    names.split(' ').forEach((name, end) => {
      const levels = new Set(pointsOn(mesh, name).map((point) => point[axis]))
      expect([...levels]).toEqual([[from, to][end][axis]])
    }),
  )
  const named = Object.values(sideCounts(mesh)).reduce((a, b) => a + b)
  expect(outerBoundary(mesh).cells.length).toBe(named)
}

describe.each([
  [[3], undefined, 3],
  [[3, 2], undefined, 6],
  [[3, 2], 'rising', 12],
  [[3, 2], 'falling', 12],
  [[3, 2], 'crossed', 24],
  [[3, 2, 1], undefined, 6],
  [[3, 2, 1], 'six', 36],
  [[3, 2, 2], 'five', 60],
])('a box of %j, split %s', (cells, split, count) => {
  const [from, to] = [cells.map((_, k) => k - 2), cells.map((_, k) => 2 * k + 1)]
  const mesh = boxMesh({ cells, from, to, split })

  test('is filled', () => {
    expect(cellSizes(mesh)).toHaveLength(count)
    expectBox(mesh, from, to)
  })

  test('is refined, mirrored, and keeps its names', () => {
    const fine = refine(withRegions({ first: [0] })(mesh))
    expectBox(fine, from, to)
    expect(fine.points.subarray(0, mesh.points.length)).toEqual(mesh.points)
    const sizes = cellSizes(fine)
    const inFirst = [...fine.regions.get('first')].reduce((sum, cell) => sum + sizes[cell], 0)
    expect(inFirst).toBeCloseTo(cellSizes(mesh)[0], 12)
    const mirrored = mapPoints(([x, ...rest]) => [-x, ...rest], { curved: true })(mesh)
    expect(volumeOf(mirrored)).toBeCloseTo(volumeOf(mesh), 10)
    expect(new Set(pointsOn(mirrored, 'left').map(([x]) => x))).toEqual(new Set([2]))
  })
})

test('vertices run x fastest, along given grid lines, with the right angle first', () => {
  const { points, blocks } = boxMesh({ cells: [1, [2, 5]], kind: 'triangle' })
  expect([...points]).toEqual([0, 2, 1, 2, 0, 5, 1, 5])
  expect([...blocks[0].vertices]).toEqual([1, 3, 0, 2, 0, 3])
})

test('second-order nodes are numbered by edges, sides, and then cells', () => {
  const { count, nodes } = quadraticNumbering(boxMesh({ cells: [2, 1, 1] }))
  // 12 vertices, 20 edges, 11 sides and 2 cells.
  const stages = [...nodes[0].subarray(27)].map((n) => [12, 32, 43, 45].findIndex((end) => n < end))
  expect([count, stages.join('')]).toEqual([45, `${'0'.repeat(8)}${'1'.repeat(12)}2222223`])
})

test('graded lines', () => {
  const near = (lines) => lines.map((x) => expect.closeTo(x, 12))
  expect(gradedLines({ cells: 3, to: 7, towards: 'from', ratio: 4 })).toEqual(near([0, 1, 3, 7]))
  expect(gradedLines({ cells: 3, from: 1, to: 8, towards: 'to', smallest: 1 })).toEqual(
    near([1, 5, 7, 8]),
  )
  expect(gradedLines({ cells: 5, to: 10, ratio: 4 })).toEqual(near([0, 1, 3, 7, 9, 10]))
  expect(gradedLines({ cells: 2, towards: 'to', ratio: 1 })).toEqual([0, 0.5, 1])
  expect(gradedLines({ cells: 30, ratio: 7 })[15]).toBe(0.5)
})

test.each([[[7, 4]], [[1, 1]], [[30, 2]], [[4, 3, 5]], [[1, 1, 1]]])('unstructured %j', (cells) => {
  const [from, to] = [cells.map(() => -0.3), cells.map((_, k) => 0.7 + k)]
  for (const seed of [1, 2, 3]) expectBox(unstructuredMesh({ cells, from, to, seed }), from, to)
})

test.each([
  [[1, 0.5], 0.2, 24],
  [[0.2, 0.2], 0.05, 60],
  [[1, 0.5], 0.48, 200],
  [[1.5, 0.7], 0.001, 8],
])('a hole at %j of radius %d leaves out a regular polygon', (centre, radius, cells) => {
  const mesh = unstructuredMesh({ cells: [12, 6], to: [2, 1], hole: { centre, radius, cells } })
  const polygon = (cells / 2) * radius * radius * Math.sin((2 * Math.PI) / cells)
  expect(volumeOf(mesh)).toBeCloseTo(2 - polygon, 11)
  expect(sideCounts(mesh).hole).toBe(cells)
})

test.each(['triangle', 'quadrilateral'])(
  'a welded ring of %ss refines on to its circles',
  (kind) => {
    const polar = ([a, r]) => [r * Math.cos(a), r * Math.sin(a)]
    const strip = boxMesh({ cells: [16, 2], from: [0, 1], to: [2 * Math.PI, 2], kind })
    const ring = mapPoints(polar, { weld: true, curved: true })(strip)
    expect([ring.points.length / 2, sideCounts(ring)]).toEqual([48, { bottom: 16, top: 16 }])
    expect(Math.abs(volumeOf(ring) / (3 * Math.PI) - 1)).toBeLessThan(1e-4)
    const fine = refine(ring)
    expect(volumeOf(fine)).toBeCloseTo(volumeOf(ring), 11)
    for (const point of pointsOn(fine, 'top')) expect(Math.hypot(...point)).toBeCloseTo(2, 12)
  },
)

test('a step is cut from a channel', () => {
  const channel = withRegions({ low: ([, y]) => y < 0.25, gone: [5] })(
    boxMesh({ cells: [6, 4], to: [3, 1] }),
  )
  const step = keepCells(([x, y]) => x < 1 || y > 0.5, { exposed: 'step' })(channel)
  expect([volumeOf(step), step.points.length / 2]).toEqual([expect.closeTo(2, 12), 27])
  expect(sideCounts(step)).toEqual({ left: 4, right: 2, bottom: 2, top: 6, step: 6 })
  expect([...step.regions]).toEqual([['low', Int32Array.of(0, 1)]])
})

const points = [0, 0, 1, 0, 2, 0, 0, 1, 1, 1]
const cells = { quadrilateral: [[0, 1, 4, 3]], triangle: [1, 2, 4] }

test('boundaries are chosen by test, vertices, sides or names', () => {
  const mesh = meshOf({
    points,
    cells,
    boundaries: {
      level: ([, y]) => y === 0 || y === 1,
      floor: [0, 1, 2],
      ['__proto__']: [[4, 1]],
      all: ['level', 'floor', '__proto__'],
    },
  })
  expect(Object.entries(sideCounts(mesh)).join()).toBe('level,3,floor,2,__proto__,1,all,4')
  expect(pointsOn(mesh, '__proto__').map(([x]) => x)).toEqual([1, 1])
})

const square = boxMesh({ cells: [2, 2] })
test.each([
  [() => boxMesh({ cells: [2, 0] }), 'cells[1] must be a whole number'],
  [() => boxMesh({ cells: [[0, 2, 1]] }), 'must be finite and rise, but 1 follows 2'],
  [() => boxMesh({ cells: [2], size: 1 }), 'no setting "size"'],
  [() => boxMesh({ cells: [2, 2], kind: 'hexahedron' }), 'kind in 2D must be'],
  [() => boxMesh({ cells: [2, 2], split: 'five' }), 'split must be "rising" or'],
  [() => boxMesh({ cells: [1e5, 1e5] }), 'too many'],
  [() => gradedLines({ cells: 4 }), 'either a ratio or'],
  [() => gradedLines({ cells: 4, smallest: 0.3 }), 'at most 0.25'],
  [
    () => meshOf({ points, cells: { ...cells, triangle: [1, 4, 2] } }),
    'cell 1, the triangle at (1.3333, 0.33333), is inverted',
  ],
  [
    () => meshOf({ points, cells: { ...cells, quadrilateral: [0, 1, 3, 4] } }),
    'flat, or inverted at one',
  ],
  [() => meshOf({ points, cells: { ...cells, triangle: [0, 1, 2] } }), 'is flat'],
  [() => meshOf({ points, cells: { ...cells, triangle: [1, 2, 5] } }), 'from 0 to 4, but one is 5'],
  [
    () => meshOf({ points, cells: { ...cells, triangle: [1, 2, 4, 1, 2, 4] } }),
    'repeated or overlap',
  ],
  [
    () => meshOf({ points, cells: { triangle: [1, 2, 4] } }),
    'point 0, at (0, 0), is a corner of no cell',
  ],
  [() => meshOf({ points: points.with(3, NaN), cells }), 'point 1 has NaN'],
  [() => withBoundaries({ 'a\x9b': () => false })(square), '"a\\u{9b}" is empty'],
  [() => withBoundaries({ a: [[0, 8]] })(square), 'not a side of any cell'],
  [() => keepCells(() => false)(square), 'is empty'],
  [() => mapPoints(([x, y]) => [Math.abs(x - 0.6), y * (x - 0.1)])(square), 'inverted'],
  [() => mapPoints(([x]) => [x])(square), 'must give 2 finite coordinates'],
  [
    () => unstructuredMesh({ cells: [4, 4], hole: { centre: [0, 0], radius: 0.1 } }),
    'clear of its walls',
  ],
])('bad input %#', (build, message) => expect(build).toThrow(message))

test("a boundary's vertices come once each, in rising order", () => {
  expect(boundaryVertices(boxMesh({ cells: [2, 2] }), 'left')).toEqual([0, 3, 6])
  const cube = boxMesh({ cells: [1, 1, 1], kind: 'tetrahedron' })
  expect(boundaryVertices(cube, 'top')).toEqual([4, 5, 6, 7])
  expect(() => boundaryVertices(cube, 'lid')).toThrow(/"lid".*"top"/)
})
