import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { inflateSync } from 'node:zlib'
import { afterAll, describe, expect, test } from 'vitest'
import { boxMesh } from '../../../src/fem/mesh/box.js'
import { meshOf } from '../../../src/fem/mesh/build.js'
import { pointAt } from '../../../src/fem/mesh/geometry.js'
import { withBoundaries } from '../../../src/fem/mesh/naming.js'
import { keepCells } from '../../../src/fem/mesh/subset.js'
import { linePlot, toSvg } from '../../../src/fem/output/charts.js'
import { toCsv } from '../../../src/fem/output/csv.js'
import { fieldPlot } from '../../../src/fem/output/field-plot.js'
import { savePicture, saveSeries, saveSnapshot } from '../../../src/fem/output/files.js'
import { meshPlot } from '../../../src/fem/output/mesh-plot.js'
import { toVtu } from '../../../src/fem/output/vtu.js'

const valuesOf = (mesh, f) =>
  Float64Array.from({ length: mesh.points.length / mesh.dimension }, (_, k) => f(pointAt(mesh, k)))
const snapshotOf = (mesh, f) => ({ mesh, fields: { u: valuesOf(mesh, f) } })

const mixed = meshOf({
  points: [0, 0, 1, 0, 2, 0, 0, 1, 1, 1],
  cells: { quadrilateral: [0, 1, 4, 3], triangle: [1, 2, 4] },
})
const third = valuesOf(mixed, ([x]) => x / 3)
const small = { mesh: mixed, fields: { p: third, v: [third, valuesOf(mixed, ([, y]) => -y)] } }

test('CSV has a column for each component, in full precision', () => {
  const lines = toCsv(small).split('\n')
  expect([lines.length, lines[0]]).toEqual([7, 'x,y,p,v_x,v_y'])
  expect(lines[5].split(',').map(Number)).toEqual([1, 1, 1 / 3, 1 / 3, -1])
})

test('VTU holds the cells and the fields, as meshio reads them', () => {
  const arrayIn = (name, Type) => {
    const text = new RegExp(`Name="${name}"[^>]*>([^<]*)`).exec(toVtu(small))[1]
    const { buffer } = Uint8Array.from(Buffer.from(text, 'base64'))
    expect(new Uint32Array(buffer, 0, 1)[0]).toBe(buffer.byteLength - 4)
    return [...new Type(buffer.slice(4))]
  }
  expect(arrayIn('connectivity', Int32Array)).toEqual([0, 1, 4, 3, 1, 2, 4])
  expect([arrayIn('offsets', Int32Array), arrayIn('types', Uint8Array)].join(' ')).toBe('4,7 9,5')
  expect(arrayIn('Points', Float64Array).slice(-3)).toEqual([1, 1, 0])
  expect(arrayIn('v', Float64Array).slice(-3)).toEqual([1 / 3, -1, 0])
})

test('names stay text', () => {
  const attack = '"><script>\x1b[2J\x9b&'
  const names = [attack, '=1+1', ' @x', 'a;-b', '__proto__']
  const snapshot = { mesh: mixed, fields: Object.fromEntries(names.map((name) => [name, third])) }
  expect(toCsv(snapshot).split('\n')[0]).toBe(
    `x,y,"""><script>\\u{1b}[2J\\u{9b}&",'=1+1,' @x,"a;'-b",__proto__`,
  )
  const panels = [
    fieldPlot(snapshot),
    meshPlot(withBoundaries({ [attack]: () => true })(mixed)),
    linePlot({ x: attack, series: [{ label: attack, x: [0], y: [0] }] }),
  ]
  for (const xml of [toVtu(snapshot), ...panels.map((panel) => toSvg(panel))]) {
    expect(xml).toContain('&quot;&gt;&lt;script&gt;')
    expect(xml.replaceAll('\n', '')).not.toMatch(/<script|\p{Cc}/u)
  }
})

/** The share of the colour scale at shares of the width and height of the first bitmap. */
const shadeIn = (panel) => {
  const png = Buffer.from(/base64,([^"]*)/.exec(panel.markup)[1], 'base64')
  const [width, height, at] = [png.readUInt32BE(16), png.readUInt32BE(20), png.indexOf('IDAT')]
  const rows = inflateSync(png.subarray(at + 4, at + 4 + png.readUInt32BE(at - 4)))
  return (x, y) => {
    const index = rows[Math.floor((1 - y) * height) * (width + 1) + 1 + Math.floor(x * width)]
    return index === 0 ? 'blank' : index > 129 ? 'not finite' : (index - 1) / 128
  }
}
const expectShade = (shade, wanted) => expect(Math.abs(shade - wanted)).toBeLessThan(0.01)

/** The points of the first path, in the unit square that a box of 400 pixels shows. */
const pathIn = ({ markup }) =>
  [.../<path d="([^"]*)"/.exec(markup)[1].matchAll(/([\d.]+) ([\d.]+)/g)].map(([, x, y]) => [
    (x - 76) / 400,
    1 - (y - 30) / 400,
  ])

