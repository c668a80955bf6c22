import { containing, folding, type Scalar } from './node.js'

/** 0 if it does not depend on the unknowns, 1 if it is linear in them with nothing lagged, or more. */
const degreeInUnknowns = folding<number>(
  () => 0,
  (part, degreeOf) => {
    const degrees = part.args.map(degreeOf)
    const highest = Math.max(0, ...degrees)
    switch (part.op) {
      case 'jet':
        return Number(part.owner.role === 'unknown' || part.owner.role === 'rate')
      case 'mul':
        return degrees[0] + degrees[1]
      case 'div':
        return degrees[0] + 2 * degrees[1]
      case 'add':
      case 'sub':
      case 'neg':
      case 'mark':
      case 'select':
        return highest
      default:
        return 2 * highest
    }
  },
)

export const isLinear = (integrand: Scalar): boolean => degreeInUnknowns(integrand) <= 1

/** Whether the rate of a component of a field occurs in an integrand. */
export const hasRateOf = (field: string, component: number): ((integrand: Scalar) => boolean) =>
  containing(
    (part) =>
      part.op === 'jet' &&
      part.owner.role === 'rate' &&
      part.owner.field === field &&
      part.component === component,
  )
