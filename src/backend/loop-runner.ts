/** Runs one loop: finds buffers for its outputs, fills the frame, calls the kernel, sums the chunks. */
import * as C from '../dense/complex.js'
import type { Complex } from '../dense/complex.js'
import { CHUNK, GROUP, paddedLength } from '../plan/geometry.js'
import { byKernel, outputsOf, registerAt, type Output } from '../plan/loop.js'
import type { Loop, Operand, OperandShape, Register, Slot } from '../plan/plan.js'
import type { Coefficients, Columns } from '../term/small.js'
import type { Arena, Handle } from './arena.js'
import { requireColumns } from './entries.js'
import type { Buffer, Pool, Registers } from './registers.js'
import { workFor } from './tasks.js'
import type { Work } from './threads/team.js'

/** The arrays through which every kernel of a machine gets its operands. `kernel/frame.ts` has the layout. */
export class FrameMemory {
  wordsHandle: Handle = 0
  numbersHandle: Handle = 0
  words: Int32Array = new Int32Array(0)
  numbers: Float64Array = new Float64Array(0)
  private wordCount = 0
  private numberCount = 0

  constructor(private readonly arena: Arena) {}

  ensure(words: number, numbers: number): void {
    // A view of WebAssembly memory that has since grown is empty, so this renews that too.
    if (words <= this.words.length && numbers <= this.numbers.length) return
    if (words > this.wordCount) {
      this.wordCount = 2 * words + 128
      this.wordsHandle = this.arena.allocate('i32', this.wordCount)
    }
    if (numbers > this.numberCount) {
      this.numberCount = 2 * numbers + 128
      this.numbersHandle = this.arena.allocate('f64', this.numberCount)
    }
    this.words = this.arena.view('i32', this.wordsHandle, this.wordCount)
    this.numbers = this.arena.view('f64', this.numbersHandle, this.numberCount)
  }
}

interface Binding {
  readonly slot: Slot
  readonly role: OperandShape['role']
  readonly register: Register
  /** A matrix's descriptor, a sum's planes, or where the sums of a projection start in an area. */
  word: number
  /** The bases behind a projection, or the basis that coefficients multiply. */
  readonly left: Register
  readonly right: Register
}

const layoutOf = byKernel((loop) => {
  const { operands: shapes, stages } = loop.kernel
  const chunkStages = stages.filter((stage) => stage.kind !== 'rows')
  const sums = stages.flatMap((stage) => (stage.kind === 'rows' ? stage.sums : []))
  const bindings = shapes.map(({ role }, slot): Binding => {
    const stage = chunkStages.find(({ target, right }) => target === slot || right === slot)
    const word = sums.filter((sum) => sum.slot === slot).length
    const [left, right] = [registerAt(loop, stage?.left), registerAt(loop, stage?.right)]
    return { slot, role, register: registerAt(loop, slot), word, left, right }
  })
  const pairsOf = (role: OperandShape['role']): Int32Array =>
    Int32Array.from(
      bindings.flatMap((each) => (each.role === role ? [2 * each.slot, each.register] : [])),
    )
  return {
    slots: bindings.length,
    vectors: pairsOf('vector'),
    scalars: pairsOf('scalar'),
    others: bindings.filter(({ role }) => !['vector', 'scalar', 'sum'].includes(role)),
    reductions: bindings.filter(({ role }) => role === 'sum' || role === 'sums'),
  }
})

const longest = (columns: Columns): number =>
  columns.reduce((length, column) => Math.max(length, column.length), 0)

// The code that runs at each iteration keeps to small functions and counted loops. V8 optimises it
// in the middle of the first solve, and takes several times as long over iterators.

const writeHandles = (
  words: Int32Array,
  first: number,
  buffers: readonly Buffer[],
  planes: number,
): number => {
  for (let k = 0; k < buffers.length; k++) {
    words[first + k * planes] = buffers[k].planes[0]
    if (planes === 2) words[first + 2 * k + 1] = buffers[k].planes[1]
  }
  return first + buffers.length * planes
}

const writeCoefficients = (
  numbers: Float64Array,
  first: number,
  column: Coefficients,
  count: number,
  planes: number,
): number => {
  for (let k = 0; k < count; k++) {
    const value = k < column.length ? column[k] : C.zero
    numbers[first + k * planes] = value.re
    if (planes === 2) numbers[first + 2 * k + 1] = value.im
  }
  return first + count * planes
}

export class LoopRunner {
  private readonly work: Work
  private readonly runKernel: () => void
  private readonly slots: number
  /** Places in the frame and their registers, in turn. These are all that most loops have. */
  private readonly vectors: Int32Array
  private readonly scalars: Int32Array
  private readonly others: Binding[]
  private readonly reductions: Binding[]
  private readonly outputs: (Output & { readonly pool: Pool })[]
  private readonly chunks: number

  constructor(
    loop: Loop,
    private readonly registers: Registers,
    private readonly frame: FrameMemory,
    descriptorOf: (operand: Operand) => Handle,
  ) {
    const { slots, vectors, scalars, others, reductions } = layoutOf(loop)
    this.slots = slots
    this.vectors = vectors
    this.scalars = scalars
    this.others = others.map(({ slot, role, register, word, left, right }) => {
      const first = register < 0 ? descriptorOf(loop.operands[slot]) : word
      return { slot, role, register, word: first, left, right }
    })
    this.reductions = reductions.map(
      (binding) => this.others.find(({ slot }) => slot === binding.slot) ?? binding,
    )
    this.outputs = outputsOf(loop).map(({ register, reuses, transforms }) => {
      return { register, reuses, transforms, pool: registers.poolOf(register) }
    })
    this.work = workFor(loop, registers.arena.threads)
    this.runKernel = registers.arena.compile(loop.kernel, this.work)
    this.chunks = Math.ceil(paddedLength(loop.rows) / CHUNK)
  }

