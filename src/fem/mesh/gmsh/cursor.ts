/** A place in a Gmsh file, whose headings are text and whose numbers are text or binary. */
import { quote, Refusal } from '../../../io/file-error.js'
import {
  POINT,
  scanDecimal,
  scanned,
  spelledNumber,
  whyNotANumber,
} from '../../../io/text/digits.js'

const [LF, CR, SPACE, DOLLAR] = [...'\n\r $'].map((character) => character.charCodeAt(0))
const LONGEST_LINE = 4096

/** A space, a tab, a line ending, or the Ctrl-Z with which DOS programs end a file. */
const isSpace = (byte: number): boolean =>
  byte === SPACE || (byte >= 9 && byte <= CR) || byte === 26

/** Gmsh writes UTF-8, but copies the bytes of names from scripts that may be in a code page. */
const decoded = (bytes: Uint8Array): string => {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    return new TextDecoder('windows-1252').decode(bytes)
  }
}

export interface Binary {
  readonly isLittleEndian: boolean
  /** The bytes in a count or a tag of version 4. */
  readonly sizeBytes: number
}

export class Cursor {
  /** The section being read, for messages. */
  section = ''
  binary: Binary | undefined
  private at = 0
  private readonly view: DataView
  private readonly end: number

  /** `bytes` has one line feed added at its end, so that scanning a word needs no bounds check. */
  constructor(private readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    this.end = bytes.length - 1
  }

  refuse(cause: string): never {
    if (this.binary) throw new Refusal(`${cause} (at byte ${this.at})`)
    const { bytes } = this
    let line = 1
    for (let k = 0; k < this.at; k++) {
      if (bytes[k] === LF || (bytes[k] === CR && bytes[k + 1] !== LF)) line++
    }
    throw new Refusal(cause, line)
  }

  private cutShort(): never {
    return this.refuse(`the file is cut short: it ends inside $${this.section}`)
  }

  /** Passes blanks and line endings, and says whether anything follows. */
  hasMore(): boolean {
    while (this.at < this.end && isSpace(this.bytes[this.at])) this.at++
    return this.at < this.end
  }

  /** The rest of this line, or else the next line that is not blank. It stops at the ending. */
  line(): string {
    if (!this.hasMore()) this.cutShort()
    const { bytes, at: start } = this
    while (bytes[this.at] !== LF && bytes[this.at] !== CR) this.at++
    return decoded(bytes.subarray(start, Math.min(this.at, start + LONGEST_LINE))).trim()
  }

  /** Passes the one line ending that comes before binary data. */
  startData(): void {
    if (!this.binary) return
    while (this.bytes[this.at] !== LF) this.at++
    if (this.at++ === this.end) this.cutShort()
  }

  /** In text, nothing more may follow on this line. */
  endRecord(what: string): void {
    if (this.binary) return
    const { bytes } = this
    while (isSpace(bytes[this.at]) && bytes[this.at] !== LF && bytes[this.at] !== CR) this.at++
    if (isSpace(bytes[this.at])) return
    this.refuse(`${what} has the wrong number of values, on this line or the one before`)
  }

  endSection(): void {
    const [wanted, found] = [`$End${this.section}`, this.line()]
    if (found === wanted) return
    this.refuse(`expected ${wanted} but found ${quote(found)}; is the count at its start wrong?`)
  }

  skipSection(): void {
    const marker = new TextEncoder().encode(`$End${this.section}`)
    for (let at = this.at; (at = this.bytes.indexOf(DOLLAR, at + 1)) >= 0;) {
      if (!marker.every((byte, k) => this.bytes[at + k] === byte)) continue
      if (!isSpace(this.bytes[at + marker.length])) continue
      this.at = at + marker.length
      return
    }
    this.cutShort()
  }

  /** A number in text, even in a binary file. */
  written(): number {
    if (!this.hasMore()) this.cutShort()
    const { bytes, at: start } = this
    const end = scanDecimal(bytes, start, POINT)
    if (end >= 0 && isSpace(bytes[end])) {
      this.at = end
      return scanned[0]
    }
    while (!isSpace(bytes[this.at])) this.at++
    const word = decoded(bytes.subarray(start, Math.min(this.at, start + LONGEST_LINE)))
    const value = spelledNumber(word)
    if (Number.isFinite(value)) return value
    if (!word.startsWith('$')) this.refuse(whyNotANumber(word))
    return this.refuse(`$${this.section} holds less than its counts promise`)
  }

  /** Where the next `count` bytes start. */
  private take(count: number): number {
    if (this.at + count > this.end) this.cutShort()
    return (this.at += count) - count
  }

  whole(value: number, least = -Infinity): number {
    if (Number.isSafeInteger(value) && value >= least) return value
    return this.refuse(`${value} cannot be a count or a tag in $${this.section}`)
  }

  real(): number {
    const { binary } = this
    return binary ? this.view.getFloat64(this.take(8), binary.isLittleEndian) : this.written()
  }

  /** An empty entity's bounds may be written as a number too large to read. */
  skipReal(): void {
    if (this.binary) this.take(8)
    else if (!this.hasMore()) this.cutShort()
    else while (!isSpace(this.bytes[this.at])) this.at++
  }

  integer(): number {
    const { binary } = this
    if (!binary) return this.whole(this.written())
    return this.view.getInt32(this.take(4), binary.isLittleEndian)
  }

  /** A count or a tag of version 4. */
  size(): number {
    const { binary, view } = this
    if (!binary) return this.whole(this.written(), 0)
    const { isLittleEndian, sizeBytes } = binary
    const first = view.getUint32(this.take(4), isLittleEndian)
    if (sizeBytes === 4) return first
    const second = view.getUint32(this.take(4), isLittleEndian)
    return this.whole(isLittleEndian ? first + second * 0x100000000 : first * 0x100000000 + second)
  }

  /** Refuses a count of records that the rest of the file has no room for. */
  promised(count: number, what: string): number {
    if (this.whole(count, 0) <= this.end - this.at) return count
    return this.refuse(`$${this.section} promises ${count} ${what}, more than the file can hold`)
  }
}
