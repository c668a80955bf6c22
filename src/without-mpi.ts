/**
 * In a browser no operator is distributed, so the `browser` field of package.json puts this file in
 * place of the modules that serve those alone.
 */
import type { Plan } from './plan/plan.js'
import type { Routine } from './term/program.js'

function unavailable(): never {
  throw new Error('MPI is not available in a browser')
}

export const distribute = (plan: Plan): Plan => plan

export const withProductsAhead = (routine: Routine): Routine => routine

export {
  unavailable as agreed,
  unavailable as Allreduce,
  unavailable as distributedLadder,
  unavailable as transferAction,
}
