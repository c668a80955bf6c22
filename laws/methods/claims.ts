/** What a method says of itself, which decides the laws that it must obey. */
import type { MethodTraits, Solver } from '../../src/term/solver.js'
import type { System } from '../systems/system.js'

/** A solver, or a function that fits one to each system, as a step length or an interval needs. */
export type SolverFor = Solver | ((system: System) => Solver)

/** A bound on convergence that a method claims to meet. */
export type Bound = 'cg' | 'chebyshev' | 'minres' | 'elman' | 'richardson'

/** A change of the system that a method claims to follow. */
export type Invariance = 'scaling' | 'unitary' | 'preconditioning'

/** Claims beyond a method's traits. The defaults suit any method that is a polynomial in A. */
export interface MethodClaims {
  /** It solves every system that it is given; `true` by default. */
  readonly converges?: boolean
  /**
   * What its estimate is: the residual's norm (the default), or the norm of a quasi-residual, which
   * times √(m + 1) bounds the residual after m products.
   */
  readonly estimate?: 'residual' | 'quasi-residual' | 'none'
  /**
   * Where x − x0 lies: in the Krylov space of A and r0 (the default), or in that of AᴴA and Aᴴr0
   * (the default for a method with the trait `rectangular`).
   */
  readonly space?: 'krylov' | 'normal' | 'none'
  /** How much an iteration widens that space. By default, by the products that it is seen to make. */
  readonly degree?: number
  /** The changes of variables that leave its iterates alone; all three by default. */
  readonly invariant?: readonly Invariance[]
  /** The norm that never rises; by default, the method's trait. */
  readonly minimises?: MethodTraits['minimises']
  /** How it picks its iterate from the space. This implies `terminates` and a `degree` of 1. */
  readonly projection?: 'galerkin' | 'minimal-residual' | 'minimal-error' | 'biorthogonal'
  /** It ends within k iterations if A has k distinct eigenvalues, or singular values. */
  readonly terminates?: boolean
  /** The field of its state that holds Arnoldi's basis, or the newest vector of that basis. */
  readonly basis?: string
  readonly bounds?: readonly Bound[]
  /**
   * Where it can break down, and so is excused: nowhere; at a singular `'pivot'` of the projected
   * matrix; there and where two-sided `'lanczos'` does; or there and where the stabilising factor
   * of a `'product'` method vanishes. By default, the least that its other claims allow.
   */
  readonly breakdown?: 'none' | 'pivot' | 'lanczos' | 'product'
}

type Defaulted =
  'converges' | 'estimate' | 'space' | 'invariant' | 'terminates' | 'bounds' | 'breakdown'

export type Claims = MethodClaims & Required<Pick<MethodClaims, Defaulted>>

const CHOICES: Readonly<Record<keyof MethodClaims, readonly unknown[] | 'number' | 'string'>> = {
  converges: [true, false],
  estimate: ['residual', 'quasi-residual', 'none'],
  space: ['krylov', 'normal', 'none'],
  degree: 'number',
  invariant: ['scaling', 'unitary', 'preconditioning'],
  minimises: ['residual', 'energy', 'error'],
  projection: ['galerkin', 'minimal-residual', 'minimal-error', 'biorthogonal'],
  terminates: [true, false],
  basis: 'string',
  bounds: ['cg', 'chebyshev', 'minres', 'elman', 'richardson'],
  breakdown: ['none', 'pivot', 'lanczos', 'product'],
}

/** A misspelt claim would otherwise drop its laws in silence. */
const requireKnown = (claims: MethodClaims): void => {
  for (const [key, value] of Object.entries(claims)) {
    const choices = CHOICES[key as keyof MethodClaims] as (typeof CHOICES)['space'] | undefined
    if (!choices) {
      throw new TypeError(
        `there is no claim "${key}"; the claims are ${Object.keys(CHOICES).join(', ')}`,
      )
    }
    const isValid = (item: unknown): boolean =>
      typeof choices === 'string' ? typeof item === choices : choices.includes(item)
    if (value === undefined || [value].flat().every(isValid)) continue
    const wanted = typeof choices === 'string' ? `a ${choices}` : `among ${choices.join(', ')}`
    throw new TypeError(`the claim "${key}" must be ${wanted}, but is ${String(value)}`)
  }
}

export const claimsOf = (traits: MethodTraits, claims: MethodClaims): Claims => {
  requireKnown(claims)
  const { projection, minimises = traits.minimises } = claims
  const { space = traits.rectangular ? 'normal' : 'krylov' } = claims
  const isOneSided = projection || minimises || traits.requires?.includes('hermitian')
  const oneSided = projection === 'biorthogonal' ? 'lanczos' : 'pivot'
  return {
    ...claims,
    space,
    minimises,
    converges: claims.converges ?? true,
    estimate: claims.estimate ?? 'residual',
    ...(projection && { degree: 1 }),
    invariant: claims.invariant ?? ['scaling', 'unitary', 'preconditioning'],
    terminates: claims.terminates ?? projection !== undefined,
    bounds: claims.bounds ?? [],
    breakdown:
      claims.breakdown ?? (space === 'normal' ? 'none' : isOneSided ? oneSided : 'product'),
  }
}
