/** The solver of Soulaïmani, Saad and Rebaine (sections 5 and 6), from the public combinators. */
import { pipe } from 'fp-ts/lib/function.js'
import { requireKeys, requireThat } from '../../fem/mesh/arguments.js'
import { fgmres } from '../../methods/long/combinations.js'
import { gmres } from '../../methods/long/gmres.js'
import { forcing } from '../../nonlinear/forcing.js'
import { finiteDifferences, innerSolver, isWhole } from '../../nonlinear/solver.js'
import { laggedPreconditioner, newton, type NonlinearSolver } from '../../nonlinear/solver.js'
import { ilut } from '../../preconditioners/ilut.js'
import { schwarz, type SchwarzSettings } from '../../preconditioners/schwarz.js'
import { precondition, restart, until } from '../../solver/combinators.js'
import { maxIterations } from '../../solver/criteria.js'

/** The settings of `schwarzNewton`. `parts`, `overlap` and `local` are those of `schwarz`. */
export interface SchwarzNewtonSettings extends Pick<SchwarzSettings, 'parts' | 'overlap'> {
  /** Default `ilut({ dropTolerance: 1e-3, fillFactor: 2, matching: false })`. */
  readonly local?: SchwarzSettings['local']
  /** The most steps of FGMRES in one of Newton's. Default 10. */
  readonly steps?: number | undefined
  /** The steps of GMRES that precondition each of those. Default 2; with 0, Schwarz alone does. */
  readonly innerSteps?: number | undefined
  /** The factors serve for this many of Newton's steps. Default 10. */
  readonly lag?: number | undefined
}

/**
 * Newton's method with products from differences of the residual. A step is one cycle of FGMRES,
 * left early at 1e-3, and preconditioned by ILUT on subdomains whose shared values are averaged.
 */
export const schwarzNewton = (settings: SchwarzNewtonSettings = {}): NonlinearSolver => {
  const keys = ['parts', 'overlap', 'local', 'steps', 'innerSteps', 'lag']
  requireKeys('schwarzNewton', settings, keys)
  const { parts, overlap, steps = 10, innerSteps = 2, lag = 10 } = settings
  // A matching breaks up the nodal blocks of a flow's Jacobian, and the factors become unstable.
  const { local = ilut({ dropTolerance: 1e-3, fillFactor: 2, matching: false }) } = settings
  requireThat(isWhole(steps, 1), 'schwarzNewton: steps', 'a whole number, 1 or more', steps)
  const isCount = isWhole(innerSteps, 0)
  requireThat(isCount, 'schwarzNewton: innerSteps', 'a whole number, 0 or more', innerSteps)
  const subdomains = schwarz({ parts, overlap, local, variant: 'averaged' })
  const M =
    innerSteps === 0
      ? subdomains
      : pipe(gmres, restart(innerSteps), precondition(subdomains), until(maxIterations(innerSteps)))
  return pipe(
    newton,
    finiteDifferences,
    innerSolver(pipe(fgmres, restart(steps), precondition(M), until(maxIterations(steps)))),
    forcing(1e-3),
    laggedPreconditioner(lag),
  )
}
