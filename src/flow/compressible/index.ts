export type { FlowBoundary } from './boundaries.js'
export type { FlowStabilisation, LocalPreconditioning, ShockCapturing } from './choices.js'
export { elementMatrixUpwinding } from './element-matrices.js'
export { entropyViscosity, type EntropyViscositySettings } from './entropy-viscosity.js'
export {
  compressibleFlow,
  type CompressibleFlow,
  type CompressibleFlowSettings,
  type GasQuantities,
} from './flow.js'
export type { Gas, GasState } from './gas.js'
export { vanLeerLeeRoe, weissSmithChoiMerkle, type LowMachSettings } from './low-mach.js'
export { multiscaleBubbles } from './multiscale.js'
export { residualViscosity, type ResidualViscositySettings } from './residual-viscosity.js'
export type { SteadyFlowResult, SteadyFlowSettings } from './steady.js'
export type { UnsteadyFlowSettings } from './unsteady.js'
export { matrixUpwinding, scalarUpwinding } from './upwinding.js'
export {
  conservationVariables,
  entropyVariables,
  pressureVariables,
  type FlowVariables,
} from './variables.js'