  get reduces(): boolean {
    return this.reductions.length > 0
  }

  /** Gives each output a buffer, and returns the scratch space that a chunk needs. */
  private placeOutputs(): number {
    const { registers } = this
    const { held, smalls } = registers
    let scratch = 0
    for (let output = 0; output < this.outputs.length; output++) {
      const { register, pool, reuses, transforms } = this.outputs[output]
      if (!transforms) {
        let buffer: Buffer | undefined
        for (let k = 0; k < reuses.length && !buffer; k++) {
          if (held[reuses[k]][0].holders === 1) buffer = held[reuses[k]][0]
        }
        registers.hold(register, (buffer ?? pool.take()).alone)
        continue
      }
      const spare = reuses.flatMap((source) => held[source].filter(({ holders }) => holders === 1))
      const buffers = (smalls[transforms.columns] as Columns).map(
        (_, k) => spare.at(k) ?? pool.take(),
      )
      registers.hold(register, buffers)
      scratch = Math.max(scratch, buffers.length * GROUP * registers.planes)
    }
    return scratch
  }

  run(): void {
    const { frame, work, chunks, slots } = this
    const { held, smalls, planes } = this.registers
    const scratch = this.placeOutputs()
    const header = 2 * slots
    let words = header + 1
    let firstArea = header
    let areaSize = header
    for (let k = 0; k < this.others.length; k++) {
      const binding = this.others[k]
      const { role, register } = binding
      if (role === 'basis') words += held[register].length * planes
      else if (role === 'coefficients')
        firstArea += (smalls[register] as Coefficients).length * planes
      else if (role === 'columns') {
        const columns = smalls[register] as Columns
        firstArea += columns.length * longest(columns) * planes
      } else if (role === 'sums') {
        binding.word = areaSize
        areaSize += held[binding.left].length * held[binding.right].length * planes
      }
    }
    const stride = areaSize + scratch
    frame.ensure(words, firstArea + chunks * stride)
    frame.words[header] = areaSize
    this.bind(header)

    work.words = frame.wordsHandle
    work.numbers = frame.numbersHandle
    work.area = firstArea
    work.stride = stride
    this.runKernel()
    for (let k = 0; k < this.reductions.length; k++)
      this.collect(this.reductions[k], firstArea, stride)
  }

  private bind(header: number): void {
    const { words, numbers } = this.frame
    const { held, smalls, planes, numbers: values } = this.registers
    let nextWord = header + 1
    let nextNumber = header
    const { vectors, scalars } = this
    for (let k = 0; k < vectors.length; k += 2) {
      const handles = held[vectors[k + 1]][0].planes
      words[vectors[k]] = handles[0]
      if (planes === 2) words[vectors[k] + 1] = handles[1]
    }
    for (let k = 0; k < scalars.length; k += 2) {
      numbers[scalars[k]] = values[2 * scalars[k + 1]]
      numbers[scalars[k] + 1] = values[2 * scalars[k + 1] + 1]
    }
    for (let k = 0; k < this.others.length; k++) {
      const { slot, role, register, word, left } = this.others[k]
      if (role === 'basis') {
        words[2 * slot] = held[register].length
        words[2 * slot + 1] = nextWord
        nextWord = writeHandles(words, nextWord, held[register], planes)
      } else if (role === 'coefficients' || role === 'columns') {
        const columns = (role === 'columns' ? smalls[register] : [smalls[register]]) as Columns
        const count = longest(columns)
        requireColumns(count, held[left].length)
        words[2 * slot] = count
        words[2 * slot + 1] = nextNumber
        for (let j = 0; j < columns.length; j++) {
          nextNumber = writeCoefficients(numbers, nextNumber, columns[j], count, planes)
        }
      } else words[2 * slot + (role === 'sums' ? 1 : 0)] = word
    }
  }

  /** Chunks are summed in one fixed order, whatever the order in which they ran. */
  private total(first: number, stride: number): number {
    const { numbers } = this.frame
    let sum = 0
    for (let chunk = 0; chunk < this.chunks; chunk++) sum += numbers[first + chunk * stride]
    return sum
  }

  private collect(binding: Binding, firstArea: number, stride: number): void {
    const { held, smalls, numbers, planes, plan } = this.registers
    const { slot, register, word, left, right } = binding
    if (binding.role === 'sum') {
      numbers[2 * register] = this.total(firstArea + 2 * slot, stride)
      numbers[2 * register + 1] = word === 2 ? this.total(firstArea + 2 * slot + 1, stride) : 0
      return
    }
    const columns: Complex[][] = []
    for (let j = 0, at = firstArea + word; j < held[right].length; j++) {
      const column: Complex[] = []
      for (let i = 0; i < held[left].length; i++, at += planes) {
        column.push(
          C.complex(this.total(at, stride), planes === 2 ? this.total(at + 1, stride) : 0),
        )
      }
      columns.push(column)
    }
    smalls[register] = plan.registers[right].sort === 'vector' ? columns[0] : columns
  }
}
