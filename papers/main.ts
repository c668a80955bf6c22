/** `npm run papers [-- NAME…]` prints each paper's values beside ours, and fails on a miss. */
import { adopPaper } from './adop.js'
import { fullLcdPaper, lcdPaper } from './lcd.js'
import { careyPaper } from './carey-1989-generalized-newtonian.js'
import { subgridScalesPaper } from './codina-2001-subgrid-scales.js'
import { eliasPaper } from './elias-2006-edge-based-viscoplastic.js'
import { stortiPaper } from './storti-1997-equal-order.js'
import { bentoPaper } from './bento-2018-multiscale-viscosity.js'
import { catabrigaPaper } from './catabriga-2006-supg-dof-parameters.js'
import { leBeauPaper } from './lebeau-1993-supg-entropy-variables.js'
import { pcgPaper } from './joubert-1995-pcg.js'
import { materialInterfacesPaper } from './mackinnon-1988-material-interfaces.js'
import { advectionReactionPaper } from './idelsohn-1996-advection-reaction.js'
import { leastSquaresPaper } from './carey-1998-least-squares-fem.js'
import { fourierStabilityPaper } from './idelsohn-1995-fourier-stability.js'
import { isShared, type Check, type Paper, type Table } from './paper.js'

const PAPERS: readonly Paper[] = [
  lcdPaper,
  fullLcdPaper,
  adopPaper,
  pcgPaper,
  materialInterfacesPaper,
  advectionReactionPaper,
  leastSquaresPaper,
  fourierStabilityPaper,
  stortiPaper,
  subgridScalesPaper,
  careyPaper,
  eliasPaper,
  leBeauPaper,
  catabrigaPaper,
  bentoPaper,
]

const tally = { held: 0, missed: 0, skipped: 0 }

const format = (value: number | string): string => {
  if (typeof value === 'string' || Number.isSafeInteger(value)) return String(value)
  if (value === Infinity) return 'failed'
  return Math.abs(value) < 1e-3 ? value.toExponential(3) : String(Number(value.toPrecision(7)))
}

const printRow = (label: string, values: readonly (number | string)[], note: string): void => {
  const cells = values.map((value) => format(value).padStart(13))
  console.log(`  ${label.padEnd(44)}${cells.join('')}  ${note}`.trimEnd())
}

const printCheck = ({ label, paper, recomputed, ours, rule, holds }: Check): void => {
  if (holds !== undefined) tally[holds ? 'held' : 'missed']++
  const verdict = holds === undefined ? '' : holds ? 'ok' : 'MISS'
  printRow(label, [paper, recomputed ?? '', ours], `${verdict.padEnd(5)} ${rule}`)
}

const printTable = ({ title, needs = [], checks }: Table): void => {
  console.log(`\n${title}`)
  const missing = needs.filter((path) => !isShared(path))
  if (missing.length > 0) {
    tally.skipped++
    return console.log(`  SKIPPED: ../shared has no ${missing.join(', ')}`)
  }
  printRow('', ['paper', 'recomputed', 'ours'], '')
  for (const check of checks()) printCheck(check)
}

const run = (wanted: readonly string[]): number => {
  const names = PAPERS.map(({ name }) => name)
  const unknown = wanted.find((name) => !names.includes(name))
  if (unknown !== undefined) {
    console.error(`There is no paper "${unknown}"; choose from ${names.join(', ')}.`)
    return 2
  }
  for (const { name, citation, tables, isOnRequest } of PAPERS) {
    if ((wanted.length > 0 || isOnRequest) && !wanted.includes(name)) continue
    console.log(`== ${name}: ${citation}`)
    tables.forEach(printTable)
    console.log()
  }
  console.log(
    `Checks held: ${tally.held}. Missed: ${tally.missed}. Tables skipped: ${tally.skipped}.`,
  )
  return tally.missed > 0 ? 1 : 0
}

process.exitCode = run(process.argv.slice(2))
