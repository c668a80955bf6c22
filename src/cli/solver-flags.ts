/** The flags that describe a solver. They are the keys of its JSON form, and override a file's. */
import { InvalidArgumentError, type Command } from 'commander'
import { readJsonFile } from '../io/node/json.js'
import { solverFromJson } from '../io/solver-json/decode.js'
import type { Solver } from '../term/solver.js'
import { choice } from './choice.js'
import { accept, CommandError } from './exit.js'
import type { FileFlags } from './file-flags.js'

export interface SolverFlags extends FileFlags {
  readonly method?: string
  readonly restart?: number | 'never'
  readonly precond?: string
  readonly side?: string
  readonly precision?: string
  readonly scaling?: string
  readonly damping?: number
  readonly bilinear?: boolean
  readonly solver?: string
  readonly rtol?: number
  readonly atol?: number
  readonly maxIterations?: number
  readonly backend?: 'wasm' | 'js'
  readonly threads?: number
  readonly json?: boolean
}

const JSON_KEYS = [
  'method',
  'restart',
  'precond',
  'side',
  'precision',
  'scaling',
  'damping',
  'bilinear',
  'rtol',
  'atol',
  'maxIterations',
] as const

const DEFAULT_RTOL = 1e-8

export const number = (text: string): number => {
  if (text.trim() === '' || Number.isNaN(Number(text)))
    throw new InvalidArgumentError('It must be a number.')
  return Number(text)
}

const cycle = (text: string): number | 'never' =>
  /^(never|inf|infinity)$/i.test(text) ? 'never' : number(text)

export const withSolverFlags = (command: Command): Command =>
  command
    .option('--method <name>', 'one of the methods below (default: chosen from the matrix)')
    .option('--restart <k>', 'iterations in a cycle, or "never"', cycle)
    .option('--precond <name>', 'one of the preconditioners below')
    .addOption(choice('--side <side>', 'where the preconditioner goes', ['left', 'right', 'split']))
    .addOption(choice('--precision <kind>', 'how vectors are stored', ['double', 'single']))
    .addOption(choice('--scaling <kind>', 'scale A first', ['split', 'diagonal', 'rows']))
    .option('--damping <x>', 'λ, for the least ‖b − A x‖² + λ²‖x‖²', number)
    .option('--bilinear', 'use uᵀv for uᴴv, on a complex symmetric matrix')
    .option('--solver <file>', 'a solver as JSON; other flags override it')
    .option('--rtol <x>', 'the bound on ‖b − A x‖ / ‖b‖ (default: 1e-8)', number)
    .option('--atol <x>', 'a bound on ‖b − A x‖ that is also enough', number)
    .option('--max-iterations <n>', 'over all restarts (default: 10000)', number)
    .addOption(choice('--backend <name>', 'where the plan runs', ['wasm', 'js']))
    .option('--threads <n>', 'by default it follows the machine and the problem', number)
    .option('--json', 'print one JSON object')

const fromFile = (path: string): object => {
  const json = accept(readJsonFile(path))
  const solver = solverFromJson(json)
  if (solver._tag === 'Left') throw new CommandError(`${path}: ${solver.left}`)
  // In one case, so that a flag overrides a key however that was typed.
  return Object.fromEntries(Object.entries(json as object).map(([k, v]) => [k.toLowerCase(), v]))
}

export const solverFrom = (flags: SolverFlags): Solver => {
  const said = JSON_KEYS.filter((key) => flags[key] !== undefined).map((key) => [key, flags[key]])
  const file = flags.solver === undefined ? { rtol: DEFAULT_RTOL } : fromFile(flags.solver)
  return accept(solverFromJson({ method: 'auto', ...file, ...Object.fromEntries(said) }))
}
