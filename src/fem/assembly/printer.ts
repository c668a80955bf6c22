/** Expressions to statements. Equal values are computed once, and once a cell where they can be. */
import { folding, type HostFunction, type Node, type Scalar } from '../form/node.js'
import { COMPLAINT, type Program, type Statement } from './program.js'

interface Printed {
  readonly code: string
  readonly perPoint: boolean
}

const INFIX = { add: '+', sub: '-', mul: '*', div: '/' }

export class Printer {
  readonly perCell: Statement[] = []
  readonly perPoint: Statement[] = []
  private readonly values = new Map<string, Printed>()
  private readonly calls = new Map<HostFunction, Map<string, Printed>>()
  private readonly print = folding<Printed>(
    (value) => ({ code: this.constant(value), perPoint: false }),
    (node, recur) => this.operation(node, node.args.map(recur)),
  )

  /** `points` is how many the pass visits, if that is the same in every cell. */
  constructor(
    private readonly program: Program,
    private readonly points?: number,
  ) {}

  /** Code for a value, after the statements that compute it. */
  code(scalar: Scalar): string {
    return this.print(scalar).code
  }

  /** Adds a statement for each point. */
  emit(text: string): void {
    this.perPoint.push({ text })
  }

  /** Adds a value to a place in memory at each point, or at once if it is the same at all. */
  accumulate(address: number, scalar: Scalar): void {
    if (scalar === 0) return
    const { code, perPoint } = this.print(scalar)
    if (perPoint || this.points === undefined) this.emit(`m[${address}]+=${code}`)
    else this.perCell.push({ text: `m[${address}]+=${this.points}*${code}` })
  }

  private constant(value: number): string {
    const isPlain = Number.isInteger(2 * value) && Math.abs(value) <= 2
    return isPlain ? `(${value})` : `m[${this.program.table([value])}]`
  }

  private operation(node: Node, args: readonly Printed[]): Printed {
    const perPoint = args.some((arg) => arg.perPoint)
    const [a, b, c] = args.map(({ code }) => code)
    switch (node.op) {
      case 'add':
      case 'mul':
        return this.define([a, b].sort().join(INFIX[node.op]), perPoint)
      case 'sub':
      case 'div':
        return this.define(a + INFIX[node.op] + b, perPoint)
      case 'neg':
        return this.define(`-${a}`, perPoint)
      case 'less':
        return this.define(`${a}<${b}?1:0`, perPoint)
      case 'select':
        return this.define(`${a}!==0?${b}:${c}`, perPoint)
      case 'function':
        return this.define(`${node.name}(${a})`, perPoint)
      case 'power':
        return this.define(`pow(${a},${b})`, perPoint)
      case 'positive': {
        const { complaints } = this.program
        if (!complaints.includes(node.complaint)) complaints.push(node.complaint)
        const number = complaints.indexOf(node.complaint) + 1
        return this.define(`(${a}<=0&&(m[${COMPLAINT}]||=${number}),${a})`, perPoint)
      }
      case 'call':
        return this.call(node, args, perPoint)
      case 'output':
        return this.define(`${a}[${node.index}]`, perPoint)
      case 'load':
        return { code: `m[${node.address}${node.perPoint ? '+q' : ''}]`, perPoint: node.perPoint }
      default:
        return args[0]
    }
  }

  private define(text: string, perPoint: boolean): Printed {
    let printed = this.values.get(text)
    if (!printed) {
      const defines = this.values.size
      this.section(perPoint).push({ text, defines })
      this.values.set(text, (printed = { code: `$${defines}`, perPoint }))
    }
    return printed
  }

  private section(perPoint: boolean): Statement[] {
    return perPoint ? this.perPoint : this.perCell
  }

  /** Calls a plain function; the code names the array of its results. */
  private call(node: Node & { op: 'call' }, args: readonly Printed[], perPoint: boolean): Printed {
    const made = this.calls.get(node.compute) ?? new Map<string, Printed>()
    this.calls.set(node.compute, made)
    const key = [node.count, ...args.map(({ code }) => code)].join()
    if (!made.has(key)) {
      const [input, output] = [args.length, node.count].map((length) =>
        this.program.declare(`Float64Array(${Number(length)})`),
      )
      const lines = args.map(({ code }, k) => `${input}[${k}]=${code}`)
      lines.push(`${this.program.host(node.compute)}(${input},${output})`)
      this.section(perPoint).push({ text: lines.join(';') })
      made.set(key, { code: output, perPoint })
    }
    return made.get(key) as Printed
  }
}
