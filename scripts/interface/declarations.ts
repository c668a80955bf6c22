/** The package's declarations, as a user's compiler sees them. */
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { entryPoints, projectPath } from '../project.js'

export interface Declarations {
  readonly checker: ts.TypeChecker
  readonly modules: readonly { readonly name: string; readonly symbol: ts.Symbol }[]
  readonly isOurs: (node: ts.Node) => boolean
}

const compilerOptions = (): ts.CompilerOptions => {
  const { config } = ts.readConfigFile(projectPath('tsconfig.json'), ts.sys.readFile)
  return ts.parseJsonConfigFileContent(config, ts.sys, projectPath('')).options
}

/** They are emitted afresh, below node_modules so that their imports resolve. */
export const readDeclarations = (): Declarations => {
  mkdirSync(projectPath('node_modules/.cache'), { recursive: true })
  const outDir = mkdtempSync(projectPath('node_modules/.cache/interface-'))
  try {
    const options = { ...compilerOptions(), outDir, emitDeclarationOnly: true, noCheck: true }
    const sources = entryPoints.map(({ source }) => projectPath(source))
    ts.createProgram(sources, options).emit()
    const files = entryPoints.map(({ source }) => join(outDir, source.replace(/ts$/, 'd.ts')))
    const program = ts.createProgram(files, {
      ...options,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      module: ts.ModuleKind.ESNext,
    })
    const checker = program.getTypeChecker()
    const modules = entryPoints.map(({ name }, k) => {
      const file = program.getSourceFile(files[k])
      const symbol = file && checker.getSymbolAtLocation(file)
      if (!symbol) throw new Error(`${name} has no declarations`)
      return { name, symbol }
    })
    const isOurs = (node: ts.Node): boolean =>
      join(node.getSourceFile().fileName).startsWith(outDir)
    return { checker, modules, isOurs }
  } finally {
    rmSync(outDir, { recursive: true })
  }
}
