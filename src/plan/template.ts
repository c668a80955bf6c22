/**
 * A plan with its terms taken out, which serves every graph of the same shape. It names a term by
 * its place among the graph's distinct ones, and so keeps no matrix or function alive.
 */
import type { Block } from '../term/program.js'
import type { Term, TermOf, Vector } from '../term/term.js'
import { rowsOf } from './fuse.js'
import { shapeOfTriangle } from './loop.js'
import type { Code, Instruction, Kernel, Loop, Operand, Plan, Register } from './plan.js'
import type { Sharing } from './share.js'
import { shapeOfStorage, type Storage } from './storage/choose.js'

/** Blocks, with their distinct terms and the storage of their matrices. */
export interface Graph {
  readonly blocks: readonly Block[]
  readonly sharing: Sharing
  readonly storageOf: (product: TermOf<'product'>) => Storage
}

type Place = number

type Blank =
  | {
      readonly kind: 'loop'
      readonly kernel: Kernel
      readonly terms: readonly Place[]
      /** A matrix or a triangle is named by a term that applies it. */
      readonly operands: readonly (Operand | Place)[]
    }
  | { readonly kind: 'compute'; readonly target: Register; readonly sources: readonly Register[] }
  | {
      readonly kind: 'branch' | 'while'
      readonly condition: Register
      readonly parts: readonly (readonly Blank[])[]
    }
  | Exclude<Instruction, { kind: 'loop' | 'compute' | 'branch' | 'while' }>

export interface Template extends Pick<Plan, 'field' | 'fixed'> {
  readonly registers: readonly Place[]
  readonly cells: readonly Register[]
  readonly blocks: readonly (readonly Blank[])[]
}

/** All that the passes after sharing read of a graph. */
export const shapeOf = ({ blocks, sharing, storageOf }: Graph): string => {
  const parts = [...sharing.keys]
  for (const term of sharing.terms) {
    if (term.op === 'product') parts.push(Object.values(shapeOfStorage(storageOf(term))).join())
    else if (term.op === 'data') parts.push(term.values.im ? 'complex' : 'real')
    else if (term.op === 'sweep') {
      const { strict, inverseDiagonal } = term.triangle
      const isReal = !strict.im && !inverseDiagonal?.im
      parts.push(`${Object.values(shapeOfTriangle(term)).join()} ${isReal}`)
    }
  }
  for (const { targets, values, clears, keeps, candidate } of blocks) {
    for (const terms of [targets, values, clears, keeps, candidate ? [candidate] : []]) {
      parts.push(terms.map(sharing.placeOf).join())
    }
  }
  return parts.join(';')
}

export const templateOf = (plan: Plan, { sharing: { placeOf }, storageOf }: Graph): Template => {
  const applies = (term: Term, operand: Operand): boolean =>
    operand.use === 'matrix'
      ? term.op === 'product' && storageOf(term) === operand.storage
      : term.op === 'sweep'
  const blankLoop = ({ kernel, terms, operands }: Loop): Blank => ({
    kind: 'loop',
    kernel,
    terms: terms.map(placeOf),
    operands: operands.map((operand) =>
      'register' in operand
        ? operand
        : placeOf(terms.find((term) => applies(term, operand)) as Term),
    ),
  })
  const blank = (step: Instruction): Blank => {
    if (step.kind === 'loop') return blankLoop(step)
    if (step.kind === 'compute')
      return { kind: 'compute', target: step.target, sources: step.sources }
    if (step.kind !== 'branch' && step.kind !== 'while') return step
    const parts = step.kind === 'branch' ? [step.ifTrue, step.ifFalse] : [step.test, step.body]
    return { kind: step.kind, condition: step.condition, parts: parts.map((c) => c.map(blank)) }
  }
  return {
    field: plan.field,
    fixed: plan.fixed,
    registers: plan.registers.map(placeOf),
    cells: [...plan.cells.values()],
    blocks: [...plan.blocks.values()].map((code) => code.map(blank)),
  }
}

export const filledIn = (template: Template, { blocks, sharing, storageOf }: Graph): Plan => {
  const termAt = (place: Place): Term => sharing.terms[place]
  const registers = template.registers.map(termAt)
  const operandOf = (operand: Operand | Place): Operand => {
    if (typeof operand !== 'number') return operand
    const term = termAt(operand) as TermOf<'product' | 'sweep'>
    return term.op === 'product'
      ? { use: 'matrix', storage: storageOf(term) }
      : { use: 'triangle', triangle: term.triangle, precision: (term as Vector).space.precision }
  }
  const filled = (blank: Blank): Instruction => {
    switch (blank.kind) {
      case 'loop': {
        const terms = blank.terms.map(termAt)
        const operands = blank.operands.map(operandOf)
        return { kind: 'loop', rows: rowsOf(terms[0]), kernel: blank.kernel, operands, terms }
      }
      case 'compute': {
        const { target, sources } = blank
        return { kind: 'compute', term: registers[target], target, sources }
      }
      case 'branch':
      case 'while': {
        const { condition, parts } = blank
        const [first, second] = parts.map(codeOf)
        return blank.kind === 'branch'
          ? { kind: 'branch', condition, ifTrue: first, ifFalse: second }
          : { kind: 'while', condition, test: first, body: second }
      }
      default:
        return blank
    }
  }
  const codeOf = (blanks: readonly Blank[]): Code => blanks.map(filled)
  return {
    field: template.field,
    registers,
    cells: new Map(template.cells.map((register) => [registers[register], register])),
    fixed: template.fixed,
    blocks: new Map(blocks.map((block, k) => [block, codeOf(template.blocks[k])])),
    shape: template,
  }
}
