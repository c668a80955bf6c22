/** Runs preconditioners' set-ups, and remembers what can serve again. */
import { entriesOf, hasEntries } from '../operator/assemble.js'
import { samePattern, type Pattern } from '../sparse/matrix.js'
import { memoise } from '../sparse/memo.js'
import type { Operator } from '../term/operator.js'
import type { Approximation, Evaluator, Preconditioner } from '../term/solver.js'

interface Analysis {
  readonly preconditioner: Preconditioner
  readonly pattern: Pattern
  readonly setUp: (A: Operator) => Approximation
}

export class Setups {
  private readonly analyses: Analysis[] = []

  /** `earlier` holds the analyses of a previous operator, which may have the same pattern. */
  constructor(
    private readonly evaluator: Evaluator,
    private readonly earlier: readonly Analysis[] = [],
  ) {}

  /** The set-ups for the next operator. */
  successor(): Setups {
    return new Setups(this.evaluator, this.analyses.length > 0 ? this.analyses : this.earlier)
  }

  private analyse(preconditioner: Preconditioner, A: Operator): (A: Operator) => Approximation {
    const read = preconditioner.partRead?.(A) ?? A
    if (!preconditioner.readsEntries || !hasEntries(read))
      return preconditioner.analyse(A, this.evaluator)
    const { rows, columns, indptr, indices } = entriesOf(read)
    const pattern = { rows, columns, indptr, indices }
    const known = this.earlier.find(
      (analysis) =>
        analysis.preconditioner === preconditioner && samePattern(analysis.pattern, pattern),
    )
    const setUp = known?.setUp ?? preconditioner.analyse(A, this.evaluator)
    this.analyses.push({ preconditioner, pattern, setUp })
    return setUp
  }

  private readonly approximations = memoise((preconditioner: Preconditioner) =>
    memoise((A: Operator) => this.analyse(preconditioner, A)(A)),
  )

  readonly approximate = (preconditioner: Preconditioner, A: Operator): Approximation =>
    this.approximations(preconditioner)(A)
}
