/**
 * Walks through a plan without doing its arithmetic, to count what it will need. It follows which
 * buffers each register holds, and those scalars that do not depend on data, such as widths.
 */
import type { Block, Routine } from '../term/program.js'
import { scalarFunctions } from '../term/scalar-functions.js'
import { hasSpace, type Basis, type Space, type Term } from '../term/term.js'
import { hasReduction, outputsOf } from './loop.js'
import { planesOfTriangle } from './lower.js'
import type { Code, Instruction, Loop, Operand, Plan, Register } from './plan.js'
import { bytesPerNumber } from './storage/choose.js'
import { chainedEntries } from './storage/triangles.js'

export interface Work {
  loops: number
  reductions: number
  bytes: number
}

export interface Usage {
  readonly space: Space
  inUse: number
  peak: number
}

interface Token {
  readonly usage: Usage
  holders: number
}

export const noWork = (): Work => ({ loops: 0, reductions: 0, bytes: 0 })

/** The bytes of a matrix or a triangle, and none for any other operand. */
export const storedBytes = (operand: Operand): number => {
  if (operand.use !== 'triangle') return operand.use === 'matrix' ? operand.storage.bytes : 0
  const { strict, inverseDiagonal } = operand.triangle
  const size = bytesPerNumber(operand.precision) * planesOfTriangle(operand.triangle)
  const chained = chainedEntries(operand.triangle)
  const perRow = 4 + (inverseDiagonal ? size : 0) + (chained > 0 ? size : 4)
  return (strict.indices.length - chained) * (size + 4) + strict.rows * perRow
}

/** A loop whose end depends on data is walked this often. */
const UNKNOWN_PASSES = 2

/** Passes of all loops together. Upper bounds on widths can grow far faster than the widths do. */
const MOST_PASSES = 20_000

export class Rehearsal {
  readonly usages = new Map<string, Usage>()
  /** Work that is certain, and work that depends on data. */
  certain = noWork()
  possible = noWork()
  private held = new Map<Register, readonly Token[]>()
  private numbers = new Map<Register, number | undefined>()
  private doubts = 0
  private passes = 0
  private readonly planes: number

  constructor(
    private readonly plan: Plan,
    private readonly onSubsolve: (routine: Routine) => void,
  ) {
    this.planes = plan.field === 'complex' ? 2 : 1
    for (const register of plan.fixed) {
      const term = plan.registers[register]
      if (term.op === 'constant') this.numbers.set(register, term.value.re)
      if (term.op === 'data') this.hold(register, [this.fresh(register)])
    }
  }

  private fresh(register: Register): Token {
    const { space } = this.plan.registers[register] as Basis
    const key = `${space.length} ${space.precision}`
    const usage = this.usages.get(key) ?? { space, inUse: 0, peak: 0 }
    this.usages.set(key, usage)
    return { usage, holders: 0 }
  }

  private tokens(register: Register): readonly Token[] {
    return this.held.get(register) ?? []
  }

  private hold(register: Register, tokens: readonly Token[]): void {
    for (const token of tokens) {
      if (token.holders++ === 0) token.usage.peak = Math.max(token.usage.peak, ++token.usage.inUse)
    }
    for (const token of this.tokens(register)) if (--token.holders === 0) token.usage.inUse--
    this.held.set(register, tokens)
  }

  private cell(term: Term): Register {
    return this.plan.cells.get(term) ?? -1
  }

  fill(cell: Term): void {
    if (this.cell(cell) >= 0) this.hold(this.cell(cell), [this.fresh(this.cell(cell))])
  }

  clear(cells: readonly Term[]): void {
    for (const cell of cells) this.hold(this.cell(cell), [])
  }

  /** Work done inside `walk` counts as possible only. */
  perhaps(walk: () => void): void {
    this.doubts++
    walk()
    this.doubts--
  }

  block(block: Block): void {
    this.code(this.plan.blocks.get(block) ?? [])
  }

  private code(code: Code): void {
    for (const step of code) this.step(step)
  }

  private loop(loop: Loop): void {
    const read = new Set<Token>()
    const written: Token[] = []
    const outputs = outputsOf(loop)
    for (const operand of loop.operands) {
      if (operand.use !== 'read' || outputs.some(({ register }) => register === operand.register))
        continue
      for (const token of this.tokens(operand.register)) read.add(token)
    }
    for (const { register, reuses, transforms } of outputs) {
      const term = this.plan.registers[register]
      const columns = transforms ? this.tokens(transforms.basis).length : 1
      const width = (term.op === 'transform' ? term.maxColumns : undefined) ?? columns
      const spare = reuses.flatMap((r) => this.tokens(r).filter(({ holders }) => holders === 1))
      const tokens = Array.from({ length: width }, (_, k) => spare.at(k) ?? this.fresh(register))
      this.hold(register, tokens)
      written.push(...tokens)
    }
    const work = this.doubts > 0 ? this.possible : this.certain
    work.loops++
    work.reductions += Number(hasReduction(loop))
    for (const operand of loop.operands) work.bytes += storedBytes(operand)
    for (const { usage } of [...read, ...written]) {
      work.bytes += usage.space.length * this.planes * bytesPerNumber(usage.space.precision)
    }
  }

