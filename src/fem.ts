/** Finite elements: from a mesh and a weak form to a solved and plotted field. */
export type { CellKind, Point } from './fem/mesh/cells.js'
export type { Mesh } from './fem/mesh/mesh.js'
export type { Snapshot } from './fem/output/snapshot.js'
export { boxMesh, type BoxSettings } from './fem/mesh/box.js'
export { refine } from './fem/mesh/refine.js'
