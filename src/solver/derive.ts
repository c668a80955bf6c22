/** The tools for a method that is made from another. */
import type {
  FullRecurrence,
  MethodContext,
  MethodTraits,
  Recurrence,
  Settings,
  Solver,
} from '../term/solver.js'
import { method, withDefaults } from './method.js'

/** The context with some fields changed. Spreading it would read M, and so claim to take M. */
export const withContext = (
  context: MethodContext,
  changes: Partial<MethodContext>,
): MethodContext =>
  Object.create(context, Object.getOwnPropertyDescriptors(changes)) as MethodContext

export interface Derivation<S> {
  readonly name: string
  /** The original method is added to these, as `method`. */
  readonly settings?: Settings
  readonly traits: MethodTraits
  /** `original` gives the original method's recurrence in a context. */
  readonly recurrence: (
    context: MethodContext,
    original: (context: MethodContext) => FullRecurrence,
  ) => Recurrence<S>
}

/** The solver with its method transformed, and its other settings kept. */
export const derive = <S extends object>(solver: Solver, derivation: Derivation<S>): Solver => {
  const { name, traits, recurrence, settings } = derivation
  const original = (context: MethodContext): FullRecurrence =>
    withDefaults(solver.method.recurrence(context))
  const derived = method(name, traits, (context) => recurrence(context, original), {
    method: solver.method,
    ...settings,
  })
  return { ...solver, method: derived.method }
}

/** A combination under the name that the literature gives it. */
export const renamed = (
  name: string,
  solver: Solver,
  settings: Settings = {},
  traits = solver.method.traits,
): Solver => ({
  ...solver,
  method: { ...solver.method, name, settings, traits },
})
