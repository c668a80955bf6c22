/** A solver's preconditioner, kept from step to step or set up on another operator. */
import { Setups } from '../solve/setup.js'
import { solving } from '../solver/combinators.js'
import type { Operator } from '../term/operator.js'
import { isPreconditioner, isSolver } from '../term/solver.js'
import type { Approximation, Preconditioner, Solver } from '../term/solver.js'

export class Lagging {
  /** The solver, with a preconditioner that is set up only after `expire`. */
  readonly solver: Solver
  /** Whether the solver has a preconditioner to set up. */
  hasRecipe = false
  /** The matrix to set up on, if that is not the operator of the solve. */
  reference: (() => Operator) | undefined
  private setups: Setups | undefined
  private kept: Approximation | undefined

  constructor(solver: Solver) {
    this.solver = this.lagged(solver)
  }

  expire(): void {
    this.kept = undefined
  }

  /** An inner solve keeps up with the operator, and it is its own preconditioner that lags. */
  private lagged(solver: Solver): Solver {
    const { preconditioning } = solver
    const recipe = preconditioning?.preconditioner
    if (!isPreconditioner(recipe)) return solver
    const inner = recipe.name === 'inner' && recipe.settings.solver
    const preconditioner = isSolver(inner) ? solving(this.lagged(inner)) : this.keeping(recipe)
    return { ...solver, preconditioning: { ...preconditioning, preconditioner } }
  }

  private keeping(recipe: Preconditioner): Preconditioner {
    this.hasRecipe = true
    return {
      _tag: 'Preconditioner',
      name: recipe.name,
      settings: recipe.settings,
      // What is kept would be in the wrong units if the driver rescaled a later operator.
      dependsOnScale: true,
      analyse: (_, evaluator) => (A) => {
        if (this.kept) return this.kept
        this.setups = this.setups?.successor() ?? new Setups(evaluator)
        const matrix = recipe.readsEntries && this.reference ? this.reference() : A
        return (this.kept = this.setups.approximate(recipe, matrix))
      },
    }
  }
}
