/**
 * Loads the bundled command through V8's code cache. A small solve runs most functions once, so
 * compiling them would take longer than the arithmetic. The build writes the cache.
 */
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { Script } from 'node:vm'
import type * as Program from './program.js'

export const BUNDLE = 'program.cjs'

/** V8 checks its own version and flags, but not the platform. Any other Node compiles afresh. */
export const CODE_CACHE = `program.${process.version}-${process.platform}-${process.arch}.cache`

export const loadBundle = (folder: string): typeof Program & { readonly script: Script } => {
  const [filename, cache] = [join(folder, BUNDLE), join(folder, CODE_CACHE)]
  const source = `(function (exports, require, __filename) {${readFileSync(filename, 'utf8')}\n})`
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined
  const script = new Script(source, { filename, cachedData })
  const program = {} as typeof Program
  script.runInThisContext()(program, createRequire(filename), filename)
  return { ...program, script }
}
