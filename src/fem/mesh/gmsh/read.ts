import { Gunzip, Gzip, Inflate } from 'fflate'
import type { Either } from 'fp-ts/lib/Either.js'
import type { Chunks } from '../../../io/chunks.js'
import { Refusal, type FileError } from '../../../io/file-error.js'
import type { FileBytes } from '../../../io/public.js'
import type { Mesh } from '../mesh.js'
import { decodeGmsh } from './decode.js'

function* chunksOf(given: unknown, isWhole = true): Chunks {
  if (typeof given === 'string') yield new TextEncoder().encode(given)
  else if (given instanceof ArrayBuffer) yield new Uint8Array(given)
  else if (ArrayBuffer.isView(given)) {
    yield new Uint8Array(given.buffer, given.byteOffset, given.byteLength)
  } else if (isWhole && Symbol.iterator in Object(given)) {
    for (const chunk of given as Iterable<unknown>) yield* chunksOf(chunk, false)
  } else throw new Refusal('expected the contents of a file, as bytes or as text')
}

/**
 * Reads the contents of a Gmsh file: version 2.2 or 4.1, text or binary, gzipped or not. Physical
 * groups become boundaries and regions. `name` is what messages call the file.
 */
export const readMesh = (
  contents: FileBytes | string,
  options?: { readonly name?: string | undefined },
): Either<FileError, Mesh> =>
  decodeGmsh(options?.name ?? 'input', chunksOf(contents), () => ({ Gunzip, Gzip, Inflate }))
