import * as E from 'fp-ts/lib/Either.js'
import { overBudget, type FactorError } from '../sparse/factor/error.js'
import { analyseIlu0, factorIlu, type IluAnalysis } from '../sparse/factor/ilu0.js'
import { analyseIluk } from '../sparse/factor/iluk.js'
import { entryCount, type Pattern } from '../sparse/matrix.js'
import type { Preconditioner } from '../term/solver.js'
import { factored, fromEntries } from './define.js'
import { fromFactors, someBytes, withinMemory, type MemorySetting } from './factors.js'
import { wholeFrom, withChecks } from './settings.js'

/** The settings of `ilu`. */
export interface IluSettings extends MemorySetting {
  /** The highest level of fill that is kept. Default 0: the pattern of A. */
  readonly level?: number | undefined
}

type Analyse = (pattern: Pattern, maxEntries: number) => E.Either<FactorError, IluAnalysis>

const withoutFill: Analyse = (pattern, maxEntries) =>
  entryCount(pattern) > maxEntries
    ? E.left(overBudget('ILU(0)', entryCount(pattern), maxEntries))
    : analyseIlu0(pattern)

const incompleteLu = (settings: IluSettings, analyse: Analyse): Preconditioner =>
  fromEntries(settings.level === undefined ? 'ilu0' : 'iluk', settings, (first) => {
    const analysis = withinMemory(`ILU(${settings.level ?? 0})`, first, settings, (maxEntries) =>
      analyse(first, maxEntries),
    )
    return (matrix) => fromFactors(analysis.name, matrix, factored(factorIlu(matrix, analysis)))
  })

/** `ilu()`, without the code for fill. */
export const plainIlu = (): Preconditioner => incompleteLu({}, withoutFill)

const uncheckedIlu = (settings: IluSettings): Preconditioner => {
  const { level } = settings
  const withFill: Analyse = (pattern, maxEntries) => analyseIluk(pattern, { level, maxEntries })
  return incompleteLu(settings, level ? withFill : withoutFill)
}

/** Incomplete LU factors by level of fill, ILU(k). Split, L goes left and U right. */
export const ilu = (settings: IluSettings = {}): Preconditioner =>
  withChecks(uncheckedIlu, settings, { level: wholeFrom(0), memory: someBytes })
