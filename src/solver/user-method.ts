import { keysProblem } from '../term/keys.js'
import type { MethodContext, MethodTraits, Recurrence, Settings, Solver } from '../term/solver.js'
import { amend } from './combinators.js'
import { method as unchecked } from './method.js'

const TRAITS = ['requires', 'minimises', 'rectangular', 'restart', 'dependsOnScale']
const NORMS: readonly unknown[] = [undefined, 'residual', 'energy', 'error']

/** A misspelt trait would drop a check of the matrix, or a law, in silence. */
const traitsProblem = (name: string, traits: MethodTraits): string | undefined => {
  const misspelt = keysProblem(`the method ${name}`, traits, TRAITS)
  if (misspelt) return misspelt
  const { requires = [], minimises } = traits
  if (!Array.isArray(requires) || requires.some((trait) => trait !== 'hermitian')) {
    return `${name}: requires must be ['hermitian'] or [], but is ${JSON.stringify(requires)}`
  }
  if (NORMS.includes(minimises)) return undefined
  return `${name}: minimises must be 'residual', 'energy' or 'error', but is ${minimises}`
}

/**
 * Defines a method by its recurrence, and gives it as a solver. `recurrence` and the functions
 * that it returns run once, on terms, and not at each iteration. `settings` records the
 * parameters of a method that has some.
 */
export const method = <S extends object>(
  name: string,
  traits: MethodTraits,
  recurrence: (context: MethodContext) => Recurrence<S>,
  settings: Settings = {},
): Solver => {
  const problem =
    typeof recurrence === 'function'
      ? traitsProblem(name, traits)
      : 'method takes a name, traits such as {}, and a function that gives { init, step }'
  const solver = unchecked(name, problem ? {} : traits, recurrence, settings)
  return problem ? amend(solver, {}, problem) : solver
}
