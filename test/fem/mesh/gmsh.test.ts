import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { referenceNodes } from '../../../src/fem/mesh/geometry.js'
import { loadMesh } from '../../../src/fem/mesh/gmsh/load.js'
import { readMesh } from '../../../src/fem/mesh/gmsh/read.js'
import { hasShared, sharedPath } from '../../shared.js'
import { pointsOn, sideCounts, volumeOf } from './measures.js'

const opened = (result) => result.right ?? expect.fail(result.left.message)
const straight = (mesh) => ({
  ...mesh,
  blocks: mesh.blocks.map((b) => ({ ...b, curved: undefined })),
})
const regionCounts = (mesh) => Object.fromEntries([...mesh.regions].map(([k, c]) => [k, c.length]))

// From meshio: the vertices in use, the elements in each group, and NumPy's sum of straight sizes.
describe.skipIf(!hasShared)('the public meshes', () => {
  test.each([
    ['euler_naca0012', 1431, 49.6838239462, { WALL: 115, FARFIELD: 50 }, { DOMAIN: 2697 }],
    [
      'firedrake_stokes-control',
      421,
      280.865828382,
      { 1: 10, 2: 10, 3: 30, 4: 16, 5: 30 },
      { 17: 746 },
    ],
    [
      'petsc_square_bin_physnames',
      142,
      1,
      { bottom: 10, leftside: 10, top: 10, rightside: 10 },
      { interior: 242 },
    ],
    [
      'pyfr_euler-vortex',
      441,
      400,
      { periodic_0_r: 20, periodic_1_r: 20, periodic_0_l: 20, periodic_1_l: 20 },
      { Fluid: 400 },
    ],
    [
      'pyfr_inc-cylinder',
      1861,
      687.221176731,
      { inlet: 52, outlet: 19, wall: 28 },
      { fluid: 3427 },
    ],
    [
      'skfem_backward-facing_step',
      2300,
      71,
      { floor: 185, ceiling: 180, inlet: 5 },
      { domain: 4218 },
    ],
    ['skfem_beams', 289, 0.12, { fixed: 8 }, { all: 851 }],
    ['skfem_mixedtriquad', 56, 0.386444076504, { boundary: 22 }, { domain: 52 }],
  ])('%s', (name, vertices, volume, boundaries, regions) => {
    const mesh = opened(loadMesh(sharedPath(`meshes/${name}.msh`)))
    expect(mesh.points.length / mesh.dimension).toBe(vertices)
    expect(volumeOf(straight(mesh))).toBeCloseTo(volume, 8)
    expect([sideCounts(mesh), regionCounts(mesh)]).toEqual([boundaries, regions])
  })

  test('second-order cells follow the cylinder', () => {
    const mesh = opened(loadMesh(sharedPath('meshes/pyfr_inc-cylinder.msh')))
    expect(volumeOf(mesh)).toBeCloseTo(43 * 16 - Math.PI / 4, 4)
  })
})

const version2 = (nodes, elements, names = []) =>
  [
    '$MeshFormat\n2.2 0 8\n$EndMeshFormat',
    ...Object.entries({ PhysicalNames: names, Nodes: nodes, Elements: elements }).map(
      ([name, lines]) => [`$${name}`, lines.length, ...lines, `$End${name}`].join('\n'),
    ),
    '',
  ].join('\n')

/** A unit square and a clockwise triangle at z = 3, with sparse tags and a node that is not used. */
const NODES = ['70 0 0 3', '5 1 0 3', '900 2 0 3', '8 0 1 3', '9 1 1 3', '1 9 9 9']
const ELEMENTS = ['1 1 2 4 1 70 5', '2 1 2 4 2 5 900', '3 3 2 6 1 70 5 9 8', '4 2 2 7 2 5 9 900']
const text = version2(NODES, ELEMENTS, ['1 4 "the floor é"', '2 6 "__proto__"'])

