/** How a step of compressible flow divides between assembly and solve, and how each grows. */
import { bestOfTurns } from '../measure.js'
import { projectPath, runPinned } from '../process.js'
import { count, printParagraph, printProgress, printTable } from '../report.js'
import type { Suite } from './suite.js'

const SIDES = [32, 64, 96]

/** The same on each mesh, since later steps take fewer iterations. */
const STEPS = 5

/** Above 1, for the caches that only a small mesh fits in. */
const STEEPEST = 1.2

/** Of one pass of the corrector. The times are in seconds. */
interface Pass {
  readonly assembly: number
  readonly solve: number
  readonly iterations: number
}

export const flowStep: Suite = {
  names: ['flow-step'],
  run: () => {
    printProgress('steps of compressible flow')
    const entrants = SIDES.map((side) => () => {
      const args = [projectPath('bench/flow-step.mjs'), String(side), String(STEPS)]
      return runPinned<Pass>({ program: process.execPath, args })
    })
    const passes = bestOfTurns(entrants, ({ assembly, solve }) => assembly + solve)
    const cells = SIDES.map((side) => 2 * side * side)
    const rows = passes.map(({ assembly, solve, iterations }, k) => [
      count(cells[k]),
      ...[assembly, solve].map((seconds) => (1000 * seconds).toFixed(1)),
      `${((100 * assembly) / (assembly + solve)).toFixed(0)}%`,
      ...[assembly, solve].map((seconds) => ((1e6 * seconds) / cells[k]).toFixed(2)),
      iterations.toFixed(1),
    ])
    printParagraph("## A pass of an implicit step of Euler's equations, at a Courant number of ½")
    const totals = ['Triangles', 'Assembly, ms', 'Solve, ms', "Assembly's share"]
    printTable([...totals, 'Assembly, µs a cell', 'Solve, µs a cell', 'GMRES iterations'], rows)

    const last = SIDES.length - 1
    const powers = (['assembly', 'solve'] as const).map((part) => ({
      part,
      power: Math.log(passes[last][part] / passes[0][part]) / Math.log(cells[last] / cells[0]),
    }))
    const said = powers.map(({ part, power }) => `${power.toFixed(2)} for the ${part}`)
    printParagraph(`The time grows as the cells to the power ${said.join(', and ')}.`)
    return powers
      .filter(({ power }) => !(power <= STEEPEST))
      .map(({ part }) => `The ${part} of a flow's step grows faster than its mesh.`)
  },
}
