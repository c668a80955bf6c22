/** One plain solver set up for one operator: its plans, and the machines that are loaded with them. */
import type { Machine } from '../backend/machine.js'
import * as C from '../dense/complex.js'
import type { Complex } from '../dense/complex.js'
import { reservationsFor } from '../plan/costs.js'
import type { Plan } from '../plan/plan.js'
import { needsComplex, planBlocks } from '../plan/planner.js'
import { Rewriter } from '../plan/rewrite.js'
import { describeSolver } from '../solver/describe.js'
import { requireApplicable } from '../solver/requirements.js'
import { traceSolver } from '../solver/trace.js'
import type { Operator } from '../term/operator.js'
import { blocksOf, type Routine } from '../term/program.js'
import type { Solver } from '../term/solver.js'
import type { Field } from '../term/term.js'
import { executableOf, type CompileOptions, type Executable } from './executable.js'
import { isInterpreter } from './result.js'
import { factorFor, scaleSystem, type ScaledSystem } from './scaling.js'
import type { Setups } from './setup.js'

/** Buffers are reserved for this many iterations of a cycle. A longer one takes more as it grows. */
const RESERVED_ITERATIONS = 64

/** What a plan is for. `shifts` is present, if only empty, for several systems at once. */
export interface Purpose {
  readonly field: Field
  readonly shifts?: readonly Complex[] | undefined
}

export interface Compiled extends Executable {
  /** What the machine runs: the reference evaluator takes the terms as they were traced. */
  readonly routine: Routine
  readonly rewritten: Routine
  readonly plan: Plan
}

export interface Lease extends Pick<Compiled, 'routine' | 'backend' | 'remark'> {
  readonly machine: Machine
  readonly release: () => void
}

export class Session {
  readonly name: string
  readonly system: ScaledSystem
  setupSeconds = 0
  private readonly compiled = new Map<string, Compiled>()
  private readonly idle = new Map<Compiled, Machine>()
  private readonly inOtherUnits = new Map<number, Session>()
  private isDisposed = false

  /** It and the methods below throw a `Fault`. */
  constructor(
    readonly A: Operator,
    readonly solver: Solver,
    private readonly options: CompileOptions,
    private readonly setups: Setups,
    factor?: number,
  ) {
    const started = performance.now()
    requireApplicable(solver, A)
    this.name = describeSolver(solver)
    this.system = scaleSystem(A, solver, factor ?? factorFor(A, solver))
    this.setupSeconds += (performance.now() - started) / 1000
  }

  /** The same solver, with the operator multiplied by another power of two. */
  withFactor(factor: number): Session {
    if (factor === this.system.factor) return this
    const session =
      this.inOtherUnits.get(factor) ??
      new Session(this.A, this.solver, this.options, this.setups, factor)
    this.inOtherUnits.set(factor, session)
    if (this.isDisposed) session.dispose()
    return session
  }

  /** The plan for a purpose. It is complex if anything in it is. */
  compile({ field: wanted, shifts }: Purpose): Compiled {
    const field = this.A.field === 'complex' ? 'complex' : wanted
    const key = shifts ? JSON.stringify([field, shifts]) : field
    const compiled = this.compiled.get(key) ?? this.compileAfresh({ field, shifts })
    this.compiled.set(key, compiled)
    return compiled
  }

  private compileAfresh({ field, shifts }: Purpose): Compiled {
    const { A, solver, factor } = this.system
    const environment = { field, subject: A, approximate: this.setups.approximate }
    const traced =
      shifts && solver.method.block
        ? solver.method.block.trace(
            solver,
            A,
            shifts.map((shift) => C.scale(factor, shift)),
            environment,
          )
        : traceSolver(solver, A, 'double', environment)
    const routine = new Rewriter(environment).routine(traced)
    if (field === 'real' && needsComplex(blocksOf(routine)))
      return this.compile({ field: 'complex', shifts })
    const plan = planBlocks(blocksOf(routine), field, this.options.tuning)
    const reservations = reservationsFor(plan, routine, shifts ? 1 : RESERVED_ITERATIONS)
    const executable = executableOf(plan, reservations, environment, this.options)
    return {
      ...executable,
      plan,
      rewritten: routine,
      routine: isInterpreter(executable.backend) ? traced : routine,
    }
  }

  /** A machine for one solve. A solve that starts while another is under way gets its own. */
  lease(purpose: Purpose): Lease {
    const started = performance.now()
    const compiled = this.compile(purpose)
    const isLoaded = this.idle.has(compiled)
    const machine = this.idle.get(compiled) ?? compiled.load()
    this.idle.delete(compiled)
    if (!isLoaded) this.setupSeconds += (performance.now() - started) / 1000
    const release = (): void => {
      if (this.isDisposed || this.idle.has(compiled) || !machine.isSound) return machine.dispose()
      machine.reset()
      this.idle.set(compiled, machine)
    }
    const { routine, backend, remark } = compiled
    return { machine, release, routine, backend, remark }
  }

  /** Gives back the arenas. A later lease still works, and gives its own back when it ends. */
  dispose(): void {
    this.isDisposed = true
    for (const machine of this.idle.values()) machine.dispose()
    this.idle.clear()
    for (const session of this.inOtherUnits.values()) session.dispose()
  }
}
