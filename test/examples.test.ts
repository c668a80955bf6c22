import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, afterEach, expect, test, vi } from 'vitest'

const folder = new URL('../examples/', import.meta.url)
const names = readdirSync(folder)
  .filter((file) => file.endsWith('.ts') && file !== 'run.ts')
  .map((file) => file.slice(0, -3))

const scratch = mkdtempSync(join(tmpdir(), 'krylov-examples-'))
afterAll(() => rmSync(scratch, { recursive: true }))
afterEach(() => vi.restoreAllMocks())

// An example unwraps its results with `orThrow`, so one that runs to its end has converged.
test.each(names)('%s runs and reports', async (name) => {
  const source = readFileSync(new URL(`${name}.ts`, folder), 'utf8')
  const out = join(scratch, name)
  process.argv = ['node', name, '--out', out, ...(/\bquick\b/.test(source) ? ['--quick'] : [])]
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined)
  await import(`../examples/${name}.ts`)
  expect(log.mock.calls.join('\n')).toMatch(/\d|wrote/)
  expect(log.mock.calls.join('\n')).not.toMatch(/NaN|undefined/)
  if (source.includes('./common/output.js')) {
    expect(readFileSync(join(out, 'solution.csv'), 'utf8')).toMatch(/^x,[^\n]+\n[-+.,e\d\r\n]+$/)
  }
})