/** The same mesh in version 4.1. A letter says that a number is an int, a size or a double. */
const BODIES = {
  Entities: `s0 s1 s2 s0|i1 d0 d0 d3 d2 d0 d3 s1 i-4 s0|i1 d0 d0 d3 d1 d1 d3 s1 i6 s1 i1|i2 d1 d0 d3 d2 d1 d3 s1 i7 s0`,
  Nodes: `s2 s6 s1 s900|i1 i1 i1 s2|s70|s5|d0 d0 d3 d0|d1 d0 d3 d0.5|i2 i1 i0 s4|s900|s8|s9|s1|d2 d0 d3|d0 d1 d3|d1 d1 d3|d9 d9 d9`,
  Elements: `s3 s4 s1 s4|i1 i1 i1 s2|s1 s70 s5|s2 s5 s900|i2 i1 i3 s1|s3 s70 s5 s9 s8|i2 i2 i2 s1|s4 s5 s9 s900`,
}
const version4 = (order?, sizeBytes = 8) => {
  const encoded = (body) => {
    if (!order) return body.replace(/[sid]/g, '').replaceAll('|', '\n')
    const words = body.split(/[ |]/).map((word) => {
      const [letter, value] = [word[0], Number(word.slice(1))]
      const bytes = Buffer.alloc({ i: 4, d: 8, s: sizeBytes }[letter])
      if (letter === 'd') bytes.writeDoubleLE(value)
      else bytes.writeInt32LE(value)
      return order === 'big' ? bytes.reverse() : bytes
    })
    return Buffer.concat(words)
  }
  const parts = [
    ...(order ? [`$MeshFormat\n4.1 1 ${sizeBytes}\n`, encoded('i1')] : ['$MeshFormat\n4.1 0 8']),
    '\n$EndMeshFormat\n$PhysicalNames\n2\n1 4 "the floor é"\n2 6 "__proto__"\n$EndPhysicalNames\n',
    '$Notes\n$Nodes are not here\n$EndNotes\n',
    ...Object.entries(BODIES).flatMap(([name, body]) => [
      `$${name}\n`,
      encoded(body),
      `\n$End${name}\n`,
    ]),
  ]
  return Buffer.concat(parts.map((part) => Buffer.from(part)))
}

test('tags, names, mixed cells and a clockwise surface', () => {
  const mesh = opened(readMesh(text))
  expect([...mesh.points]).toEqual([0, 0, 1, 0, 2, 0, 0, 1, 1, 1])
  expect(volumeOf(mesh)).toBeCloseTo(1.5, 14)
  expect(pointsOn(mesh, 'the floor é').join(' ')).toBe('0,0 1,0 1,0 2,0')
  expect([...mesh.regions].join(' ')).toBe('__proto__,0 7,1')
})

