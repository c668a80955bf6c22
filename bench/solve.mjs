/**
 * Usage: solve.mjs solve|explain FOLDER SETTINGS. Our side of peers/solve.py, through the public
 * interface. It is plain JavaScript so that no loader stands between Node and the built package.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { performance } from 'node:perf_hooks'
import { argv, stdout } from 'node:process'
import { csr, explain, orThrow, prepare, solve, solverFromJson } from 'krylov-ts'
import { readArray } from './arrays.mjs'

const STATUS = '/proc/self/status'

/** The peak of `resourceUsage` will not do: a process inherits it from its parent. */
const residentBytes = (field) =>
  existsSync(STATUS)
    ? 1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(STATUS, 'utf8'))[1])
    : 0

const timed = (run) => {
  const start = performance.now()
  const value = run()
  return [value, (performance.now() - start) / 1000]
}

const [task, folder] = argv.slice(2)
const { cores = 1, repeats, ...description } = JSON.parse(argv[4])
const solver = orThrow(solverFromJson(description))
const options = { threads: cores }

const idleBytes = residentBytes('VmRSS')
/** Exported so that the arrays outlive the solve, as the peer's do. */
export const arrays = {
  indptr: readArray(Int32Array, folder, 'indptr'),
  indices: readArray(Int32Array, folder, 'indices'),
  data: readArray(Float64Array, folder, 're'),
}
const size = arrays.indptr.length - 1
const b = new Float64Array(size).fill(1)
const [A, buildSeconds] = timed(() => csr({ shape: [size, size], ...arrays }))

/** With no tolerance to meet, a run ends at its iteration limit. */
const reportOf = (result) =>
  description.rtol === 0 && result.left?.iterations > 0 ? result.left : orThrow(result)

const solveOnce = () => reportOf(solve(A, b, solver, options))

const solveRepeatedly = ({ batches, solves }) => {
  const [prepared, setup] = timed(() => orThrow(prepare(A, solver, options)))
  let result
  const batch = () => {
    for (let k = 0; k < solves; k++) result = prepared.solve(b)
  }
  const times = Array.from({ length: batches }, () => timed(batch)[1])
  return { ...reportOf(result), seconds: { setup, solve: Math.min(...times) / solves } }
}

const measure = () => {
  const { x, iterations, threads, seconds } = repeats ? solveRepeatedly(repeats) : solveOnce()
  const peakBytes = residentBytes('VmHWM')
  writeFileSync(join(folder, 'x'), x)
  const times = { setupSeconds: buildSeconds + seconds.setup, solveSeconds: seconds.solve }
  return { ...times, iterations, cores: threads, idleBytes, peakBytes }
}

stdout.write(JSON.stringify(task === 'explain' ? orThrow(explain(A, solver, options)) : measure()))
