/** The package as a user gets it, in an empty folder. */
import assert from 'node:assert/strict'
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { entryPoints, projectPath } from '../project.js'
import { run } from './run.js'

/** A repository of the work tree as it stands, without what git ignores. */
export const gitUrlOfTree = (folder: string): string => {
  const files = run(projectPath(''), 'git', 'ls-files', '-z', '-co', '--exclude-standard')
  for (const file of files.split('\0'))
    if (file && existsSync(projectPath(file))) cpSync(projectPath(file), join(folder, file))
  const author = ['-c', 'user.name=check', '-c', 'user.email=check@example.invalid']
  run(folder, 'git', 'init')
  run(folder, 'git', 'add', '.')
  run(folder, 'git', ...author, '-c', 'commit.gpgsign=false', 'commit', '-m', 'The work tree')
  return `git+${pathToFileURL(folder)}`
}

export const install = (folder: string, source: string): void => {
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }')
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source)
}

export const checkCommand = (folder: string): void => {
  const krylov = (...args: string[]): string => run(folder, 'npx', '--no', 'krylov', ...args)
  assert.match(krylov('solve', 'gallery:poisson2d:64'), /converged/)
  // A packed file needs fflate, which is outside the bundle.
  krylov('convert', 'gallery:poisson2d:160', 'A.mtx.gz')
  const [one, two] = ['1', '2'].map((threads) =>
    JSON.parse(krylov('solve', 'A.mtx.gz', '--method', 'cg', '--json', '--threads', threads)),
  )
  assert.deepEqual([two.threads, two.relativeResidual], [2, one.relativeResidual])
  // So is koffi.
  if (process.env.KRYLOV_REQUIRE_MPI)
    assert.equal(JSON.parse(krylov('solve', 'A.mtx.gz', '--mpi', '--json')).backend, 'wasm+mpi')
}

/** An entry point without types is an error under `strict`, and so is an unused expectation. */
const USER_PROGRAM = `
${entryPoints.map(({ name }, k) => `import * as entry${k} from '${name}'`).join('\n')}
import { cg, gallery, orThrow, solve } from 'krylov-ts'

const exported = [${entryPoints.map((_, k) => `entry${k}`)}].map((entry) => Object.keys(entry).length)
const b = new Float64Array(160 * 160).fill(1)
const { threads } = orThrow(solve(gallery('poisson2d:160'), b, cg, { threads: 2 }))
const x: Float64Array = orThrow(solve([[2]], [1])).x
// @ts-expect-error
void (() => solve('A', b))
console.log(JSON.stringify({ isEmpty: exported.includes(0), threads, x: x[0] }))
`

export const checkImports = (folder: string): void => {
  writeFileSync(join(folder, 'user.ts'), USER_PROGRAM)
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022']
  run(folder, projectPath('node_modules/.bin/tsc'), ...flags, 'user.ts')
  const printed = JSON.parse(run(folder, process.execPath, 'user.js'))
  assert.deepEqual(printed, { isEmpty: false, threads: 2, x: 0.5 })
}