  private move(targets: readonly Register[], sources: readonly Register[]): void {
    const values = sources.map((source) => [this.tokens(source), this.numbers.get(source)] as const)
    // A spare register keeps every source alive while the targets let go of theirs.
    this.hold(
      -2,
      values.flatMap(([tokens]) => tokens),
    )
    values.forEach(([tokens, value], k) => {
      this.hold(targets[k], tokens)
      this.numbers.set(targets[k], value)
    })
    this.hold(-2, [])
  }

  private compute({ term, target, sources }: Instruction & { kind: 'compute' }): void {
    const [a, b, c] = sources.map((source) => this.numbers.get(source))
    const columns = this.tokens(sources[0])
    switch (term.op) {
      case 'arithmetic': {
        const isKnown = sources.every((source) => this.numbers.get(source) !== undefined)
        const value = scalarFunctions[term.name].real(a ?? 0, b ?? 0, c ?? 0)
        return void this.numbers.set(target, isKnown ? value : undefined)
      }
      case 'width':
        return void this.numbers.set(target, columns.length)
      case 'guard':
        return this.move([target], [sources[1]])
      case 'column':
        return this.hold(target, [columns.at(b ?? -1) ?? this.fresh(target)])
      case 'slice':
        return this.hold(target, columns.slice(b, c))
      case 'join': {
        // Slices at places that are not known may overlap, so each buffer counts once.
        const joined = sources.flatMap((source) => this.tokens(source))
        const all = term.args.some(({ op }) => op === 'slice') ? [...new Set(joined)] : joined
        return this.hold(target, all.slice(Math.max(0, all.length - (term as Basis).window)))
      }
      case 'subsolve': {
        const { b: input, x } = term.routine.cells
        this.hold(this.cell(input), columns)
        this.perhaps(() => this.onSubsolve(term.routine))
        this.hold(target, this.tokens(this.cell(x)))
        return this.clear([input, x])
      }
      default:
        if (hasSpace(term)) this.hold(target, [this.fresh(target)])
    }
  }

  /** Walks the code and then undoes it, but for the peaks. Returns the scalars that it left. */
  private tryOut(code: Code): Map<Register, number | undefined> {
    const [held, numbers] = [new Map(this.held), new Map(this.numbers)]
    this.code(code)
    for (const [register, tokens] of this.held)
      if (tokens !== held.get(register)) this.hold(register, [])
    for (const [register, tokens] of held)
      if (tokens !== this.held.get(register)) this.hold(register, tokens)
    const left = this.numbers
    this.numbers = numbers
    return left
  }

  private branch({ condition, ifTrue, ifFalse }: Instruction & { kind: 'branch' }): void {
    const known = this.numbers.get(condition)
    if (known !== undefined) return this.code(known !== 0 ? ifTrue : ifFalse)
    this.perhaps(() => {
      if (ifTrue.at(-1)?.kind === 'finish') {
        // The last step of a solve is no part of a steady iteration.
        const before = { ...this.possible }
        this.tryOut(ifTrue)
        this.possible = before
        return this.code(ifFalse)
      }
      const other = this.tryOut(ifFalse)
      this.code(ifTrue)
      for (const [register, value] of other) {
        if (this.numbers.get(register) !== value) this.numbers.set(register, undefined)
      }
    })
  }

  private step(step: Instruction): void {
    if (step.kind === 'loop') this.loop(step)
    else if (step.kind === 'compute') this.compute(step)
    else if (step.kind === 'move') this.move(step.targets, step.sources)
    else if (step.kind === 'release') step.registers.forEach((register) => this.hold(register, []))
    else if (step.kind === 'branch') this.branch(step)
    else if (step.kind === 'while') {
      for (let pass = 0; this.passes < MOST_PASSES; pass++, this.passes++) {
        this.code(step.test)
        const holds = this.numbers.get(step.condition)
        if (holds === 0 || (holds === undefined && pass >= UNKNOWN_PASSES)) break
        if (holds === undefined) this.perhaps(() => this.code(step.body))
        else this.code(step.body)
      }
    }
  }
}
