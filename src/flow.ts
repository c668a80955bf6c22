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
export type { Stabilisation, SupgSettings, TransportTerms } from './flow/transport/stabilisation.js'
export { sucpg } from './flow/transport/sucpg.js'
export * from './flow/incompressible/index.js'
export * from './flow/compressible/index.js'
