import { Converter } from 'typedoc'
import { tsImport } from 'tsx/esm/api'

const { entryPoints } = await tsImport('./scripts/project.ts', import.meta.url)

/** A module is named as users import it, and not after its file. */
const nameModules = ({ converter }) =>
  converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.children) {
      const files = [`${module.name}.ts`, `${module.name}/index.ts`]
      module.name = entryPoints.find(({ source }) => files.includes(source)).name
    }
  })

export default {
  entryPoints: entryPoints.map(({ source }) => source),
  tsconfig: 'tsconfig.build.json',
  plugin: [nameModules],
  out: 'reference',
  readme: 'none',
  disableSources: true,
  skipErrorChecking: true,
  validation: { notExported: false },
}
