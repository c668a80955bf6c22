/** Follows a method's own estimates. They only say when to look at the truth, and when to give up. */
import type { Machine } from '../backend/machine.js'
import type { Routine } from '../term/program.js'
import { OVERFLOW, type Stop } from './ending.js'
import type { Judge } from './judge.js'
import { calibrate, hasDrifted, thresholdOf, type Standing } from './standing.js'

/** Fresh starts that fail to gain a tenth, and cycles that gain nothing, before giving up. */
const FRUITLESS_STARTS = 5
const FRUITLESS_CYCLES = 2
const LEAST_GAIN_OF_A_CYCLE = 1e-12

export class Estimates {
  constructor(
    private readonly machine: Machine,
    private readonly routine: Routine,
    private readonly standing: Standing,
    private readonly judge: Judge,
    private readonly epsilon: number,
  ) {}

  /** Sets the estimates of a method that has just started against the truth. */
  calibrate(): void {
    const { machine, standing, epsilon } = this
    const { cells, leastSquares } = this.routine
    calibrate(standing.ofResidual, standing.residual, machine.number(cells.estimate), epsilon)
    if (leastSquares?.estimate) {
      const truth = machine.number(leastSquares.gradient)
      calibrate(standing.ofGradient, truth, machine.number(leastSquares.estimate), epsilon)
    }
    standing.fruitlessCycles = 0
    standing.bestCycle = standing.ofResidual.estimate
    this.publishTolerance()
  }

  publishTolerance(): void {
    const { ofResidual, target } = this.standing
    this.machine.setNumber(this.routine.cells.tolerance, thresholdOf(ofResidual, target))
  }

  /** Reads them after a step. */
  take(): Stop | undefined {
    const { machine, routine, standing, epsilon } = this
    const estimate = machine.number(routine.cells.estimate)
    if (!Number.isFinite(estimate)) return OVERFLOW
    standing.ofResidual.estimate = estimate
    if (routine.leastSquares?.estimate)
      standing.ofGradient.estimate = machine.number(routine.leastSquares.estimate)
    const ceiling = Math.max(standing.firstResidual, standing.rhsNorm) / (epsilon * epsilon)
    if (estimate * standing.ofResidual.ratio <= ceiling) return undefined
    return { tag: 'diverged', cause: 'the residual kept growing' }
  }

  private residualPasses(): boolean {
    const { ofResidual, target } = this.standing
    return ofResidual.estimate <= thresholdOf(ofResidual, target)
  }

  private gradientPasses(): boolean {
    if (!this.routine.leastSquares?.estimate) return false
    const { ofGradient, ofResidual } = this.standing
    const target = this.judge.gradientTarget(ofResidual.estimate)
    return ofGradient.estimate <= thresholdOf(ofGradient, target)
  }

  pass(): boolean {
    return this.residualPasses() || this.gradientPasses()
  }

  /** After the truth has missed, asks more of whichever passed. Says instead if one is past trust. */
  areLost(): boolean {
    const { machine, routine, standing, epsilon } = this
    const gradient = routine.leastSquares ? machine.number(routine.leastSquares.gradient) : 0
    return (
      (this.residualPasses() && hasDrifted(standing.ofResidual, standing.residual, epsilon)) ||
      (this.gradientPasses() && hasDrifted(standing.ofGradient, gradient, epsilon))
    )
  }

  /** Whether half the digits have been won since the last start. */
  areSpent(): boolean {
    const { standing, epsilon } = this
    const { estimate, floor } = standing.ofResidual
    return standing.sinceRestart > 0 && estimate * epsilon * Math.sqrt(epsilon) <= floor
  }

  /** A method that minimises the residual, and gains nothing in a cycle, will only repeat it. */
  judgeCycle(): Stop | undefined {
    const { standing, routine } = this
    const isMinimal = routine.solver.method.traits.minimises === 'residual' && !routine.leastSquares
    if (!isMinimal || this.judge.runsToLimit) return undefined
    const { estimate } = standing.ofResidual
    const hasGained = estimate < (1 - LEAST_GAIN_OF_A_CYCLE) * standing.bestCycle
    standing.bestCycle = Math.min(standing.bestCycle, estimate)
    standing.fruitlessCycles = hasGained ? 0 : standing.fruitlessCycles + 1
    if (standing.fruitlessCycles < FRUITLESS_CYCLES) return undefined
    return { tag: 'stagnation', cause: 'whole cycles no longer reduce the residual' }
  }

  /** Before a fresh start, from a truth that has just been measured. */
  judgeStart(): Stop | undefined {
    const { standing, routine } = this
    const distance = routine.leastSquares
      ? this.machine.number(routine.leastSquares.gradient)
      : standing.residual
    const hasGained = distance < 0.9 * standing.bestStart
    if (hasGained) standing.bestStart = distance
    standing.fruitlessStarts = hasGained ? 0 : standing.fruitlessStarts + 1
    if (standing.fruitlessStarts < FRUITLESS_STARTS || this.judge.runsToLimit) return undefined
    return {
      tag: 'stagnation',
      cause: 'rounding error keeps the true residual above the tolerance',
    }
  }
}
