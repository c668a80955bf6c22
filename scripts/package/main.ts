/** `npm run package:check`: packs and installs the package, and uses it as a stranger would. */
import assert from 'node:assert/strict'
import { mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { projectPath } from '../project.js'
import { checkSmallestBundle, checkVariedBits } from './browser.js'
import { checkCommand, checkImports, gitUrlOfTree, install } from './installed.js'
import { run } from './run.js'

const scratch = mkdtempSync(join(tmpdir(), 'krylov-package-'))
const [packed, cloned] = [join(scratch, 'packed'), join(scratch, 'cloned')]
const tarball = join(scratch, 'package.tgz')

const check = async (claim: string, work: () => unknown): Promise<void> => {
  try {
    const remark = await work()
    console.log(`ok      ${claim}${typeof remark === 'string' ? `: ${remark}` : ''}`)
  } catch (error) {
    console.log(`FAILED  ${claim}: ${(error as Error).message}`)
    process.exitCode = 1
  }
}

const tool = (name: string, ...args: string[]): void =>
  void run(scratch, projectPath(`node_modules/.bin/${name}`), ...args)

await check('the lock file holds no download addresses', () => {
  const lock = readFileSync(projectPath('package-lock.json'), 'utf8')
  assert.ok(!lock.includes('"resolved"'), 'run `npm install`, which .npmrc tells to drop them')
})
await check('it packs, and installs from the tarball', () => {
  const printed = run(projectPath(''), 'npm', 'pack', '--silent', '--pack-destination', scratch)
  renameSync(join(scratch, printed.trim()), tarball)
  install(packed, tarball)
})
await check('publint passes', () => tool('publint', 'run', tarball, '--strict'))
await check('are-the-types-wrong passes', () => tool('attw', tarball, '--profile', 'esm-only'))
await check('it installs from a git URL', () =>
  install(cloned, gitUrlOfTree(join(scratch, 'repository'))),
)
for (const [origin, folder] of Object.entries({ tarball: packed, git: cloned })) {
  await check(`${origin}: the command solves, on threads too`, () => checkCommand(folder))
  await check(`${origin}: each entry point imports, with its types`, () => checkImports(folder))
}
await check('a bundle of csr, cg and solve is small, and runs', () => checkSmallestBundle(packed))
await check('Chromium and Node give the same bits', () => checkVariedBits(packed))
rmSync(scratch, { recursive: true, force: true })
