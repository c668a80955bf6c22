/** The whole command on a small file, where starting is the cost. */
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { bestOfTurns } from '../measure.js'
import { projectPath } from '../process.js'
import { milliseconds, printParagraph, printProgress, printTable } from '../report.js'
import type { Suite } from './suite.js'

const COMMAND = projectPath('dist/command/krylov.cjs')
const MOST_EXTRA_SECONDS = 0.3

/** It is not pinned, since V8 compiles on other cores, as it does for a user. */
const secondsOf = (...args: string[]): number => {
  const start = performance.now()
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' })
  if (status !== 0) throw new Error(`node ${args.join(' ')} ended with status ${status}\n${stderr}`)
  return (performance.now() - start) / 1000
}

export const startUp: Suite = {
  names: ['start-up'],
  run: ({ scratch }) => {
    printProgress('starting the command')
    const [symmetric, general] = ['poisson2d:32', 'convection:32'].map((problem, k) => {
      const file = join(scratch, `start-up-${k}.mtx`)
      secondsOf(COMMAND, 'convert', `gallery:${problem}`, file)
      return file
    })
    const runs = Object.entries({
      'node -e 0': ['-e', '0'],
      'krylov --version': [COMMAND, '--version'],
      'krylov solve poisson.mtx --method cg': [COMMAND, 'solve', symmetric, '--method', 'cg'],
      'krylov solve poisson.mtx': [COMMAND, 'solve', symmetric],
      'krylov solve convection.mtx': [COMMAND, 'solve', general],
    })
    const entrants = runs.map(
      ([, args]) =>
        () =>
          secondsOf(...args),
    )
    const times = bestOfTurns(entrants, (seconds) => seconds)
    const extras = times.map((seconds) => seconds - times[0])

    printParagraph('## The command, from start to exit')
    printParagraph('Each file has 1,024 unknowns. These runs are not pinned.')
    printTable(
      ['Command', 'Time, ms', "Over Node's, ms"],
      runs.map(([name], k) => [`\`${name}\``, milliseconds(times[k]), milliseconds(extras[k])]),
    )
    return runs.flatMap(([name], k) =>
      extras[k] <= MOST_EXTRA_SECONDS
        ? []
        : `${name} took over ${MOST_EXTRA_SECONDS} s more than Node`,
    )
  },
}
