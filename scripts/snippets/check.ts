/** Type-checks the manual's snippets. The tests run them. */
import ts from 'typescript'
import { projectPath } from '../project.js'
import { snippetPrograms } from './programs.js'

const { config } = ts.readConfigFile(projectPath('tsconfig.json'), ts.sys.readFile)
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, projectPath(''))
const files = new Map(snippetPrograms().map(({ name, code }) => [projectPath(name), code]))

const host = ts.createCompilerHost(options)
host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path)
const program = ts.createProgram([...files.keys()], { ...options, noEmit: true }, host)
const problems = [...files.keys()].flatMap((path) => {
  const source = program.getSourceFile(path)
  return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]
})

if (problems.length > 0) console.error(ts.formatDiagnosticsWithColorAndContext(problems, host))
process.exitCode = problems.length > 0 ? 1 : 0
