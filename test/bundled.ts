import { buildSync } from 'esbuild'
import { projectPath } from '../bench/process.js'

const built = new Set()

/**
 * The path of a program of the project as one file, which starts seconds sooner than its modules
 * do. It lies as deep in the project as `test/` does, so packages and `shared.ts` still resolve.
 */
export const bundled = (source) => {
  const name = `${process.env.VITEST_POOL_ID}-${source.replaceAll('/', '-')}.mjs`
  const outfile = projectPath(`.cache/${name}`)
  if (!built.has(outfile)) {
    const options = { bundle: true, platform: 'node', format: 'esm', packages: 'external' }
    buildSync({ ...options, entryPoints: [projectPath(source)], outfile })
    built.add(outfile)
  }
  return outfile
}
