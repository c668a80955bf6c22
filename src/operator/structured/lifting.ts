/** A ⊗ B = (A ⊗ I)(I ⊗ B), and I ⊗ · ⊗ I passes through sums and products to the leaves. */
import { mapPlanes, type Planes } from '../../dense/planes.js'
import { givenPreconditioner, preconditionedBy } from '../../term/solver.js'
import { compose, inverse } from '../algebra.js'
import { entriesOf, isPlain } from '../assemble.js'
import { identity, stored, storedDiagonal, sweep } from '../leaves.js'
import { blankMatrix } from './entries.js'
import { axisAmong } from './axes.js'
import { nullSpaceOf } from './null-space.js'
import { invalidInput } from '../../term/fault.js'
import type { Operator, Shape } from '../../term/operator.js'
import type { Axis } from '../../term/term.js'
import { fibreByFibre } from './fibres.js'
import { isPortable } from './inverse-in-parts.js'

/** Builds I ⊗ A ⊗ I as it stands. */
type AlongAxis = (A: Operator, axis: Axis) => Operator

const repeatedDiagonal = (values: Planes, { outer, inner }: Axis): Planes =>
  mapPlanes(values, (plane) =>
    new Float64Array(outer * plane.length * inner).map(
      (_, i) => plane[Math.floor(i / inner) % plane.length],
    ),
  )

/** I ⊗ A ⊗ I, in which every Kronecker product that remains is of a matrix on an axis. */
const lifted = (A: Operator, axis: Axis, alongAxis: AlongAxis): Operator => {
  const count = axis.outer * axis.inner
  if (count === 1) return A
  const shape: Shape = [count * A.shape[0], count * A.shape[1]]
  if (shape.includes(0)) return stored(blankMatrix(...shape, 0, false))
  const lift = (operand: Operator): Operator => lifted(operand, axis, alongAxis)
  switch (A._tag) {
    case 'invalid':
      throw invalidInput(A.message)
    case 'identity':
      return identity(shape[0])
    case 'diagonal':
      return storedDiagonal(repeatedDiagonal(A.values, axis))
    case 'matrix':
      return alongAxis(A, axis)
    case 'sweep': {
      const { side, strict, inverseDiagonal } = A.triangle
      return sweep({
        side,
        strict: entriesOf(alongAxis(stored(strict), axis)),
        inverseDiagonal: inverseDiagonal && repeatedDiagonal(inverseDiagonal, axis),
      })
    }
    case 'function':
    case 'formula':
      return fibreByFibre(A, axis)
    // I ⊗ A ⊗ I has the spectrum of A, so one solve serves all the fibres.
    case 'inverse': {
      const M = givenPreconditioner(A.solver)
      const solver = M ? preconditionedBy(A.solver, alongAxis(M, axis)) : A.solver
      const isLiftable = isPortable(solver) && nullSpaceOf(A.operand).length === 0
      return isLiftable ? inverse(alongAxis(A.operand, axis), solver) : fibreByFibre(A, axis)
    }
    case 'kronecker':
      return factorByFactor([identity(axis.outer), ...A.operands, identity(axis.inner)], alongAxis)
    case 'blocks':
    case 'lowRank':
      return lift(A.structure.simplified(A))
    case 'sum':
    case 'composition':
      if (isPlain(A)) return lift(stored(entriesOf(A)))
      return { ...A, shape, operands: A.operands.map(lift) }
    case 'assumed':
      return { ...A, shape, operand: lift(A.operand), nullSpaces: undefined }
    default:
      return { ...A, shape, operand: lift(A.operand) }
  }
}

/** Factors that shrink a vector go first, so that the others have less to do. */
export const factorByFactor = (factors: readonly Operator[], alongAxis: AlongAxis): Operator => {
  const sizes = factors.map(({ shape }) => shape[1])
  const growth = (k: number): number => factors[k].shape[0] / Math.max(1, factors[k].shape[1])
  const order = [...factors.keys()].sort((a, b) => growth(a) - growth(b) || b - a)
  const steps = order.map((k) => {
    const step = lifted(factors[k], axisAmong(sizes, k), alongAxis)
    sizes[k] = factors[k].shape[0]
    return step
  })
  return compose(...steps.reverse())
}
