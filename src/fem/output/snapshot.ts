import type { Mesh } from '../mesh/mesh.js'

/** Values at the vertices of a mesh: what is written to files and drawn. */
export interface Snapshot {
  readonly mesh: Mesh
  /** A scalar field is one array, and a vector field is an array for each component. */
  readonly fields: Readonly<Record<string, Float64Array | readonly Float64Array[]>>
}
