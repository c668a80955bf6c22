import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { afterAll, expect, test } from 'vitest'
import { bundled } from '../bundled.js'

const COMMAND = bundled('src/cli/main.ts')
const folder = mkdtempSync(join(tmpdir(), 'krylov-'))
afterAll(() => rmSync(folder, { recursive: true }))

const file = (name, text) => {
  if (text !== undefined) writeFileSync(join(folder, name), text)
  return join(folder, name)
}
const array = (name, rows, columns, values) =>
  file(name, `%%MatrixMarket matrix array real general\n${rows} ${columns}\n${values.join('\n')}\n`)
const valuesIn = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .filter((line) => line[0] !== '%')
    .slice(1)
    .map(Number)
const near = (values) => values.map((value) => expect.closeTo(value, 12))
const krylov = (...args) => spawnSync(process.execPath, [COMMAND, ...args], { encoding: 'utf8' })

const A = array('A.mtx', 2, 2, [4, 1, 1, 3])

test('solve writes x, and prints one JSON object', () => {
  const { status, stdout } = krylov(
    'solve',
    A,
    '--rhs',
    array('b.mtx', 2, 1, [1, 2]),
    '--method',
    'cg',
    '--out',
    file('x.mtx'),
    '--json',
  )
  expect(status).toBe(0)
  expect(JSON.parse(stdout)).toMatchObject({
    ...{ status: 'converged', solver: 'cg', backend: 'wasm', iterations: 2, matvecs: 3 },
    seconds: { read: expect.any(Number), setup: expect.any(Number), solve: expect.any(Number) },
  })
  expect(valuesIn(file('x.mtx'))).toEqual(near([1 / 11, 7 / 11]))
})

test('several columns and several shifts give several columns', () => {
  expect(
    krylov('solve', A, '--rhs', A, '--method', 'block-cg', '--out', file('X.mtx')).status,
  ).toBe(0)
  expect(valuesIn(file('X.mtx'))).toEqual(near([1, 0, 0, 1]))
  expect(
    krylov('solve', A, '--shifts', '0,1', '--method', 'multishift-cg', '--out', file('X.mtx'))
      .status,
  ).toBe(0)
  expect(valuesIn(file('X.mtx'))).toEqual(near([2 / 11, 3 / 11, 3 / 19, 4 / 19]))
})

test('a solve that does not converge exits 1, and still writes its iterate', () => {
  const solver = file('solver.json', '{ "version": 1, "method": "richardson", "maxIterations": 9 }')
  const { status, stderr } = krylov(
    'solve',
    A,
    '--solver',
    solver,
    '--max-iterations',
    '1',
    '--out',
    file('last.mtx'),
  )
  expect([status, stderr]).toEqual([1, expect.stringMatching(/iteration-limit.*Allow more/)])
  expect(valuesIn(file('last.mtx'))).toEqual([1, 1])
})

test.each([
  [/bad\.mtx, line 4: .*"x"/, ['solve', array('bad.mtx', 2, 1, [1, 'x'])]],
  [/short\.mtx.*2 rows/, ['solve', A, '--rhs', array('short.mtx', 3, 1, [1, 2, 3])]],
  [/did you mean "gmres"/, ['solve', A, '--method', 'gmers']],
  [
    /typo\.json.*did you mean "restart"/,
    ['explain', A, '--solver', file('typo.json', '{ "method": "gmres", "restrat": 5 }')],
  ],
  [/must be a number/, ['solve', A, '--rtol', 'small']],
])('bad input exits 2 with %s, and no stack trace', (message, args) => {
  const { status, stderr } = krylov(...args)
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)])
  expect(stderr).not.toMatch(/\n\s+at /)
})

test('explain prints the figures of the plan', () => {
  const plan = JSON.parse(
    krylov('explain', 'gallery:poisson2d:64', '--method', 'cg', '--json').stdout,
  )
  expect(plan).toMatchObject({
    loops: 3,
    reductions: 2,
    vectors: 5,
    bytesPerIteration: expect.any(Number),
  })
})

test('Ctrl-C writes the current iterate, and exits 130', async () => {
  // The preloaded module says when the command has begun to listen for the signal.
  const announce = `process.on('newListener', (name) => name === 'SIGINT' && console.log('ready'))`
  const endless = [
    '--method',
    'cg',
    '--rtol',
    '0',
    '--max-iterations',
    '1e12',
    '--out',
    file('cut.mtx'),
  ]
  const child = spawn(process.execPath, [
    '--import',
    `data:text/javascript,${announce}`,
    COMMAND,
    'solve',
    'gallery:poisson2d:50',
    ...endless,
  ])
  await once(child.stdout, 'data')
  await setTimeout(50)
  child.kill('SIGINT')
  expect(await once(child, 'exit')).toEqual([130, null])
  const x = valuesIn(file('cut.mtx'))
  expect([x.length, x.every((value) => value > 0)]).toEqual([2500, true])
})
