/** `npm run papers [-- NAME…]` prints each paper's values beside ours, and fails on a miss. */
import { isShared, type Check, type Paper, type Table } from './paper.js'

/** Each is a file here that exports its `paper`. */
const PAPERS = [
  'joubert-1995-pcg',
  'lcd-versus-gmres',
  'lecalvez-saad-adop',
  'mackinnon-1988-material-interfaces',
  'idelsohn-1996-advection-reaction',
  'carey-1998-least-squares-fem',
  'idelsohn-1995-fourier-stability',
  'carey-1989-generalized-newtonian',
  'elias-2006-edge-based-viscoplastic',
  'storti-1997-equal-order',
  'nigro-1994-two-phase',
  'codina-2001-subgrid-scales',
  'codina-1999-nodal-based',
  'lebeau-1993-supg-entropy-variables',
  'catabriga-2006-supg-dof-parameters',
  'bento-2018-multiscale-viscosity',
  'codoni-2021-hypersonic',
  'soulaimani-2001-edge-based-parallel',
  'nigro-1998-physics-based-preconditioner',
]

/** These take long, and run only when named. */
const ON_REQUEST = ['lcd-512']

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

const run = async (wanted: readonly string[]): Promise<number> => {
  const names = [...PAPERS, ...ON_REQUEST]
  const unknown = wanted.find((name) => !names.includes(name))
  if (unknown !== undefined) {
    console.error(`There is no paper "${unknown}"; choose from ${names.join(', ')}.`)
    return 2
  }
  for (const name of wanted.length > 0 ? wanted : PAPERS) {
    const { citation, tables } = ((await import(`./${name}.js`)) as { paper: Paper }).paper
    console.log(`== ${name}: ${citation}`)
    tables.forEach(printTable)
    console.log()
  }
  console.log(
    `Checks held: ${tally.held}. Missed: ${tally.missed}. Tables skipped: ${tally.skipped}.`,
  )
  return tally.missed > 0 ? 1 : 0
}

process.exitCode = await run(process.argv.slice(2))
