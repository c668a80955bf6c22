import { left, mapLeft, right, type Either } from 'fp-ts/lib/Either.js'

/** Why a file could not be read or written. */
export interface FileError {
  readonly file: string
  /** Counted from 1. Absent when no one line is at fault. */
  readonly line?: number
  /** Complete in itself: it names the file, the line and the cause. */
  readonly message: string
}

export const fileError = (file: string, cause: string, line?: number): FileError =>
  line === undefined
    ? { file, message: `${file}: ${cause}` }
    : { file, line, message: `${file}, line ${line}: ${cause}` }

export const aboutFile = <A>(file: string, result: Either<string, A>): Either<FileError, A> =>
  mapLeft((cause: string) => fileError(file, cause))(result)

/** Thrown inside a reader, whose loops cannot afford an Either for each entry. */
export class Refusal extends Error {
  constructor(
    cause: string,
    readonly line?: number,
  ) {
    super(cause)
  }
}

/** The boundary of a reader, where a refusal becomes a value. */
export const catchRefusal = <A>(file: string, read: () => A): Either<FileError, A> => {
  try {
    return right(read())
  } catch (error) {
    if (error instanceof Refusal) return left(fileError(file, error.message, error.line))
    if (error instanceof RangeError && /allocation failed/i.test(error.message)) {
      return left(fileError(file, 'there is not enough memory to hold its contents'))
    }
    throw error
  }
}

const LONGEST_QUOTE = 40

/** Text from a file, made short and safe to print on a terminal. */
export const quote = (text: string): string => {
  const shown = text.slice(0, LONGEST_QUOTE).replace(/[\p{C}\ufffd]/gu, '?')
  return `"${shown}${text.length > LONGEST_QUOTE ? '...' : ''}"`
}
