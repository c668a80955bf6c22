/** Makes a mesh of what a Gmsh file lists. */
import { Refusal } from '../../../io/file-error.js'
import { quadraticNodes, type CellKind } from '../cells.js'
import type { CellBlock, Mesh } from '../mesh.js'
import { orientationProblem, orientations, turnCells } from '../orientation.js'
import { boundaryOf, overlapProblem, sideFinder, sideTable } from '../sides.js'
import { dropUnusedPoints } from '../subset.js'
import { VertexSets } from '../vertex-sets.js'
import { keyOf, NumberList, type Contents, type Run } from './contents.js'
import { nodeFinder, requireFlat, secondOrderWeights } from './nodes.js'

/** Visits each element of some runs, with its nodes' places in the file. The list is reused. */
type Walk = (runs: readonly Run[], visit: (run: Run, tag: number, nodes: number[]) => void) => void

const walkOf = ({ elements: { values }, nodeTags }: Contents): Walk => {
  const placeOf = nodeFinder(nodeTags.values)
  return (runs, visit) => {
    for (const run of runs) {
      const nodes = new Array<number>(run.type.nodes)
      for (let left = run.count, at = run.start; left > 0; left--) {
        const tag = values[at++]
        for (let k = 0; k < nodes.length; k++, at++) {
          nodes[k] = placeOf(values[at])
          if (nodes[k] < 0) throw new Refusal(`element ${tag} has the unknown node ${values[at]}`)
        }
        visit(run, tag, nodes)
      }
    }
  }
}

const MOST_MEMBERS = 50_000_000

/** Gathers members under the names of their physical groups. A group with no name has its number. */
const groupsOf = <Member>({ names, entityGroups }: Contents, dimension: number) => {
  const members = new Map<string, Member[]>()
  const taken = new Set([...names].flatMap(([key, name]) => (+key[0] === dimension ? [name] : [])))
  const listFor = (group: number): Member[] => {
    const unnamed = taken.has(String(group)) ? `group ${group}` : String(group)
    const name = names.get(keyOf(dimension, group)) ?? unnamed
    if (!members.has(name)) members.set(name, [])
    return members.get(name) as Member[]
  }
  let [current, lists, total]: [Run | undefined, Member[][], number] = [undefined, [], 0]
  const add = (run: Run, member: Member): void => {
    if (run !== current) {
      const groups = run.groups ?? entityGroups.get(keyOf(dimension, run.entity)) ?? []
      total += groups.length * run.count
      if (total > MOST_MEMBERS) throw new Refusal(`its groups have over ${MOST_MEMBERS} members`)
      ;[current, lists] = [run, groups.filter((group) => group !== 0).map(listFor)]
    }
    for (const list of lists) list.push(member)
  }
  return { members, add }
}

/** Blocks whose vertices are the file's nodes, with each cell's tag and entity. */
const cellsOf = (contents: Contents, walk: Walk, dimension: number) => {
  const coordinates = contents.coordinates.values
  const all = contents.runs.filter(({ type }) => type.dimension === dimension)
  const regions = groupsOf<number>(contents, dimension)
  const [tags, entities]: number[][] = [[], []]
  const kinds = [...new Set(all.map(({ type }) => type.kind as CellKind))]
  const blocks = kinds.map((kind): CellBlock => {
    const runs = all.filter(({ type }) => type.kind === kind)
    const types = [...new Set(runs.map(({ type }) => type))]
    const isCurved = types.some(({ nodes, corners }) => nodes > corners)
    const weights = new Map(types.map((type) => [type, secondOrderWeights(kind, type)]))
    const [vertices, curved] = [new NumberList(), new NumberList()]
    // Version 2.2 repeats a cell for each group that it is in. These corners tell cells apart.
    const telling =
      kind === 'hexahedron' ? [0, 1, 3, 4] : quadraticNodes(kind).slice(0, types[0].corners).flat()
    const [known, first] = [new VertexSets(contents.nodeTags.length), tags.length]
    walk(runs, (run, tag, nodes) => {
      const cell = first + known.add(nodes, 0, telling)
      regions.add(run, cell)
      if (cell < tags.length) return
      tags.push(tag)
      entities.push(run.entity)
      for (let k = 0; k < run.type.corners; k++) vertices.push(nodes[k])
      for (const terms of (isCurved && weights.get(run.type)) || []) {
        for (let axis = 0; axis < dimension; axis++) {
          curved.push(terms.reduce((x, [k, w]) => x + w * coordinates[3 * nodes[k] + axis], 0))
        }
      }
    })
    const curves = isCurved && { curved: curved.values.slice() }
    return { kind, vertices: Int32Array.from(vertices.values), ...curves }
  })
  return { blocks, tags, entities, regions: regions.members }
}

/** Gmsh meshes a surface the way round that it was drawn, so each entity is turned as a whole. */
const upright = (mesh: Mesh, tags: readonly number[], entities: readonly number[]): Mesh => {
  const signs = orientations(mesh)
  const votes = new Map<number, number>()
  entities.forEach((entity, cell) => votes.set(entity, (votes.get(entity) ?? 0) + signs[cell]))
  const turned = signs.map((_, cell) => Number((votes.get(entities[cell]) as number) < 0))
  const after = signs.map((sign, cell) => (turned[cell] ? -sign : sign))
  const problem = orientationProblem(mesh, after, (cell) => `element ${tags[cell]}`)
  if (problem) throw new Refusal(problem)
  return turned.includes(1) ? turnCells(mesh, (cell) => turned[cell] === 1) : mesh
}

export const meshFrom = (contents: Contents): Mesh => {
  const dimension = contents.runs.reduce((most, { type }) => Math.max(most, type.dimension), 0)
  if (dimension === 0) throw new Refusal('it has no cells; was the geometry meshed before saving?')
  const walk = walkOf(contents)
  const { blocks, tags, entities, regions } = cellsOf(contents, walk, dimension)
  const unnamed = { boundaries: new Map(), regions: new Map() }
  const inSpace = { dimension: 3, points: contents.coordinates.values, blocks, ...unnamed }
  const { mesh: used, numbers } = dropUnusedPoints(inSpace)
  requireFlat(used.points, dimension)
  const points = used.points.filter((_, k) => k % 3 < dimension)
  const mesh = upright({ ...used, dimension, points }, tags, entities)

  const table = sideTable(mesh)
  const overlap = overlapProblem(mesh, table)
  if (overlap) throw new Refusal(overlap)
  const findSide = sideFinder(mesh, table)
  const boundaries = groupsOf<[number, number]>(contents, dimension - 1)
  const facets = contents.runs.filter(({ type }) => type.dimension === dimension - 1)
  walk(facets, (run, _, nodes) => {
    // A group may also hold curves of the geometry that border no saved cell.
    const side = findSide(nodes.slice(0, run.type.corners).map((node) => numbers[node]))
    if (side) boundaries.add(run, side)
  })
  const distinct = (cells: number[]): Int32Array =>
    Int32Array.from(cells)
      .sort()
      .filter((cell, k, sorted) => cell !== sorted[k - 1])
  return {
    ...mesh,
    boundaries: new Map([...boundaries.members].map(([name, sides]) => [name, boundaryOf(sides)])),
    regions: new Map([...regions].map(([name, cells]) => [name, distinct(cells)])),
  }
}
