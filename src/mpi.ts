/** Solving across processes with MPI. The solvers and `solve` are those of `krylov-ts`. */
export { withMpi } from './distributed/job.js'
export {
  distributed,
  evenShare,
  gather,
  ownRange,
  scatter,
  type World,
} from './distributed/public.js'
export {
  distributedStencil,
  subgrid,
  type GridDivision,
  type Subgrid,
} from './distributed/stencil.js'
export { meshPart, type MeshPart } from './fem/mesh/part.js'
