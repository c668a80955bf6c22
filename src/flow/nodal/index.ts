export { nodalFlow, type NodalFlow } from './flow.js'
export { nodalHeatedFlow, type NodalHeatedFlowSettings } from './heat.js'
export type { NodalFlowSettings } from './settings.js'
