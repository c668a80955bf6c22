/** The methods that are another method under a combinator, whose file has the references. */
import { withKeys } from '../../solver/combinators.js'
import { renamed } from '../../solver/derive.js'
import type { Solver } from '../../solver/language.js'
import { augment } from './augment.js'
import { flexible } from './flexible.js'
import { gcr } from './gcr.js'
import { fom, gmres } from './gmres.js'
import { fullOrthores } from './orthores.js'
import { truncate } from './truncate.js'

/** The setting of a truncated method. */
export interface TruncationSettings {
  /** The earlier directions that a new one is made orthogonal to; 10 by default. */
  readonly keep?: number | undefined
}

/** The setting of `lgmres`. */
export interface LgmresSettings {
  /** The earlier cycles' corrections that each cycle searches along; 3 by default. */
  readonly corrections?: number | undefined
}

/** Flexible GMRES, for a preconditioner that changes from one step to the next. */
export const fgmres: Solver = renamed('fgmres', flexible(gmres))

/** Loose GMRES, which wins back much of what restarting loses. */
export const lgmres = (settings: LgmresSettings = {}): Solver => {
  const { corrections } = settings
  const solver = renamed('lgmres', augment(corrections)(gmres), { corrections })
  return withKeys('lgmres', settings, ['corrections'], solver)
}

const truncated = (name: string, full: Solver, settings: TruncationSettings): Solver => {
  const { keep } = settings
  return withKeys(name, settings, ['keep'], renamed(name, truncate(keep)(full), { keep }))
}

/** Truncated GCR. With `keep: 1` on a Hermitian matrix it is conjugate residuals. */
export const orthomin = (settings: TruncationSettings = {}): Solver =>
  truncated('orthomin', gcr, settings)

/** Orthogonal residuals, truncated. With `keep: 1` on a Hermitian matrix it is CG. */
export const orthores = (settings: TruncationSettings = {}): Solver =>
  truncated('orthores', fullOrthores, settings)

/** The incomplete orthogonalisation method: truncated FOM, with the iterates of `orthores`. */
export const iom = (settings: TruncationSettings = {}): Solver => truncated('iom', fom, settings)
