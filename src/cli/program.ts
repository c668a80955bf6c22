/** The commands, their flags and their examples. */
import { createRequire } from 'node:module'
import { Command, CommanderError } from 'commander'
import { launchedRank } from '../backend/mpi/library.js'
import { compareCommand } from './compare.js'
import { convertCommand } from './convert.js'
import { CommandError, EXIT, exitStatusOf } from './exit.js'
import { explainCommand } from './explain.js'
import { addFileFlags } from './file-flags.js'
import { addHelp } from './help.js'
import { infoCommand } from './info.js'
import { solveCommand, type SolveFlags } from './solve.js'
import { number, withSolverFlags } from './solver-flags.js'

const { version } = createRequire(import.meta.url)('krylov-ts/package.json') as { version: string }

const MATRIX =
  'a Matrix Market, Harwell-Boeing, NumPy, MATLAB, PETSc or CSV file, or a model problem'

const reportError = (error: unknown, asJson: boolean): number => {
  const tag =
    error instanceof CommandError ? error.tag : error instanceof RangeError ? 'memory' : 'backend'
  const message = error instanceof Error ? error.message : String(error)
  if (asJson) console.log(JSON.stringify({ status: tag, message }))
  console.error(`krylov: ${message}`)
  return exitStatusOf(tag)
}

const action =
  <Flags extends { json?: boolean }>(
    run: (matrix: string, flags: Flags) => number | Promise<number>,
  ) =>
  async (matrix: string, flags: Flags): Promise<void> => {
    try {
      process.exitCode = await run(matrix, flags)
    } catch (error) {
      process.exitCode = reportError(error, flags.json ?? false)
    }
  }

const addSolve = (program: Command): void => {
  const command = program
    .command('solve')
    .description('solve a system; exit 0 if it converged, 1 if not, 2 on bad input')
    .argument('<matrix>', MATRIX)
    .option(
      '--rhs <file>',
      'the right-hand side, or several as columns (default: its own, or ones)',
    )
    .option('--shifts <list>', 'solve (A + σI) x = b for each σ, as in 0,0.5,2', (list) =>
      list.split(',').map(number),
    )
    .option('--guess <file>', 'the initial guess (default: zeros)')
    .option('--out <file>', 'where to write x, converged or not; the extension sets the format')
    .option('--plot <file.svg>', 'where to draw the residual history')
    .option('--mpi', 'share the solve among the ranks that mpiexec has started')
  withSolverFlags(command).action(
    action(async (matrix: string, flags: SolveFlags) =>
      flags.mpi
        ? (await import('./solve-mpi.js')).solveOnRanks(matrix, flags)
        : solveCommand(matrix, flags),
    ),
  )
  addHelp(command, [
    'solve gallery:poisson2d:512',
    'solve gallery:poisson3d:50 --method cg --precond amg --rtol 1e-10 --json',
    'solve A.mtx --rhs b.mtx --method gmres --restart 50 --precond ilu0 --out x.mtx',
  ])
}

const addExplain = (program: Command): void => {
  const command = program
    .command('explain')
    .description("show a solver's plan: its loops, vectors, storage and bytes")
    .argument('<matrix>', MATRIX)
    .option('--kernels', 'also print the generated loops, as JavaScript')
  withSolverFlags(command).action(action(explainCommand))
  addHelp(command, [
    'explain gallery:poisson3d:100 --method cg --precond jacobi',
    'explain A.mtx --method bicgstab --kernels',
  ])
}

const addCompare = (program: Command): void => {
  const command = program
    .command('compare')
    .description('run the solvers that apply, and rank them; exit 0 if any converged')
    .argument('<matrix>', MATRIX)
    .option('--rhs <file>', 'the right-hand side (default: its own, or ones)')
    .option('--rtol <x>', 'the bound on ‖b − A x‖ / ‖b‖', number, 1e-8)
    .option('--max-iterations <n>', 'for each solver', number, 2000)
    .option('--time-limit <seconds>', "for each solver's iterations", number, 2)
    .option('--plot <file.svg>', 'where to draw the residual histories')
    .option('--json', 'print one JSON object')
    .action(action(compareCommand))
  addHelp(command, [
    'compare gallery:convection:100 --plot compare.svg',
    'compare A.mtx --rhs b.mtx --time-limit 10',
  ])
}

const addInfo = (program: Command): void => {
  const command = program
    .command('info')
    .description("show a matrix's size, symmetry, dominance, spectrum and sparsity")
    .argument('<matrix>', MATRIX)
    .option('--plot <file.svg>', 'where to draw the sparsity pattern and the spectrum')
    .option('--json', 'print one JSON object')
    .action(action(infoCommand))
  addHelp(command, ['info gallery:elasticity:10', 'info A.mtx --plot A.svg'])
}

const addConvert = (program: Command): void => {
  const command = program
    .command('convert')
    .description('write a matrix or a vector in another format')
    .argument('<in>', MATRIX)
    .argument('<out>', '.mtx, .rb, .npz, .npy, .mat, .petsc or .csv, and .gz after any')
    .action((input, output, flags) => action(() => convertCommand(input, output, flags))(input, {}))
  addHelp(command, ['convert A.rua A.mtx', 'convert K.mat K.npz --variable K'])
}

/** Runs the command on these arguments, and sets the process's exit code. */
export const runCommand = async (args: readonly string[]): Promise<void> => {
  // Under MPI every rank sees the same arguments, and one complaint about them is enough.
  const isEcho = args.includes('--mpi') && launchedRank() > 0
  const program = new Command('krylov')
    .configureOutput(isEcho ? { writeOut: () => undefined, writeErr: () => undefined } : {})
    .description('Iterative solvers for A x = b.')
    .version(version)
    .exitOverride()
  for (const add of [addSolve, addExplain, addCompare, addInfo, addConvert]) add(program)
  program.commands.forEach(addFileFlags)
  addHelp(program, [
    'solve gallery:poisson2d:512',
    'solve A.mtx --rhs b.mtx --method gmres --precond ilu0 --out x.mtx',
    'compare A.mtx',
    'solve --help',
  ])

  // A reader that has seen enough, such as `head`, closes the pipe early.
  process.stdout.on('error', () => process.exit())
  try {
    await program.parseAsync(args, { from: 'user' })
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error
    process.exitCode = error.exitCode === 0 || isEcho ? 0 : EXIT.badInput
  }
}
