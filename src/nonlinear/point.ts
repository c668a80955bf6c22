/** An iterate, and what has been asked of the problem there. Nothing is asked twice. */
import { firstNonFinite } from '../dense/planes.js'
import { invalidInput } from '../term/fault.js'
import type { Linearisation, NonlinearProblem } from './problem.js'
import { lengthOf, requireVector } from './vectors.js'
import type { Account } from './workspace.js'

export class Point {
  residual: Float64Array | undefined
  /** ‖F‖, once it is known. */
  norm: number | undefined
  private linearisation: Linearisation | undefined
  private verdict: { readonly objection: string | undefined } | undefined

  constructor(
    readonly problem: NonlinearProblem,
    readonly x: Float64Array,
    private readonly account: Account,
  ) {}

  private keep(residual: Float64Array): Float64Array {
    this.residual = requireVector('the residual', residual, this.x.length)
    this.norm = lengthOf(this.residual)
    return this.residual
  }

  evaluated(): Float64Array {
    if (this.residual) return this.residual
    this.account.counts.residuals++
    return this.keep(this.account.timed('assembly', () => this.problem.residual(this.x)))
  }

  linearised(): Linearisation {
    if (this.linearisation) return this.linearisation
    const { problem, account, x } = this
    account.counts.linearisations++
    const found = account.timed('assembly', () => problem.linearise?.(x))
    if (!found) throw invalidInput('linearise must return { residual, jacobian }')
    const residual = requireVector("the linearisation's residual", found.residual, x.length)
    if (!this.residual) this.keep(residual)
    return (this.linearisation = { ...found, residual })
  }

  /** Why the iteration cannot stand here, so far as can be told without the residual. */
  objection(): string | undefined {
    const { problem, account, x } = this
    this.verdict ??= {
      objection:
        firstNonFinite({ re: x }) >= 0
          ? 'the iterate overflowed'
          : account.timed('assembly', () => problem.objection?.(x)),
    }
    return this.verdict.objection
  }

  /** The same with the residual, which comes from the linearisation if that will be needed. */
  flaw(willLinearise = false): string | undefined {
    const objection = this.objection()
    if (objection) return objection
    if (willLinearise && !this.residual) this.linearised()
    const re = this.evaluated()
    if (Number.isFinite(this.norm)) return undefined
    const at = firstNonFinite({ re })
    return at < 0 ? 'the residual overflowed' : `entry ${at} of the residual is ${re[at]}`
  }
}
