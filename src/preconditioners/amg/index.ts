/** Algebraic multigrid. */
import type { Preconditioner } from '../../term/solver.js'
import { configuredOnEntries } from '../settings.js'
import { inSingle } from './cycle.js'
import { analyseMultigrid } from './multigrid.js'
import { rules, type AmgSettings } from './settings.js'
import { damped } from './smoother.js'
import { strategyForVectors } from './strategy.js'

export type { AmgSettings }

/**
 * One cycle of algebraic multigrid, for matrices like those of elliptic problems. For a Hermitian
 * matrix the cycle is Hermitian too, whatever the smoother, so it suits `cg`.
 */
export const amg = (settings: AmgSettings = {}): Preconditioner =>
  configuredOnEntries('amg', settings, rules, (checked, _first, evaluator) => {
    const { nearNull, smoother, precision } = checked
    const parts = {
      strategy: nearNull && strategyForVectors(checked, nearNull),
      smoother: smoother && damped(smoother, evaluator),
      wrap: precision && inSingle,
    }
    return analyseMultigrid(checked, parts, evaluator)
  })
