export { gasStirredFlow, type GasStirredFlow, type GasStirredSettings } from './flow.js'
