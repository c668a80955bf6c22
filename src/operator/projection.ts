/** What a solve needs of null spaces. The rules come with a declaration, as a structure's do. */
import { memoise } from '../sparse/memo.js'
import { operandsOf, type DeclaredNullSpaces, type Operator } from '../term/operator.js'

const declarationIn: (A: Operator) => DeclaredNullSpaces | undefined = memoise(
  (A) => (A._tag === 'assumed' && A.nullSpaces) || operandsOf(A).map(declarationIn).find(Boolean),
)

/** I − N Nᴴ, if A carries a null space N. */
export const projectorOf = (A: Operator): Operator | undefined => declarationIn(A)?.projectorFor(A)
