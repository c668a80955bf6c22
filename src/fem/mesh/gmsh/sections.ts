/** The sections of Gmsh's formats 2.2 and 4.1, in text or binary. */
import { quote } from '../../../io/file-error.js'
import { Contents, keyOf } from './contents.js'
import type { Cursor } from './cursor.js'

type Section = (cursor: Cursor, contents: Contents) => void

/** These are text even in a binary file. */
const physicalNames: Section = (cursor, { names }) => {
  for (let left = cursor.promised(cursor.written(), 'names'); left > 0; left--) {
    const [dimension, tag, rest] = [cursor.written(), cursor.written(), cursor.line()]
    const name = /^"(.*)"$/s.exec(rest)?.[1]
    if (name === undefined) cursor.refuse(`expected a name in quotes, but found ${quote(rest)}`)
    if (name) names.set(keyOf(dimension, Math.abs(tag)), name)
  }
}

const countOfVersion2 = (cursor: Cursor, what: string): number => {
  const count = cursor.promised(cursor.written(), what)
  cursor.endRecord(`the count of ${what}`)
  cursor.startData()
  return count
}

const version2: Record<string, Section> = {
  PhysicalNames: physicalNames,
  Nodes: (cursor, contents) => {
    for (let left = countOfVersion2(cursor, 'nodes'); left > 0; left--) {
      contents.nodeTags.push(cursor.integer())
      contents.readCoordinates()
      cursor.endRecord('a node')
    }
  },
  Elements: (cursor, contents) => {
    const { binary } = cursor
    // In binary, elements of one type come in batches, each with a header.
    let [batch, code, tagCount] = [0, 0, 0]
    for (let left = countOfVersion2(cursor, 'elements'); left > 0; left--, batch--) {
      if (binary && batch === 0) {
        ;[code, batch, tagCount] = [cursor.integer(), cursor.integer(), cursor.integer()]
        if (batch < 1 || batch > left) cursor.refuse(`a batch has ${batch} of ${left} elements`)
      }
      const tag = cursor.integer()
      if (!binary) [code, tagCount] = [cursor.integer(), cursor.integer()]
      const type = contents.typeOf(code)
      const group = cursor.promised(tagCount, 'tags') > 0 ? Math.abs(cursor.integer()) : 0
      const entity = tagCount > 1 ? cursor.integer() : 0
      for (let k = 2; k < tagCount; k++) cursor.integer()
      contents.startElement(type, entity, group)
      contents.elements.push(tag)
      for (let k = 0; k < type.nodes; k++) contents.elements.push(cursor.integer())
      cursor.endRecord('an element')
    }
  },
}

const integers = (cursor: Cursor): number[] =>
  Array.from({ length: cursor.promised(cursor.size(), 'tags') }, () => cursor.integer())

const entities =
  (arePartitioned: boolean): Section =>
  (cursor, { entityGroups }) => {
    cursor.startData()
    if (arePartitioned) {
      cursor.size()
      for (let k = 2 * cursor.promised(cursor.size(), 'ghosts'); k > 0; k--) cursor.integer()
    }
    const counts = [0, 1, 2, 3].map(() => cursor.promised(cursor.size(), 'entities'))
    counts.forEach((count, dimension) => {
      for (let left = count; left > 0; left--) {
        const tag = cursor.integer()
        const parentDimension = arePartitioned ? cursor.integer() : dimension
        if (arePartitioned) {
          cursor.integer()
          integers(cursor)
        }
        for (let k = dimension === 0 ? 3 : 6; k > 0; k--) cursor.skipReal()
        const groups = [...new Set(integers(cursor).map(Math.abs))]
        // A cut between partitions repeats the groups of the entity that it runs through.
        if (parentDimension === dimension) entityGroups.set(keyOf(dimension, tag), groups)
        if (dimension > 0) integers(cursor)
      }
    })
  }

