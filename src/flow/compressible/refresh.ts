/** When the artificial viscosity follows the solution, how closely, and when it stops. */
import { requireThat } from '../../fem/mesh/arguments.js'
import type { NonlinearProblem } from '../../nonlinear/problem.js'
import { blend } from '../../nonlinear/vectors.js'
import type { FlowProblem } from './discretisation.js'
import type { Table } from './tabulation.js'

/** How the artificial viscosity is updated. */
export interface RefreshSettings {
  /** The weight of each new viscosity against the one before, above 0 and at most 1. */
  readonly damping?: number | undefined
  /** The viscosity is kept after this many steps, or once the residual has `'stalled'`. */
  readonly freeze?: number | 'stalled' | 'never' | undefined
}

/** A stall is so many steps with no gain of a tenth on the least residual since its peak. */
const [PATIENCE, GAIN] = [15, 0.9]

/** Before the residual has fallen by this, the shocks may still be on their way. */
const SETTLED = 0.02

export const hasStalled = (norms: readonly number[]): boolean => {
  const peak = norms.reduce((best, norm, k) => (norm > norms[best] ? k : best), 0)
  const [before, recent] = [norms.slice(peak, -PATIENCE), norms.slice(-PATIENCE)]
  const least = before.reduce((a, b) => Math.min(a, b), Infinity)
  return recent.every((norm) => norm > GAIN * least && norm < SETTLED * norms[peak])
}

export class Refresh {
  /** The number of steps after which the viscosity was frozen. */
  frozenAt: number | undefined
  /** The viscosity of the last linearisation. */
  private used: { readonly x: Float64Array; readonly table: Table } | undefined
  private readonly norms: number[] = []

  constructor(
    private readonly damping: number,
    private readonly freeze: NonNullable<RefreshSettings['freeze']>,
  ) {
    requireThat(damping > 0 && damping <= 1, 'damping', 'above 0 and at most 1', damping)
    const isCount = Number.isInteger(freeze) && (freeze as number) >= 1
    const isUsable = isCount || freeze === 'stalled' || freeze === 'never'
    requireThat(isUsable, 'freeze', 'a number of steps, "stalled" or "never"', freeze)
  }

  /** Notes the residual of a step that has been made. */
  record(norm: number): void {
    const { freeze, norms } = this
    norms.push(norm)
    if (this.frozenAt !== undefined) return
    if (freeze === 'stalled' ? hasStalled(norms) : norms.length === freeze) {
      this.frozenAt = norms.length
    }
  }

  /** The next viscosity is taken whole. */
  restart(): void {
    if (this.frozenAt === undefined) this.used = undefined
  }

  private get frozen(): Table | undefined {
    return this.frozenAt === undefined ? undefined : this.used?.table
  }

  /** The viscosity for a step from x. */
  from(x: Float64Array, viscosityAt: (x: Float64Array) => Table): Table {
    const { used, damping, frozen } = this
    if (used && (frozen || used.x === x)) return used.table
    const { space, values } = viscosityAt(x)
    const mixed = used ? blend(damping, values, 1 - damping, used.table.values) : values
    this.used = { x, table: { space, values: mixed } }
    return this.used.table
  }

  /** The residual has x's own viscosity, unless that is frozen. Only the steps see the damping. */
  problemOf(
    viscosityAt: (x: Float64Array) => Table,
    equations: (viscosity: Table) => Pick<FlowProblem, 'residual' | 'linearise'>,
  ): NonlinearProblem {
    return {
      residual: (x) => equations(this.frozen ?? viscosityAt(x)).residual(x),
      linearise: (x) => equations(this.from(x, viscosityAt)).linearise(x),
    }
  }
}

/** The same function, which does not work twice in a row on the same values. */
export const remembering = <T>(f: (x: Float64Array) => T): ((x: Float64Array) => T) => {
  let last: { readonly x: Float64Array; readonly value: T } | undefined
  return (x) => {
    if (!last?.x.every((value, k) => value === x[k])) last = { x: x.slice(), value: f(x) }
    return last.value
  }
}
