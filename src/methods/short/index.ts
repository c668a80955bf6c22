// Hermitian systems
export { cg } from './cg.js'
export { chebyshev, type ChebyshevSettings } from './chebyshev.js'
export { cr } from './cr.js'
export { flexibleCg } from './flexible-cg.js'
export { minres } from './minres.js'
export { pipelinedCg } from './pipelined-cg.js'
export { symmlq } from './symmlq.js'

// Square systems
export { bicg } from './bicg.js'
export { bicgstab } from './bicgstab.js'
export { bicgstabL, type BicgstabLSettings } from './bicgstab-l.js'
export { bicgstab2 } from './bicgstab2.js'
export { cgs } from './cgs.js'
export { idr, type IdrSettings } from './idr.js'
export { lanczosOrthores } from './lanczos-orthores.js'
export { qmr } from './qmr.js'
export { richardson, type RichardsonSettings } from './richardson.js'
export { tfqmr } from './tfqmr.js'

// Systems of any shape
export { cgne } from './cgne.js'
export { cgnr } from './cgnr.js'
export { lsmr } from './lsmr.js'
export { lsqe } from './lsqe.js'
export { lsqr } from './lsqr.js'

// Combinators
export { normalEquations, type NormalEquationsSettings } from './normal-equations.js'
export { smoothing, type SmoothingSettings } from './smoothing.js'

// Processes
export { golubKahan, golubKahanSingularValues } from '../../solver/processes/golub-kahan.js'
export type { GolubKahan, GolubKahanState } from '../../solver/processes/golub-kahan.js'
export { lanczos, lanczosRitzValues } from '../../solver/processes/lanczos.js'
export type { Lanczos, LanczosState } from '../../solver/processes/lanczos.js'
