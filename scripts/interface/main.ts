/** Compares the public interface with its committed report, or with `--write` rewrites that. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { projectPath } from '../project.js'
import { readDeclarations } from './declarations.js'
import { reportOf } from './report.js'

const FILE = 'docs/interface.txt'

const fail = (heading: string, lines: readonly string[]): void => {
  console.error([heading, ...lines.map((line) => `  ${line}`)].join('\n'))
  process.exitCode = 1
}

const onlyIn = (text: string, other: string, mark: string): string[] => {
  const known = new Set(other.split('\n'))
  return text.split('\n').flatMap((line) => (known.has(line) ? [] : `${mark} ${line}`))
}

const { text, undocumented } = reportOf(readDeclarations())
const path = projectPath(FILE)
if (process.argv.includes('--write')) writeFileSync(path, text)
const saved = existsSync(path) ? readFileSync(path, 'utf8') : ''

if (saved !== text) {
  fail(`The public interface differs from ${FILE}. If that is meant, run \`npm run interface\`.`, [
    ...onlyIn(saved, text, '-'),
    ...onlyIn(text, saved, '+'),
  ])
}
if (undocumented.length > 0) fail('These exports have no doc comment:', undocumented)
