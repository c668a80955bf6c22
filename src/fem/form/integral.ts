import type { Rule } from '../element/quadrature.js'
import { requireKeys, requireThat } from '../mesh/arguments.js'
import type { Scalar } from './node.js'
import { asScalar, type Expression } from './tensor.js'

/** The name of a part of the mesh, or several. */
export type Names = string | readonly string[]

export const listOfNames = (names: Names): readonly string[] =>
  typeof names === 'string' ? [names] : names

const requireNames = (what: string, names: Names): void =>
  requireThat(
    typeof names === 'string' || Array.isArray(names),
    what,
    'a name or a list of names',
    names,
  )

/** A term of a weak form, with where and how it is integrated. */
export interface Integral {
  readonly integrand: Scalar
  readonly domain: 'cells' | 'boundary' | 'sides'
  /** The regions or boundaries; all the mesh by default. */
  readonly names?: Names | undefined
  readonly degree?: number | undefined
  readonly rule?: Rule | undefined
}

/** How an integral is computed. */
export interface Quadrature {
  /**
   * The rule is exact to this degree (along each axis, on quadrilaterals and hexahedra). The
   * default, twice that of the elements, suits a mass matrix; 1 is the one-point rule.
   */
  readonly degree?: number
}

/** An integral over the cells, or over some regions. `rule` is one of your own. */
export const onCells = (
  integrand: Expression,
  settings: Quadrature & { readonly region?: Names; readonly rule?: Rule } = {},
): Integral => {
  requireKeys('onCells', settings, ['degree', 'region', 'rule'])
  const { region, ...rest } = settings
  if (region !== undefined) requireNames('onCells: region', region)
  return { ...rest, integrand: asScalar(integrand, 'an integral'), domain: 'cells', names: region }
}

/** An integral over named boundaries: a Neumann or Robin condition, or a force. */
export const onBoundary = (
  names: Names,
  integrand: Expression,
  settings: Quadrature = {},
): Integral => {
  requireNames('onBoundary: the boundary', names)
  requireKeys('onBoundary', settings, ['degree'])
  return { ...settings, integrand: asScalar(integrand, 'an integral'), domain: 'boundary', names }
}

/** An integral over all the sides of every cell, with values from inside that cell. */
export const onSides = (integrand: Expression, settings: Quadrature = {}): Integral => {
  requireKeys('onSides', settings, ['degree'])
  return { ...settings, integrand: asScalar(integrand, 'an integral'), domain: 'sides' }
}

/** A sum of integrals. A bare expression is integrated over the cells. */
export type Integrals = Expression | Integral | readonly (Expression | Integral)[]

const isIntegral = (term: Integrals): term is Integral =>
  typeof term === 'object' && term !== null && 'integrand' in term

export const listOfIntegrals = (terms: Integrals): Integral[] => {
  if (isIntegral(terms)) return [terms]
  const list: readonly (Expression | Integral)[] =
    Array.isArray(terms) && terms.some(isIntegral) ? terms : [terms as Expression]
  return list.map((term) => (isIntegral(term) ? term : onCells(term)))
}
