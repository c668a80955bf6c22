/** A flow's matrix from integrals that are kept on the mesh's graph, against a loop over cells. */
import { bestOfTurns } from '../measure.js'
import { projectPath, runPinned } from '../process.js'
import { count, printParagraph, printProgress, printTable } from '../report.js'
import type { Suite } from './suite.js'

/** The paper's ratios are for 25³ nodes and full quadrature. Quadratic cells get its 13³ here. */
const CASES = [
  { name: 'P1', kind: 'tetrahedron', degree: 1, nodes: 25, paper: 15.6 },
  { name: 'Q1', kind: 'hexahedron', degree: 1, nodes: 25, paper: 7.3 },
  { name: 'P2', kind: 'tetrahedron', degree: 2, nodes: 13, paper: 7.8 },
  { name: 'Q2', kind: 'hexahedron', degree: 2, nodes: 13, paper: 10.4 },
]

interface Assembly {
  readonly seconds: number
  readonly setUp: number
  readonly entries: number
}

export const nodal: Suite = {
  names: ['nodal'],
  run: () => {
    const failures: string[] = []
    const rows = CASES.map(({ name, kind, degree, nodes, paper }) => {
      printProgress(`assembly of ${name} on ${nodes}³ nodes`)
      const entrants = ['nodal', 'elements'].map((way) => () => {
        const args = [projectPath('bench/nodal.mjs'), kind, String(degree), String(nodes), way]
        return runPinned<Assembly>({ program: process.execPath, args })
      })
      const [graph, cells] = bestOfTurns(entrants, ({ seconds }) => seconds)
      if (graph.entries !== cells.entries) {
        failures.push(`The two matrices of ${name} have different numbers of entries.`)
      }
      const times = [graph.setUp, graph.seconds, cells.seconds].map((s) => (1000 * s).toFixed(0))
      const ratio = (cells.seconds / graph.seconds).toFixed(1)
      return [name, count(nodes ** 3), ...times, ratio, String(paper)]
    })
    printParagraph('## The residual and matrix of a flow in a cube, with rotation and drag')
    printParagraph('Codina (1999) found nodal assembly 4 to 17 times as fast as the element loop.')
    const times = ['Nodal set-up, ms', 'Nodal, ms', 'Elements, ms']
    printTable(['Element', 'Nodes', ...times, 'Elements / nodal', 'In the paper'], rows)
    return failures
  },
}
