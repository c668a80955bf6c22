/** What needs Node: `krylov-ts/node`. */
export {
  loadCheckpoint,
  loadMatrix,
  loadSystem,
  loadVector,
  saveCheckpoint,
  saveMatrix,
  saveVector,
} from './io/node/public.js'
export { savePicture, saveSeries, saveSnapshot, type TimedSnapshot } from './fem/output/files.js'
export { loadMesh } from './fem/mesh/gmsh/load.js'
