import { spawnSync } from 'node:child_process'
import { hasOpenMpi, localRanks } from '../../bench/mpiexec.js'
import { projectPath } from '../../bench/process.js'
import { bundled } from '../bundled.js'

/** With KRYLOV_REQUIRE_MPI set, the tests run regardless, and so fail without Open MPI. */
export const hasMpi = hasOpenMpi() || Boolean(process.env.KRYLOV_REQUIRE_MPI)

if (!hasMpi) console.warn('Open MPI is not installed, so the tests of MPI are skipped.')

/** Runs a source file on some ranks, or with no launcher for 0. A hang ends as an error. */
export const launch = (ranks, file, args = [], env = {}) => {
  const node = [process.execPath, bundled(file), ...args]
  const [program, ...rest] = ranks > 0 ? ['mpiexec', ...localRanks(ranks), ...node] : node
  const { status, stdout, stderr, error } = spawnSync(program, rest, {
    cwd: projectPath(''),
    encoding: 'utf8',
    env: { ...process.env, ...env },
    timeout: 200_000,
  })
  if (error) throw new Error(`${error.message}\n${stdout}${stderr}`)
  return { status, stdout, stderr }
}

/** What rank 0 of a program in `programs/` reports. */
export const reportOf = (ranks, name, args = []) => {
  const { status, stdout, stderr } = launch(ranks, `test/mpi/programs/${name}.ts`, args)
  if (status !== 0) throw new Error(`${name} ended with status ${status}\n${stdout}${stderr}`)
  return JSON.parse(stdout)
}
