/** A solver as a person has composed it, and its forms as a title, as JSON and as TypeScript. */
import { METHODS, partTitled, PRECONDITIONERS, type Part } from './catalogue.js'
import type { Kind, Source } from './problem.js'

/** A part, with the value of its setting if one was given. */
export interface Choice {
  readonly part: Part
  readonly value?: number | undefined
}

export interface Design {
  readonly method: Choice
  readonly preconditioner?: Choice | undefined
  readonly restart?: number | undefined
  readonly side?: string | undefined
  readonly precision?: string | undefined
}

export interface Limits {
  readonly rtol: number
  readonly maxIterations: number
}

const SUGGESTIONS: Record<Kind, readonly string[]> = {
  definite: ['CG', 'CG + SSOR', 'CG + MIC(0)', 'CG + AMG'],
  hermitian: ['MINRES', 'GMRES', 'GMRES + ILUT', 'Automatic'],
  general: ['GMRES', 'BiCGSTAB', 'GMRES + ILU(0)', 'Automatic'],
  rectangular: ['LSQR', 'LSMR', 'Automatic'],
}

export const suggestedFor = (kind: Kind): Design[] =>
  SUGGESTIONS[kind].map((title) => {
    const [method, preconditioner] = title.split(' + ')
    const part = partTitled(PRECONDITIONERS, preconditioner)
    return {
      method: { part: partTitled(METHODS, method) as Part },
      preconditioner: part && { part },
    }
  })

const choiceTitle = ({ part, value }: Choice): string => {
  if (value === undefined) return part.title
  const letter = /\([a-z]\)$/
  return letter.test(part.title)
    ? part.title.replace(letter, `(${value})`)
    : `${part.title}, ${part.setting?.title.toLowerCase()} ${value}`
}

export const titleOf = ({ method, preconditioner, restart, side, precision }: Design): string => {
  const parts = preconditioner ? [method, preconditioner] : [method]
  const remarks = [restart !== undefined && `restart ${restart}`, side, precision]
  return [parts.map(choiceTitle).join(' + '), ...remarks.filter(Boolean)].join(', ')
}

const settingsOf = ({ part, value }: Choice): [string, number | string][] => {
  const given = part.setting && value !== undefined ? { [part.setting.key]: value } : {}
  return Object.entries({ ...part.fixed, ...given })
}

const choiceJson = (choice: Choice): unknown => {
  const [{ name }, settings] = [choice.part, settingsOf(choice)]
  return settings.length > 0 ? { name, ...Object.fromEntries(settings) } : name
}

export const jsonOf = (design: Design, limits: Limits): string => {
  const { method, restart, preconditioner, side, precision } = design
  const precond = preconditioner && choiceJson(preconditioner)
  const json = { version: 1, method: choiceJson(method), restart, precond, side, precision }
  return JSON.stringify({ ...json, ...limits }, undefined, 2)
}

const literal = (value: number | string): string =>
  typeof value === 'string' ? `'${value}'` : String(value)

const choiceCode = (choice: Choice): string => {
  const settings = settingsOf(choice).map(([key, value]) => `${key}: ${literal(value)}`)
  const { code } = choice.part
  return settings.length > 0 ? code.replace('()', `({ ${settings.join(', ')} })`) : code
}

const stagesOf = (design: Design, { rtol, maxIterations }: Limits): string[] => {
  const { method, restart, preconditioner, side, precision } = design
  const placed = side ? `, ${literal(side)}` : ''
  return [
    choiceCode(method),
    restart !== undefined && `restart(${restart})`,
    preconditioner && `precondition(${choiceCode(preconditioner)}${placed})`,
    precision && `precision(${literal(precision)})`,
    `until(relativeResidual(${rtol}), maxIterations(${maxIterations}))`,
  ].filter((stage) => typeof stage === 'string' && stage !== '') as string[]
}

const ONES = 'new Float64Array(A.shape[0]).fill(1)'

const systemCode = (source: Source, hasOwnSide: boolean): string[] => {
  if (source.kind === 'model') {
    const remark = hasOwnSide ? " // the page uses this problem's own b" : ''
    return [`const A = gallery('${source.name}:${source.size}')`, `const b = ${ONES}${remark}`]
  }
  const options = JSON.stringify(source.options)
  const args = [JSON.stringify(source.file.name), ...(options === '{}' ? [] : [options])]
  return [
    `const { A, b: own } = orThrow(loadSystem(${args.join(', ')}))`,
    `const b = own ?? ${ONES}`,
  ]
}

/** A whole program. */
export const typescriptOf = (
  design: Design,
  limits: Limits,
  source: Source,
  hasOwnSide: boolean,
): string => {
  const stages = stagesOf(design, limits)
  const used = stages.flatMap((stage) => stage.match(/^\w+|\w+(?=\()/g) ?? [])
  const isModel = source.kind === 'model'
  const names = new Set([...used, ...(isModel ? ['gallery'] : []), 'orThrow', 'pipe', 'solve'])
  const lines = `${[...names].sort().join(', ')},`.match(/\S.{0,54}(?= |$)/g) ?? []
  return [
    'import {',
    ...lines.map((line) => `  ${line}`),
    "} from 'krylov-ts'",
    ...(isModel ? [] : ["import { loadSystem } from 'krylov-ts/node'"]),
    '',
    ...systemCode(source, hasOwnSide),
    '',
    'const solver = pipe(',
    ...stages.map((stage) => `  ${stage},`),
    ')',
    'const { x, message } = orThrow(solve(A, b, solver))',
    'console.log(message)',
  ].join('\n')
}
