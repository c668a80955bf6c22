/** VTK's XML formats, which ParaView reads. */
import { base64 } from '../../plot/base64.js'
import { element } from '../../plot/svg.js'
import { referenceCells, type CellKind } from '../mesh/cells.js'
import { cellCount, cellsIn, vertexCount, type Mesh } from '../mesh/mesh.js'
import { coordinatesOf, fieldsOf } from './fields.js'
import type { Snapshot } from './snapshot.js'

const CELL_TYPES: Record<CellKind, number> = {
  interval: 3,
  triangle: 5,
  quadrilateral: 9,
  tetrahedron: 10,
  hexahedron: 12,
}

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
const isLittleEndian = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1

const dataArray = (
  Name: string,
  values: Float64Array | Int32Array | Uint8Array,
  width = 1,
): string => {
  const type = { 8: 'Float64', 4: 'Int32', 1: 'UInt8' }[values.BYTES_PER_ELEMENT] as string
  const bytes = new Uint8Array(4 + values.byteLength)
  new DataView(bytes.buffer).setUint32(0, values.byteLength, isLittleEndian)
  bytes.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), 4)
  const shape = width > 1 ? { NumberOfComponents: width } : undefined
  return element('DataArray', { type, Name, ...shape, format: 'binary' }, base64(bytes))
}

/** VTK's points and vectors have three components, whatever the dimension. */
const vectorArray = (name: string, components: readonly Float64Array[]): string => {
  const width = Math.max(3, components.length)
  const values = new Float64Array(width * components[0].length)
  components.forEach((part, axis) => part.forEach((x, k) => (values[width * k + axis] = x)))
  return dataArray(name, values, width)
}

const cellArrays = (mesh: Mesh): string[] => {
  const corners = new Int32Array(mesh.blocks.reduce((sum, b) => sum + b.vertices.length, 0))
  const [ends, types] = [new Int32Array(cellCount(mesh)), new Uint8Array(cellCount(mesh))]
  let [cell, at] = [0, 0]
  for (const block of mesh.blocks) {
    const size = referenceCells[block.kind].corners.length
    corners.set(block.vertices, at)
    for (let left = cellsIn(block); left > 0; left--, cell++) {
      ends[cell] = at += size
      types[cell] = CELL_TYPES[block.kind]
    }
  }
  return [dataArray('connectivity', corners), dataArray('offsets', ends), dataArray('types', types)]
}

export const vtuLines = (snapshot: Snapshot): string[] => {
  const fields = fieldsOf(snapshot)
  const { mesh } = snapshot
  const order = isLittleEndian ? 'LittleEndian' : 'BigEndian'
  return [
    DECLARATION,
    `<VTKFile type="UnstructuredGrid" version="0.1" byte_order="${order}">`,
    '<UnstructuredGrid>',
    `<Piece NumberOfPoints="${vertexCount(mesh)}" NumberOfCells="${cellCount(mesh)}">`,
    ...['<Points>', vectorArray('Points', coordinatesOf(mesh)), '</Points>'],
    ...['<Cells>', ...cellArrays(mesh), '</Cells>'],
    '<PointData>',
    ...fields.map(({ name, isVector, components }) =>
      isVector ? vectorArray(name, components) : dataArray(name, components[0]),
    ),
    ...['</PointData>', '</Piece>', '</UnstructuredGrid>', '</VTKFile>'],
  ]
}

/** The text of a .vtu file, with every number in full precision. Cells are written straight. */
export const toVtu = (snapshot: Snapshot): string => `${vtuLines(snapshot).join('\n')}\n`

/** A .pvd file, which lists the files of a time series. */
export const pvdLines = (steps: readonly { time: number; file: string }[]): string[] => [
  DECLARATION,
  '<VTKFile type="Collection" version="0.1">',
  '<Collection>',
  ...steps.map(({ time, file }) => element('DataSet', { timestep: String(time), file })),
  '</Collection>',
  '</VTKFile>',
]
