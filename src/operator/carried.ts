/** Rules that a node carries for the operators above it. A bundle without the node lacks them. */
import { memoise } from '../sparse/memo.js'
import { operandsOf, type Operator, type Weighting } from '../term/operator.js'

/** Finds the first node of an expression from which `pick` gets something. */
const firstIn = <T>(pick: (A: Operator) => T | undefined): ((A: Operator) => T | undefined) => {
  const search: (A: Operator) => T | undefined = memoise(
    (A) => pick(A) ?? operandsOf(A).map(search).find(Boolean),
  )
  return search
}

const nullSpacesIn = firstIn((A) => (A._tag === 'assumed' ? A.nullSpaces : undefined))

/** I − N Nᴴ, if A carries a null space N. */
export const projectorOf = (A: Operator): Operator | undefined => nullSpacesIn(A)?.projectorFor(A)

export const weightingIn: (A: Operator) => Weighting | undefined = firstIn((A) =>
  A._tag === 'diagonal' ? A.weighting : undefined,
)

/** Whether A is a sum that can be multiplied out in one pass. One with no weight is left as it is. */
export const isWeightedSum = (A: Operator): boolean =>
  A._tag === 'sum' && weightingIn(A)?.covers(A) === true
