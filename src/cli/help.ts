/** What follows the flags in each command's help. */
import type { Command } from 'commander'
import { galleryProblems } from '../gallery/index.js'
import { methodNames, preconditionerNames } from '../io/solver-json/decode.js'

const WIDTH = 78

const wrapped = (names: readonly string[]): string[] =>
  names.join(', ').match(new RegExp(`\\S.{0,${WIDTH - 1}}(?= |$)`, 'g')) ?? []

const section = (title: string, lines: readonly string[]): string =>
  ['', `${title}:`, ...lines.map((line) => `  ${line}`)].join('\n')

const modelProblems = (): string[] =>
  galleryProblems.map(({ name, description }) => `${`gallery:${name}:N`.padEnd(27)}${description}`)

/** The examples come last, where they stay in view. */
export const addHelp = (command: Command, examples: readonly string[]): void => {
  const sections = (): string[] => [
    section('Methods, for --method in solve and explain', wrapped(methodNames())),
    section('Preconditioners, for --precond', wrapped(preconditionerNames())),
    section('Model problems', modelProblems()),
    section(
      'Examples',
      examples.map((line) => `krylov ${line}`),
    ),
  ]
  command.addHelpText('after', () => sections().join('\n'))
}