/** Nodes and elements come in blocks. `kind` is whether they are parametric, or their type. */
const forEachBlock = (
  cursor: Cursor,
  what: string,
  read: (block: { dimension: number; entity: number; kind: number; count: number }) => void,
): void => {
  cursor.startData()
  const blocks = cursor.promised(cursor.size(), 'blocks')
  const total = cursor.promised(cursor.size(), what)
  // The least and the greatest tag are of no use here.
  cursor.size()
  cursor.size()
  let seen = 0
  for (let left = blocks; left > 0; left--) {
    const [dimension, entity, kind] = [cursor.integer(), cursor.integer(), cursor.integer()]
    const count = cursor.promised(cursor.size(), what)
    cursor.endRecord('the header of a block')
    read({ dimension, entity, kind, count })
    seen += count
  }
  if (seen !== total) cursor.refuse(`$${cursor.section} promises ${total} ${what}, but has ${seen}`)
}

const version4: Record<string, Section> = {
  PhysicalNames: physicalNames,
  Entities: entities(false),
  PartitionedEntities: entities(true),
  Nodes: (cursor, contents) =>
    forEachBlock(cursor, 'nodes', ({ dimension, kind: isParametric, count }) => {
      for (let k = 0; k < count; k++) contents.nodeTags.push(cursor.size())
      for (let k = 0; k < count; k++) {
        contents.readCoordinates()
        for (let extra = 0; isParametric && extra < dimension; extra++) cursor.skipReal()
        cursor.endRecord('a node')
      }
    }),
  Elements: (cursor, contents) =>
    forEachBlock(cursor, 'elements', ({ entity, kind, count }) => {
      for (let left = count; left > 0; left--) {
        const type = contents.typeOf(kind)
        contents.startElement(type, entity)
        for (let k = 0; k <= type.nodes; k++) contents.elements.push(cursor.size())
        cursor.endRecord('an element')
      }
    }),
}

const SAVE_AGAIN = 'save it again as version 4.1 or 2.2, with gmsh FILE -save -format msh41'
/** The integer 1, read with its bytes the wrong way round. */
const SWAPPED_ONE = 1 << 24

const readFormat = (cursor: Cursor): Record<string, Section> => {
  const [version, mode, sizeBytes] = [cursor.written(), cursor.written(), cursor.written()]
  const isOld = version >= 2 && version < 3
  if (!isOld && version !== 4.1) cursor.refuse(`it is in Gmsh's format ${version}; ${SAVE_AGAIN}`)
  if (mode !== 0 && mode !== 1) cursor.refuse(`the file type must be 0 or 1, but is ${mode}`)
  if (mode === 1) {
    if (sizeBytes !== 8 && (isOld || sizeBytes !== 4)) {
      cursor.refuse(`binary data of size ${sizeBytes} cannot be read`)
    }
    cursor.binary = { isLittleEndian: true, sizeBytes }
    cursor.startData()
    const one = cursor.integer()
    if (one !== 1 && one !== SWAPPED_ONE) cursor.refuse('the mark of byte order is damaged')
    cursor.binary = { isLittleEndian: one === 1, sizeBytes }
  }
  return isOld ? version2 : version4
}

/** Sections that say nothing of the cells, such as $NodeData and $Periodic, are passed over. */
export const readSections = (cursor: Cursor): Contents => {
  const contents = new Contents(cursor)
  let sections: Record<string, Section> | undefined
  const seen = new Set<string>()
  while (cursor.hasMore()) {
    const heading = cursor.line()
    const name = /^\$(?!End)(\w{1,40})$/.exec(heading)?.[1]
    // Gmsh itself passes over any text between sections.
    if (name === undefined) continue
    cursor.section = name
    if (name === 'NOD') cursor.refuse(`it is in Gmsh's format 1; ${SAVE_AGAIN}`)
    if (name === 'ParametricNodes') cursor.refuse('save it again with Mesh.SaveParametric = 0')
    if (name === 'MeshFormat' && !sections) sections = readFormat(cursor)
    else if (sections && Object.hasOwn(sections, name)) {
      if (seen.has(name)) cursor.refuse(`it has a second $${name}; a file may hold only one mesh`)
      seen.add(name)
      sections[name](cursor, contents)
    } else {
      cursor.skipSection()
      continue
    }
    cursor.endSection()
  }
  const missing = sections ? ['Nodes', 'Elements'].find((name) => !seen.has(name)) : 'MeshFormat'
  if (missing) cursor.refuse(`it ends with no $${missing}, so it is cut short or is not a mesh`)
  return contents
}
