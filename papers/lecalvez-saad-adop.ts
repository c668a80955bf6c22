import { adop, adoph, adopw, gmres, orThrow, pipe, restart, type Solver } from '../src/index.js'
import { maxIterations, relativeResidual, until } from '../src/index.js'
import { loadMatrix } from '../src/node.js'
import { iterationsOf } from './iterations.js'
import { atMostTimes, sharedPath, shown, within, type Check, type Paper } from './paper.js'

const SHERMAN4 = 'matrices/sherman4.mtx.gz'
const ORSIRR1 = 'matrices/orsirr_1.mtx.gz'

const MOST_CYCLES = 400
const SEEDS = [1, 2, 3, 4, 5]

const VARIANTS = { ADOP: adop, ADOPW: adopw, ADOPH: adoph }

/** Cycles on SHERMAN4, for each cycle length. */
const LENGTHS = [5, 8, 9, 10, 15, 20, 30, 40, 50]
const PUBLISHED = {
  GMRES: [143, 100, 88, 70, 54, 28, 14, 7, 5],
  ADOP: [104, 56, 58, 52, 25, 19, 19, 20, 16],
  ADOPW: [355, 159, 133, 82, 44, 29, 46, 41, 22],
  ADOPH: [136, 83, 56, 49, 30, 22, 14, 12, 6],
}

/** Not the paper's: a reconstruction with NumPy, and for ADOP its range over five random starts. */
const RECOMPUTED: Readonly<Partial<Record<string, readonly (number | string)[]>>> = {
  GMRES: [163, 100, 88, 70, 54, 28, 14, 7, 5],
  ADOP: ['107–146', '61–78', '45–71', '45–59', '26–29', '15–21'],
}

/** ADOP's published cycles on ORSIRR 1, by cycle length. */
const PUBLISHED_ORSIRR = { 10: 312, 15: 205, 20: 116 }

const cycleCounter = (path: string) => {
  const A = orThrow(loadMatrix(sharedPath(path)))
  const b = new Float64Array(A.shape[0]).fill(1)
  const cycles = (method: Solver, m: number): number => {
    const criteria = until(relativeResidual(1e-6), maxIterations(MOST_CYCLES * m))
    return Math.ceil(iterationsOf(A, b, pipe(method, restart(m), criteria)) / m)
  }
  const sorted = (variant: typeof adop, m: number): number[] =>
    SEEDS.map((seed) => cycles(variant({ seed }), m)).sort((a, b) => a - b)
  return { cycles, sorted }
}

function* sherman4(): Iterable<Check> {
  const { cycles, sorted } = cycleCounter(SHERMAN4)
  for (const [k, m] of LENGTHS.entries()) {
    const [paper, ours] = [PUBLISHED.GMRES[k], cycles(gmres, m)]
    const verdict = m >= 8 ? within(1, paper, ours) : shown(paper, ours)
    yield { label: `GMRES(${m})`, recomputed: RECOMPUTED.GMRES?.[k], ...verdict }
  }
  for (const name of ['ADOP', 'ADOPW', 'ADOPH'] as const) {
    for (const [k, m] of LENGTHS.entries()) {
      const [paper, ours] = [PUBLISHED[name][k], sorted(VARIANTS[name], m)[2]]
      const isChecked = name !== 'ADOPW' && m >= 8 && m <= 20
      const verdict = isChecked ? atMostTimes(1.4, paper, ours) : shown(paper, ours)
      yield { label: `${name}(${m}), median of 5`, recomputed: RECOMPUTED[name]?.[k], ...verdict }
    }
  }
}

/** Counts on this matrix are sensitive to rounding, so only convergence is asked for. */
function* orsirr1(): Iterable<Check> {
  const { sorted } = cycleCounter(ORSIRR1)
  for (const [m, paper] of Object.entries(PUBLISHED_ORSIRR)) {
    const counts = sorted(adop, Number(m))
    const converged = counts.filter(Number.isFinite).length
    yield {
      label: `ADOP(${m}), median of 5`,
      paper,
      ours: counts[2],
      rule: `converges in ${MOST_CYCLES} cycles (${converged} of ${SEEDS.length} starts did)`,
      holds: counts[2] <= MOST_CYCLES,
    }
  }
}

export const paper: Paper = {
  citation: 'Le Calvez and Saad, Modified Krylov acceleration for parallel environments',
  tables: [
    {
      title: 'SHERMAN4: cycles to a relative residual of 1e-6',
      needs: [SHERMAN4],
      checks: sherman4,
    },
    { title: 'ORSIRR 1: cycles to a relative residual of 1e-6', needs: [ORSIRR1], checks: orsirr1 },
  ],
}
