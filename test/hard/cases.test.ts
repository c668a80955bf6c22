/** The public hard cases: each kind has broken another solver. */
import { spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import * as K from 'krylov-ts'
import { loadMatrix, loadVector } from 'krylov-ts/node'
import { afterAll, describe, expect, test } from 'vitest'
import { exitStatusOf } from '../../src/cli/exit.js'
import { bundled } from '../bundled.js'
import { hasShared, sharedPath } from '../shared.js'
import { isFiniteVector, meetsResidual, partsOf } from './exact.js'
import { listOf, reportOf, solverOf } from './support.js'

const cases = (hasShared ? readdirSync(sharedPath('hard-cases')) : [])
  .filter((name) => existsSync(sharedPath(`hard-cases/${name}/case.json`)))
  .map((name) => {
    const file = (leaf) => sharedPath(`hard-cases/${name}/${leaf}`)
    const optional = (leaf) => (existsSync(file(leaf)) ? file(leaf) : undefined)
    const files = {
      A: optional('A.rua') ?? file('A.mtx'),
      b: file('b.mtx'),
      x0: optional('x0.mtx'),
    }
    return { name, files, ...JSON.parse(readFileSync(file('case.json'), 'utf8')) }
  })

const rowsOf = ({ matrix: { rows, columns, indptr, indices, re, im } }) =>
  listOf(rows, (i) => {
    const row = { re: new Float64Array(columns), im: new Float64Array(columns) }
    for (let k = indptr[i]; k < indptr[i + 1]; k++)
      [row.re[indices[k]], row.im[indices[k]]] = [re[k], im?.[k] ?? 0]
    return row
  })

const inProcess = ({ files, precond, rtol }, method) => {
  const loaded = [loadMatrix(files.A), loadVector(files.b), files.x0 && loadVector(files.x0)]
  const refusal = loaded.find((each) => each?._tag === 'Left')
  if (refusal) return { status: 2, message: refusal.left.message }
  const [A, b, x0] = loaded.map((each) => each?.right)
  const { _tag, message, x } = reportOf(K.solve(A, b, solverOf({ method, precond, rtol }), { x0 }))
  return { status: exitStatusOf(_tag), message, x }
}

const folder = mkdtempSync(join(tmpdir(), 'krylov-hard-'))
afterAll(() => rmSync(folder, { recursive: true }))

const byCommand = ({ name, files, precond, rtol }, method) => {
  const out = join(folder, `${name}.mtx`)
  const flags = { rhs: files.b, guess: files.x0, out, method, precond, rtol }
  const main = bundled('src/cli/main.ts')
  const words = Object.entries(flags).flatMap(([key, value]) => (value ? [`--${key}`, value] : []))
  const { status, stderr } = spawnSync(
    process.execPath,
    [main, 'solve', files.A, ...words.map(String)],
    { encoding: 'utf8' },
  )
  expect(stderr).not.toMatch(/^\s+at /m)
  return { status, message: stderr, x: existsSync(out) ? K.orThrow(loadVector(out)) : undefined }
}

const STATUSES = {
  solves: [0],
  'fails-cleanly': [1],
  'solves-or-fails-cleanly': [0, 1],
  rejected: [1, 2],
}

/** The published solution also shows that the files were read as they were meant. */
const expectNear = (x, published) => {
  const { re, im } = partsOf(x)
  const pairs = published.map((entry) => (Array.isArray(entry) ? entry : [entry, 0]))
  const errors = pairs.flatMap(([a, b], i) => [re[i] - a, im[i] - b])
  expect(re).toHaveLength(published.length)
  expect(Math.hypot(...errors)).toBeLessThanOrEqual(1e-6 * Math.hypot(...pairs.flat()))
}

const check = (hard, method, { status, message, x }) => {
  const about = `${method}: ${message}`
  expect(STATUSES[hard.expect], about).toContain(status)
  if (hard.expect === 'rejected') return expect(message).toMatch(hard.mentions ?? /\w/)
  expect(isFiniteVector(x), about).toBe(true)
  if (status === 1) return expect(message).toMatch(/broke down|stagnated|diverged|limit|definite/)
  const [A, b] = [loadMatrix(hard.files.A), loadVector(hard.files.b)].map(K.orThrow)
  expect(meetsResidual(rowsOf(A), x, b, hard.rtol), about).toBe(true)
  if (hard.x) expectNear(x, hard.x)
}

describe.skipIf(!hasShared)('the public hard cases', () => {
  test('are all here', () => expect(cases.length).toBeGreaterThanOrEqual(30))

  test.each(cases)('$name $expect', (hard) => {
    for (const method of hard.methods) check(hard, method, inProcess(hard, method))
  })

  test.each(['far-start-drift', 'singular-inconsistent', 'ilu-zero-pivot', 'nan-in-rhs'])(
    'the command on %s',
    (name) => {
      const hard = cases.find((each) => each.name === name)
      check(hard, hard.methods[0], byCommand(hard, hard.methods[0]))
    },
  )
})