test.each([
  ['4.1 text', version4()],
  ['4.1 binary', version4('little')],
  ['4.1 big-endian with 32-bit sizes', version4('big', 4)],
  ['gzip', gzipSync(version4('little'))],
  ['a byte-order mark and CRLF', `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['Latin-1', Buffer.from(text, 'latin1')],
  ['chunks', [...Buffer.from(text)].map((byte) => Uint8Array.of(byte))],
])('%s gives the same mesh', (_, bytes) => expect(readMesh(bytes)).toEqual(readMesh(text)))

test('a cell that is listed for two groups is one cell', () => {
  const mesh = opened(readMesh(version2(NODES, [...ELEMENTS, '5 3 2 7 1 70 5 9 8'])))
  expect([volumeOf(mesh), regionCounts(mesh)]).toEqual([expect.closeTo(1.5, 14), { 6: 1, 7: 2 }])
})

// The nodes in Gmsh's order, as halves of a unit edge, under a map that quadratics reproduce.
const QUADRILATERAL = '000 200 220 020 100 210 120 010 110'
const HEXAHEDRON =
  '000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122 ' +
  '110 101 011 211 121 112 111'
test.each([
  [8, 3, '000 200 100', 'interval'],
  [9, 6, '000 200 020 100 110 010', 'triangle'],
  [10, 9, QUADRILATERAL, 'quadrilateral'],
  [16, 8, QUADRILATERAL, 'quadrilateral'],
  [11, 10, '000 200 020 002 100 110 010 001 011 101', 'tetrahedron'],
  [12, 27, HEXAHEDRON, 'hexahedron'],
  [17, 20, HEXAHEDRON, 'hexahedron'],
])('second-order type %d', (type, count, places, kind) => {
  const dimension = referenceNodes(kind)[0].length
  const bent = ([x, y = 0, z = 0]) =>
    [x + 0.1 * (x * x + y * y), y + 0.1 * (z * z + x * x), z + 0.1 * x * y].slice(0, dimension)
  const nodes = places.split(' ').slice(0, count)
  const lines = nodes.map((place, k) =>
    [k + 1, ...bent([...place].map((c) => c / 2)), 0, 0].slice(0, 4).join(' '),
  )
  const element = `1 ${type} 0 ${nodes.map((_, k) => k + 1).join(' ')}`
  const [{ curved }] = opened(readMesh(version2(lines, [element]))).blocks
  const inUnit = (ξ) => (/tri|tet/.test(kind) ? ξ : ξ.map((x) => (x + 1) / 2))
  const wanted = referenceNodes(kind).flatMap((ξ) => bent(inUnit(ξ)))
  expect([...curved]).toEqual(wanted.map((x) => expect.closeTo(x, 14)))
})

const ONE_INVERTED = ['1 2 2 0 1 70 5 9', '2 2 2 0 1 70 9 8', '33 2 2 0 1 5 9 900']
test.each([
  [version2(NODES, ONE_INVERTED), 'element 33, the triangle at (1.3333, 0.33333), is inverted'],
  [version2(NODES, ['1 6 0 1 2 3 4 5 6']), "line 18: it has prisms (Gmsh's type 6)"],
  [version2(NODES, ['1 21 0']), 'triangles of order 3'],
  [version2(NODES, ['1 2 0 70 5 6']), 'element 1 has the unknown node 6'],
  [version2(NODES, ['1 2 0 70 5 9 8']), 'an element has the wrong number of values'],
  [version2(NODES, ['1 2 0 70 5 1']), 'must lie in a plane of one z'],
  [version2(NODES, ['1 1 0 70 9']), 'is a Physical Surface missing?'],
  [version2(NODES, ['1 15 0 70']), 'it has no cells'],
  [version2([...NODES, '5 0 0 0'], ELEMENTS), 'two nodes have the tag 5'],
  [text.replace('$Nodes\n6', '$Nodes\n4000000000000'), 'more than the file can hold'],
  [text.replace('$Nodes\n6', '$Nodes\n7'), 'holds less than its counts promise'],
  [text.replace('$Nodes\n6', '$Nodes\n5'), 'expected $EndNodes'],
  [text.replace('$Nodes\n6', '$Nodes\n-1'), '-1 cannot be a count'],
  [text.replace('900 2 0', '900 nan 0'), 'line 13: "nan" is not a finite number'],
  [text.replace('900 2 0', '900 \x1b[2J 0'), '"?[2J" is not a number'],
  [text.replace('2.2', '4'), "Gmsh's format 4; save it again"],
  ['Point(1) = {0, 0, 0};', 'mesh it first'],
  ['', 'the file is empty'],
  [7, 'expected the contents of a file'],
])('refusal %#', (contents, message) => expect(readMesh(contents).left.message).toContain(message))

test('a file that is cut anywhere is refused, and a damaged one never throws', () => {
  for (const bytes of [Buffer.from(text), version4(), version4('little')]) {
    for (let at = 0; at < bytes.length - 1; at++) {
      expect(readMesh(bytes.subarray(0, at))._tag).toBe('Left')
      if (at % 3 > 0) continue
      const { right } = readMesh(Uint8Array.from(bytes).fill(bytes[at] ^ 0x09, at, at + 1))
      if (right) expect(right.points.every(Number.isFinite)).toBe(true)
    }
  }
})
