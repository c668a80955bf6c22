/** From the bytes of a Gmsh file, gzipped or not, to a mesh. */
import type { Either } from 'fp-ts/lib/Either.js'
import { concatenate, decodeByHead, latin1, type Chunks } from '../../../io/chunks.js'
import type { Fflate } from '../../../io/deflate.js'
import { catchRefusal, quote, Refusal, type FileError } from '../../../io/file-error.js'
import { gunzipIfPacked } from '../../../io/gzip.js'
import { asciiCompatible } from '../../../io/text/encoding.js'
import type { Mesh } from '../mesh.js'
import { meshFrom } from './build.js'
import { Cursor } from './cursor.js'
import { readSections } from './sections.js'

/** Unpacked. The file is held in one array. */
const MOST_BYTES = 1 << 30
const HEAD_BYTES = 1 << 12

/** Other files that people bring, with what to do about each. */
const FOREIGN: readonly (readonly [RegExp, string])[] = [
  [/^\s*$/, 'the file is empty'],
  [/\b(Point|SetFactory)\s*\(/, 'it is a Gmsh geometry; mesh it first, with gmsh -2 or gmsh -3'],
  [/^\s*\(\d/, "it is in Fluent's .msh format, not Gmsh's"],
  [/^\s*<(!doctype|html)/i, 'it is a web page; did the download fail?'],
  [/^version https:\/\/git-lfs/, 'it is a Git LFS pointer; fetch the file with git lfs pull'],
]

const onlyGmsh = (head: Uint8Array, whole: Chunks): Chunks => {
  const start = latin1(head.subarray(0, HEAD_BYTES))
  if (/^[ \t]*\$(MeshFormat|Comments?|NOD)\b/m.test(start)) return whole
  throw new Refusal(
    FOREIGN.find(([pattern]) => pattern.test(start))?.[1] ??
      `it is not a Gmsh mesh: it starts with ${quote(start.trimStart().split(/[\r\n]/)[0])}, ` +
        'not with $MeshFormat',
  )
}

export const decodeGmsh = (name: string, chunks: Chunks, fflate: Fflate): Either<FileError, Mesh> =>
  catchRefusal(name, () => {
    const parts: Uint8Array[] = []
    let size = 0
    const unpacked = asciiCompatible(gunzipIfPacked(chunks, fflate))
    for (const chunk of decodeByHead(unpacked, HEAD_BYTES, onlyGmsh)) {
      size += chunk.length
      if (size > MOST_BYTES) throw new Refusal(`it is over the limit of ${MOST_BYTES} bytes`)
      parts.push(new Uint8Array(chunk))
    }
    const bytes = concatenate([...parts.splice(0), new TextEncoder().encode('\n')])
    return meshFrom(readSections(new Cursor(bytes)))
  })
