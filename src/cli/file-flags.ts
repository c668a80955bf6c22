/** The flags that settle an ambiguous file. Those for --rhs and --guess have their own prefix. */
import { Option, type Command } from 'commander'
import { DECIMAL_MARKS, LAYOUTS, type ReadOptions, type Request } from '../io/request.js'
import { choice } from './choice.js'

type Prefix = 'rhs' | 'guess'

export type FileFlags = ReadOptions & {
  readonly [Key in keyof ReadOptions as `${Prefix}${Capitalize<Key>}`]?: ReadOptions[Key]
}

const optionsFor = (dashes: string): Option[] => [
  new Option(`${dashes}variable <name>`, 'which array to take from a file that holds several'),
  choice(`${dashes}layout <kind>`, "what a text table's columns are", LAYOUTS),
  choice(`${dashes}decimal <mark>`, "a text table's decimal mark", DECIMAL_MARKS),
]

/** The prefixed flags stay out of the help: the message about an ambiguous file names them. */
export const addFileFlags = (command: Command): void => {
  const takes = (prefix: string): boolean => command.options.some((o) => o.name() === prefix)
  const prefixed = ['rhs', 'guess'].filter(takes).flatMap((prefix) => optionsFor(`--${prefix}-`))
  for (const option of optionsFor('--')) command.addOption(option)
  for (const option of prefixed) command.addOption(option.hideHelp())
}

export const matrixRequest = ({ variable, layout, decimal }: FileFlags): Request => ({
  wanted: 'matrix',
  variable,
  layout,
  decimal,
  spell: (option, value) => `--${option} ${value}`,
})

export const vectorRequest = (prefix: Prefix, flags: FileFlags): Request => ({
  wanted: prefix === 'rhs' ? 'right-side' : 'vector',
  variable: flags[`${prefix}Variable`],
  layout: flags[`${prefix}Layout`],
  decimal: flags[`${prefix}Decimal`],
  spell: (option, value) => `--${prefix}-${option} ${value}`,
})
