/** The methods that the policy draws on, as the user's own settings allow them. */
import { gmres } from '../../methods/long/gmres.js'
import { bicgstabL } from '../../methods/short/bicgstab-l.js'
import { traitsOf } from '../../operator/traits.js'
import { restart } from '../../solver/combinators.js'
import type { Operator } from '../../term/operator.js'
import type { Solver } from '../../term/solver.js'

const BASIS_BYTES = 0x1000_0000

/** GMRES with as long a cycle as is wanted and 256 MiB can hold, but at least the usual 30. */
export const longGmres = (A: Operator, wanted: number): Solver => {
  const fitting = Math.floor(BASIS_BYTES / (A.shape[0] * (A.field === 'complex' ? 16 : 8)))
  return restart(Math.max(30, Math.min(wanted, fitting)))(gmres)
}

/** Unlike BiCGSTAB, it copes with eigenvalues near the imaginary axis. */
export const stabilised: Solver = bicgstabL({ degree: 4 })

/** Whether CG and MINRES apply to the system as the user has it scaled and multiplied. */
export const keepsSymmetry = (A: Operator, { scaling, bilinear }: Solver): boolean =>
  (scaling?.kind ?? 'split') === 'split' && traitsOf(A)[bilinear ? 'symmetric' : 'hermitian']

export const isComplexBilinear = (A: Operator, { bilinear }: Solver): boolean =>
  bilinear !== undefined && A.field === 'complex'
