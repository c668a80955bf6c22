import { chart } from '../../plot/chart.js'
import { strokeOf } from '../../plot/colours.js'
import { clipped, legendOf, panelOf, type Panel } from '../../plot/panels.js'
import { requireKeys, requireMesh } from '../mesh/arguments.js'
import { cellCount, type Mesh } from '../mesh/mesh.js'
import { outerBoundary } from '../mesh/sides.js'
import { requireWords } from './charts.js'
import { edgesOf } from './sheet.js'
import { requireWindow, VIEW_KEYS, viewOf, type ViewSettings } from './view.js'

const GREY = [70, 70, 70]

/** The cells of a mesh, with each named boundary in its own colour. In 1D, the cells' lengths. */
export const meshPlot = (mesh: Mesh, settings: ViewSettings = {}): Panel => {
  requireMesh('meshPlot: the mesh', mesh)
  requireKeys('meshPlot', settings, VIEW_KEYS)
  const { title = `${cellCount(mesh)} cells`, window } = settings
  requireWords('meshPlot: title', title)
  if (mesh.dimension === 1) {
    requireWindow('meshPlot', settings, 1)
    const ends = mesh.blocks.flatMap(({ vertices }) => Array.from(vertices, (k) => mesh.points[k]))
    const [lefts, rights] = [0, 1].map((end) => ends.filter((_, k) => k % 2 === end))
    const x = lefts.map((left, k) => (left + rights[k]) / 2)
    const y = lefts.map((left, k) => rights[k] - left)
    const across = { label: 'x', range: window && ([window.from[0], window.to[0]] as const) }
    return chart(title, [{ x, y, style: 'dots' }], across, { label: 'cell length' })
  }
  const { box, sheet, lines, frame, caption } = viewOf('meshPlot', mesh, settings)
  const named = [...mesh.boundaries]
    .map(([label, boundary]) => ({ label, pairs: sheet.trace(boundary) }))
    .filter(({ pairs }) => pairs.length > 0)
    .map((entry, k) => ({ ...entry, stroke: { stroke: strokeOf(k).stroke, 'stroke-width': 3 } }))
  const drawn = named.map(({ pairs, stroke: { stroke } }) => {
    const colour = [1, 3, 5].map((at) => parseInt(stroke.slice(at, at + 2), 16))
    return lines(pairs, { colour, opacity: 1, width: 3 })
  })
  const legend = legendOf(box, named)
  return panelOf(box, title + caption, legend.width, [
    frame,
    clipped(box, [
      lines(edgesOf(sheet), { colour: GREY, opacity: 0.8, width: 0.5 }),
      lines(sheet.trace(outerBoundary(mesh)), { colour: GREY, opacity: 1, width: 1 }),
    ]),
    ...drawn,
    legend.markup,
  ])
}
