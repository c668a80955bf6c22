import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url))

const built = new Set()

/**
 * The path of a program of the project as one file, which starts seconds sooner than its modules
 * do. It lies as deep in the project as `test/` does, so packages and `shared.ts` still resolve.
 */
export const bundled = (source) => {
  const name = `${process.env.VITEST_POOL_ID}-${source.replaceAll('/', '-')}.mjs`
  const outfile = inProject(`.cache/${name}`)
  if (!built.has(outfile)) {
    const options = { bundle: true, platform: 'node', format: 'esm', packages: 'external' }
    buildSync({ ...options, entryPoints: [inProject(source)], outfile })
    built.add(outfile)
  }
  return outfile
}