describe('pictures', () => {
  const square = boxMesh({ cells: [4, 4] })

  test('colour is the value, with holes blank and a window on its own scale', () => {
    const notched = keepCells(([x, y]) => x > 0.25 || y < 0.75)(square)
    const snapshot = snapshotOf(notched, ([x, y]) => x + 3 * y)
    const shade = shadeIn(fieldPlot(snapshot))
    expectShade(shade(0.9, 0.2), 1.5 / 4)
    expect(shade(0.1, 0.9)).toBe('blank')
    const zoomed = fieldPlot(snapshot, { window: { from: [0.55, 0.55], to: [0.65, 0.65] } })
    expectShade(shadeIn(zoomed)(0.9, 0.2), 1.5 / 4)
  })

  test('values that are not finite are marked and counted', () => {
    const panel = fieldPlot(snapshotOf(square, ([x]) => (x > 0.9 ? NaN : 5)))
    expect(shadeIn(panel)(0.9, 0.5)).toBe('not finite')
    expect(panel.markup).toContain('min 5, max 5, 5 not finite')
  })

  test.each([
    ['five', 0.3],
    [undefined, 0.5],
    ['six', 1],
  ])('a slice of a cube split %s at y = %d', (split, y) => {
    const cube = snapshotOf(boxMesh({ cells: [2, 2, 2], split }), ([x, y, z]) => x + y + 2 * z)
    const shade = shadeIn(fieldPlot(cube, { slice: { y }, range: [0, 4] }))
    for (const x of [0.1, 0.4, 0.8]) expectShade(shade(x, 0.7), (x + y + 1.4) / 4)
  })

  test('contours lie on their level', () => {
    const path = pathIn(
      fieldPlot(
        snapshotOf(square, ([x, y]) => x + 2 * y),
        { contours: [1] },
      ),
    )
    expect(path.length).toBeGreaterThan(100)
    expect(Math.max(...path.map(([x, y]) => Math.abs(x + 2 * y - 1)))).toBeLessThan(1e-3)
  })

  test('arrows and streamlines follow the flow', () => {
    const fields = { v: [valuesOf(square, () => 2), valuesOf(square, () => 1)] }
    for (const kind of ['arrows', 'streamlines']) {
      const [from, to] = pathIn(fieldPlot({ mesh: square, fields }, { [kind]: 'v' }))
      expect(Math.atan2(to[1] - from[1], to[0] - from[0])).toBeCloseTo(Math.atan(0.5), 1)
    }
  })

  test('they stay small for 100,000 cells or points', () => {
    const fine = snapshotOf(boxMesh({ cells: [320, 320] }), ([x, y]) => Math.sin(5 * x) * y)
    expect(toSvg(fieldPlot(fine)).length).toBeLessThan(100_000)
    const line = snapshotOf(boxMesh({ cells: [100_000] }), ([x]) => Math.sin(1e4 * x))
    expect(toSvg(fieldPlot(line)).length).toBeLessThan(40_000)
  })

  test('a chart leaves gaps where a logarithm has no value', () => {
    const series = [{ x: [1, 2, 3, 4, 5], y: [1, 0.1, 0, 1e-3, 1e-4] }]
    const { markup } = linePlot({ series, y: { logarithmic: true } })
    expect(/<path d="([^"]*)"/.exec(markup)[1].replace(/[^A-Z]/g, '')).toBe('MLML')
    expect(markup).toContain('>1e-3<')
  })

  test.each([
    [() => fieldPlot(small, { field: 'q' }), 'its fields are "p", "v"'],
    [() => fieldPlot(small, { arrows: 'p' }), 'no component along y'],
    [() => fieldPlot(small, { range: [1, 0] }), 'range must be rising'],
    [() => meshPlot(boxMesh({ cells: [1, 1, 1] }), { slice: { x: 2 } }), 'x = 2 misses the mesh'],
    [() => linePlot({ series: [{ x: [1], y: [] }] }), 'of one length'],
    [() => toVtu({ mesh: square, fields: { p: third } }), 'each of the 25 vertices'],
    [() => toCsv({ mesh: mixed, fields: { x: third } }), 'two columns would be named "x"'],
  ])('bad input %#', (act, message) => expect(act).toThrow(message))
})

describe('files', () => {
  const folder = mkdtempSync(join(tmpdir(), 'krylov-output-'))
  afterAll(() => rmSync(folder, { recursive: true }))
  const read = (name) => readFileSync(join(folder, name), 'utf8')

  test('the extension chooses the format, and a failure is a value', () => {
    saveSnapshot(join(folder, 'a.csv'), small)
    expect(read('a.csv')).toBe(toCsv(small))
    expect(saveSnapshot(join(folder, 'a.txt'), small).left.message).toContain('.vtu, .csv or .svg')
    expect(savePicture(join(folder, 'no/a.svg'), meshPlot(mixed)).left.message).toContain(
      'not exist',
    )
  })

  test('a series lists the steps that were written, even if one fails', () => {
    const steps = [0, 0.025, 0.025].map((time) => ({ time, ...small }))
    expect(saveSeries(join(folder, 'a&b.pvd'), steps).left.message).toContain('later than 0.025')
    expect(read('a&b.pvd').match(/<DataSet.*/g)).toEqual([
      '<DataSet timestep="0" file="a&amp;b-0000.vtu"/>',
      '<DataSet timestep="0.025" file="a&amp;b-0001.vtu"/>',
    ])
    expect(read('a&b-0001.vtu')).toBe(toVtu(small))
  })
})
