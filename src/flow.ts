/** Formulations of transport and flow, built on `krylov-ts/fem`. */
export {
  nonlinearConvection,
  type NonlinearConvectionSettings,
} from './flow/transport/nonlinear-convection.js'
