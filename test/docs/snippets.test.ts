import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { afterAll, afterEach, expect, test, vi } from 'vitest'
import { snippetPrograms } from '../../scripts/snippets/programs.js'
import { hasMpi, launch } from '../mpi/launch.js'

const folder = 'test/docs/generated'
afterAll(() => rmSync(folder, { recursive: true, force: true }))
afterEach(() => vi.restoreAllMocks())

test.for(snippetPrograms())('the code in $page runs', async ({ name, code }, { skip }) => {
  mkdirSync(folder, { recursive: true })
  writeFileSync(`${folder}/${name}`, code)
  if (code.includes('krylov-ts/mpi')) {
    skip(!hasMpi)
    expect(launch(2, `${folder}/${name}`)).toMatchObject({ status: 0 })
  } else {
    const log = vi.spyOn(console, 'log').mockImplementation(() => undefined)
    await import(`${process.cwd()}/${folder}/${name}`)
    expect(log.mock.calls.join()).not.toMatch(/NaN|undefined/)
  }
})
