/** Laws as fast-check properties: `krylov-ts/laws`. */
import { algebraLaws } from './language/algebra.js'
import { plannerLaws } from './language/planner.js'
import { structureLaws } from './language/structure.js'
import type { Law } from './law.js'

export type { Law }

export { referenceBackend } from '../src/backend/reference/backend.js'

export { indefinite, nonNormal, normal, rectangular, singular, spd } from './systems/generators.js'
export type { LeastSquaresOptions } from './systems/generators.js'
export type { SystemOptions } from './systems/modes.js'
export { sparse, type SparseOptions } from './systems/sparse.js'
export type { System } from './systems/system.js'

export { operatorLaws, preconditionerLaws } from './operators/laws.js'
export type { OperatorOptions, Operators, PreconditionerClaims } from './operators/laws.js'

/** The laws of vectors and operators, and that every plan agrees with the reference evaluator. */
export const languageLaws = (): Law[] => [...algebraLaws(), ...structureLaws(), ...plannerLaws()]

export type { Bound, Invariance, MethodClaims, SolverFor } from './methods/claims.js'
export { equivalenceLaw, methodLaws } from './methods/laws.js'
export { equivalenceLaws } from './methods/equivalences.js'
export { threadLaws } from './threads.js'
