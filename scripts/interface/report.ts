/** The public interface as text: each export's declaration, and the types that those mention. */
import ts from 'typescript'
import type { Declarations } from './declarations.js'

export interface Report {
  readonly text: string
  /** The exports that have no doc comment. */
  readonly undocumented: readonly string[]
}

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed })

/** Where something is declared is no part of the interface, so paths are left out. */
const printed = (node: ts.Declaration): string => {
  const text = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
  return (ts.isVariableDeclaration(node) ? `const ${text};` : text)
    .replace(/^(export )?(declare )?/, '')
    .replace(/import\(["']\.[^"']*["']\)\./g, '')
}

const isTopLevel = (node: ts.Node): boolean =>
  ts.isVariableDeclaration(node) || (node.parent !== undefined && ts.isSourceFile(node.parent))

const heading = (title: string): string => `\n// ===== ${title} =====\n`

const byName = (a: ts.Symbol, b: ts.Symbol): number => (a.name < b.name ? -1 : 1)

export const reportOf = ({ checker, modules, isOurs }: Declarations): Report => {
  const [exported, mentioned] = [new Set<ts.Symbol>(), new Set<ts.Symbol>()]
  const undocumented: string[] = []

  const resolved = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
  const declarationsOf = (symbol: ts.Symbol): ts.Declaration[] =>
    (symbol.declarations ?? []).filter((node) => isOurs(node) && isTopLevel(node))

  const noteMentions = (node: ts.Node): void => {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined
    if (symbol && !mentioned.has(resolved(symbol))) {
      mentioned.add(resolved(symbol))
      declarationsOf(resolved(symbol)).forEach(noteMentions)
    }
    node.forEachChild(noteMentions)
  }

  const entriesOf = (module: string, name: ts.Symbol): string[] => {
    const symbol = resolved(name)
    if (symbol.declarations?.some(ts.isSourceFile)) {
      const members = exportsOf(`${module}: ${name.name}`, symbol).join('\n')
      return [`namespace ${name.name} {`, members.replace(/^/gm, '    '), '}']
    }
    const declarations = declarationsOf(symbol)
    if (declarations.length === 0) return [`// ${name.name} is a dependency's`]
    if (symbol.getDocumentationComment(checker).length === 0)
      undocumented.push(`${module}: ${name.name}`)
    exported.add(symbol)
    declarations.forEach(noteMentions)
    const alias = name.name === symbol.name ? [] : [`// exported as ${name.name}:`]
    return [...alias, ...declarations.map(printed)]
  }

  const exportsOf = (module: string, symbol: ts.Symbol): string[] =>
    checker
      .getExportsOfModule(symbol)
      .toSorted(byName)
      .flatMap((name) => entriesOf(module, name))

  const sections = modules.flatMap(({ name, symbol }) => [
    heading(name),
    ...exportsOf(name, symbol),
  ])
  const others = [...mentioned].filter((symbol) => !exported.has(symbol))
  const lines = [
    '// The public interface. `npm run interface` writes this file, and CI compares it.',
    ...sections,
    heading('Mentioned above, but not exported'),
    ...others.flatMap(declarationsOf).map(printed).sort(),
  ]
  return { text: `${lines.join('\n')}\n`, undocumented }
}
