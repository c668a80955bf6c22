export type { Evolution, Stage } from '../../nonlinear/problem.js'
export { evolve, timeSteps, type TimeResult, type TimeSettings } from './march.js'
export {
  bdf2,
  generalisedAlpha,
  predictorMulticorrector,
  thetaScheme,
  type TimeScheme,
} from './schemes.js'
export type { TimeFailure, TimeStart, TimeState } from './state.js'
