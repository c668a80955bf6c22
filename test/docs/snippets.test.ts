import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { afterAll, expect, test, vi } from 'vitest'

/** The TypeScript blocks of each of these pages make one program, in the order given. */
const PAGES = [
  'docs/fem.md',
  'docs/nonlinear.md',
  'README.md',
  'docs/solving.md',
  'docs/writing-a-method.md',
]

const folder = new URL('generated/', import.meta.url)
afterAll(() => rmSync(folder, { recursive: true, force: true }))

test.each(PAGES)('the code in %s runs', async (page) => {
  const blocks = [...readFileSync(page, 'utf8').matchAll(/```ts\n(.*?)```/gs)].map(
    ([, code]) => code,
  )
  expect(blocks.length).toBeGreaterThan(0)
  const program = new URL(`${PAGES.indexOf(page)}.ts`, folder)
  mkdirSync(folder, { recursive: true })
  writeFileSync(program, blocks.join('\n'))
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined)
  await import(program.pathname)
  expect(log.mock.calls.join()).not.toMatch(/NaN|undefined/)
  log.mockRestore()
})
