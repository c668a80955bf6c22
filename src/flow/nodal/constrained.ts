/** Essential conditions on a matrix that was multiplied out with none. */
import type { Constraints } from '../../fem/conditions/constraints.js'
import { compose, transpose } from '../../operator/algebra.js'
import { entriesOf } from '../../operator/assemble.js'
import { stored } from '../../operator/leaves.js'
import { positionOf } from '../../sparse/matrix.js'
import type { Operator } from '../../term/operator.js'

/** In the walls' axes, with rows and columns of the identity. The pattern must be symmetric. */
export const constraining = (constraints: Constraints): ((A: Operator) => Operator) => {
  const basis = constraints.basis()
  return (A) => {
    const matrix = entriesOf(basis._tag === 'identity' ? A : compose(transpose(basis), A, basis))
    const [{ indptr, indices }, re] = [matrix, matrix.re.slice()]
    for (const unknown of constraints.fixed) {
      for (let k = indptr[unknown]; k < indptr[unknown + 1]; k++) {
        re[k] = re[positionOf(matrix, indices[k], unknown)] = Number(indices[k] === unknown)
      }
    }
    return stored({ ...matrix, re })
  }
}
