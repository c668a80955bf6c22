import { readFileSync } from 'node:fs'

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'))

export default {
  entryPoints: Object.values(exports).flatMap(
    (target) => target.default?.replace(/dist\/(.*)\.js$/, '$1.ts') ?? [],
  ),
  tsconfig: 'tsconfig.build.json',
  out: 'reference',
  readme: 'none',
  disableSources: true,
  skipErrorChecking: true,
  validation: { notExported: false },
}
