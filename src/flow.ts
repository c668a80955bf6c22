/** Formulations of transport and flow, built on `krylov-ts/fem`. */
export {
  nonlinearConvection,
  type NonlinearConvectionSettings,
} from './flow/transport/nonlinear-convection.js'
export {
  convectionDiffusion,
  type ConvectionDiffusionSettings,
} from './flow/transport/convection-diffusion.js'
export type { TransportBoundary } from './flow/transport/boundaries.js'
export { galerkin, supg } from './flow/transport/stabilisation.js'
export type {
  TransportStabilisation,
  SupgSettings,
  TransportTerms,
} from './flow/transport/stabilisation.js'
export { sucpg } from './flow/transport/sucpg.js'
export * from './flow/incompressible/index.js'
export * from './flow/compressible/index.js'
export { layeredDiffusion } from './flow/transport/layered-diffusion.js'
export type { LayeredDiffusionSettings } from './flow/transport/layered-diffusion.js'
export { leastSquaresForm } from './flow/transport/least-squares.js'
export { leastSquaresConvectionDiffusion } from './flow/transport/least-squares-convection.js'
export { leastSquaresNavierStokes } from './flow/transport/least-squares-flow.js'
export { infSup, type InfSup, type InfSupSettings } from './flow/fourier/inf-sup.js'
export { fourierSymbol } from './flow/fourier/symbol.js'
export * from './flow/edge-based/index.js'
export type { CoupledFlow } from './flow/carried.js'
export * from './flow/nodal/index.js'
export * from './flow/two-phase/index.js'
