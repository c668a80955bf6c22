export type { CompressibleBoundary } from './boundaries.js'
export { characteristicUpwinding } from './characteristic-upwinding.js'
export { choiMerkle, type ChoiMerkleSettings } from './choi-merkle.js'
export type { CompressibleStabilisation, LocalPreconditioning, ShockCapturing } from './choices.js'
export { elementMatrixUpwinding } from './element-matrices.js'
export { entropyViscosity, type EntropyViscositySettings } from './entropy-viscosity.js'
export {
  compressibleFlow,
  type CompressibleFlow,
  type CompressibleFlowSettings,
  type GasQuantities,
} from './flow.js'
export type { Gas, GasState } from './gas.js'
export { weightedViscosity, groupViscosity } from './group-viscosity.js'
export { vanLeerLeeRoe, weissSmithChoiMerkle, type LowMachSettings } from './low-mach.js'
export { multiscaleBubbles } from './multiscale.js'
export { residualViscosity, type ResidualViscositySettings } from './residual-viscosity.js'
export type { SteadyFlowResult, SteadyFlowSettings } from './steady.js'
export { transientUpwinding } from './transient-upwinding.js'
export type { UnsteadyFlowSettings } from './unsteady.js'
export { matrixUpwinding, scalarUpwinding } from './upwinding.js'
export {
  conservationVariables,
  entropyVariables,
  pressureVariables,
  reducedEnergyVariables,
  type CompressibleVariables,
} from './variables.js'
