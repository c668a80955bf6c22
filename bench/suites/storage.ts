/** The product of a flow Jacobian that is kept by edges, by elements, or as one sparse matrix. */
import { bestOfTurns } from '../measure.js'
import { projectPath, runPinned } from '../process.js'
import { count, printParagraph, printProgress, printTable } from '../report.js'
import type { Suite } from './suite.js'

const SIDES = [15, 31]
const STORAGES = ['edges', 'elements', 'assembled']

interface Products {
  readonly seconds: number
  readonly relativeResidual: number
  readonly formats: readonly string[]
}

export const storage: Suite = {
  names: ['storage'],
  run: () => {
    const failures: string[] = []
    const rows = SIDES.map((side) => {
      const cells = count(5 * side ** 3)
      printProgress(`products on ${cells} tetrahedra`)
      const entrants = STORAGES.map((name) => () => {
        const args = [projectPath('bench/storage.mjs'), String(side), name]
        return runPinned<Products>({ program: process.execPath, args })
      })
      const runs = bestOfTurns(entrants, ({ seconds }) => seconds)
      const [edges, ...others] = runs
      if (
        others.some((run) => !(Math.abs(run.relativeResidual / edges.relativeResidual - 1) < 1e-8))
      ) {
        failures.push(`The three storages reach different residuals on ${cells} tetrahedra.`)
      }
      if (!runs.every(({ formats }) => formats.some((format) => format.includes('4 × 4 blocks')))) {
        failures.push(`A Jacobian on ${cells} tetrahedra was not stored in blocks.`)
      }
      return [
        cells,
        ...runs.map(({ seconds }) => (1000 * seconds).toFixed(2)),
        ...others.map(({ seconds }) => (seconds / edges.seconds).toFixed(2)),
      ]
    })
    printParagraph('## A product with four unknowns to a node, inside GMRES(2)')
    printParagraph('Elias, Martins and Coutinho (2006) found edges 2.5 times as fast as elements.')
    const times = ['Edges, ms', 'Elements, ms', 'Block-sparse, ms']
    printTable(['Tetrahedra', ...times, 'Elements / edges', 'Block-sparse / edges'], rows)
    return failures
  },
}
