/** Where the project is, and what its package offers. */
import { readFileSync } from 'node:fs'
import { projectPath } from '../bench/process.js'

export { projectPath }

export interface EntryPoint {
  /** As a user imports it. */
  readonly name: string
  /** Its source file, from the project's root. */
  readonly source: string
}

const manifest: { name: string; exports: Record<string, string | { default: string }> } =
  JSON.parse(readFileSync(projectPath('package.json'), 'utf8'))

export const entryPoints: readonly EntryPoint[] = Object.entries(manifest.exports).flatMap(
  ([path, target]) =>
    typeof target === 'string'
      ? []
      : {
          name: manifest.name + path.slice(1),
          source: target.default.replace(/^\.\/dist\/(.*)\.js$/, '$1.ts'),
        },
)
