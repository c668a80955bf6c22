import type { Either } from 'fp-ts/lib/Either.js'
import type { FileError } from '../../../io/file-error.js'
import { readAll, withDescriptor } from '../../../io/node/descriptors.js'
import { fflate } from '../../../io/node/fflate.js'
import { catchSystemError } from '../../../io/node/system-error.js'
import type { Mesh } from '../mesh.js'
import { decodeGmsh } from './decode.js'

/** Reads a Gmsh file, as `readMesh` reads its contents. */
export const loadMesh = (path: string): Either<FileError, Mesh> =>
  catchSystemError(path, 'read', () =>
    withDescriptor(path, 'r', (descriptor) => decodeGmsh(path, readAll(descriptor), fflate)),
  )
