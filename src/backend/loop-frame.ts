/** The two arrays through which one loop's kernel gets its operands. `kernel/frame.ts` has the layout. */
import type { Arena } from './arena.js'
import type { Work } from './threads/team.js'

/** Room for an operand whose size changes from run to run, such as the columns of a basis. */
export interface Region {
  readonly among: 'words' | 'numbers' | 'area'
  /** The word that tells the kernel where it starts. */
  readonly word: number
  readonly size: () => number
  start: number
  room: number
}

/** Enough for the usual restart length, so that most frames are laid out once. */
const LEAST_ROOM = 32

const NO_WORDS = new Int32Array(0)
const NO_NUMBERS = new Float64Array(0)

const hasOutgrown = (region: Region): boolean => region.size() > region.room

export class LoopFrame {
  words: Int32Array = NO_WORDS
  numbers: Float64Array = NO_NUMBERS
  private readonly regions: Region[] = []
  private readonly constants: (readonly [word: number, value: number])[] = []
  private wordCount = 0
  private numberCount = 0

  constructor(
    private readonly arena: Arena,
    private readonly slots: number,
    readonly chunks: number,
    readonly work: Work,
  ) {}

  region(among: Region['among'], word: number, size: () => number): Region {
    const region = { among, word, size, start: 0, room: 0 }
    this.regions.push(region)
    return region
  }

  constant(word: number, value: number): void {
    this.constants.push([word, value])
  }

  /** Makes the arrays ready for the operands as they now are, and gives the words. */
  fitted(): Int32Array {
    if (this.regions.some(hasOutgrown)) this.layOut()
    // A view of WebAssembly memory that has since grown is empty.
    else if (this.words.length === 0) this.renew()
    return this.words
  }

  private renew(): void {
    if (this.wordCount === 0) return this.layOut()
    this.words = this.arena.view('i32', this.work.words, this.wordCount)
    this.numbers = this.arena.view('f64', this.work.numbers, this.numberCount)
  }

  private layOut(): void {
    const { arena, work, regions } = this
    const header = 2 * this.slots
    const ends = { words: header + 1, numbers: header, area: header }
    for (const region of regions) {
      const size = region.size()
      if (size >= region.room) region.room = Math.max(LEAST_ROOM, 2 * size)
      region.start = ends[region.among]
      ends[region.among] += region.room
    }
    this.wordCount = ends.words
    this.numberCount = ends.numbers + this.chunks * ends.area
    work.words = arena.allocate('i32', this.wordCount)
    work.numbers = arena.allocate('f64', this.numberCount)
    work.area = ends.numbers
    work.stride = ends.area
    this.renew()
    for (const { word, start } of regions) this.words[word] = start
    for (const [word, value] of this.constants) this.words[word] = value
  }
}
