/** Model problems. They are seeded and use exact operations only, so every engine agrees on them. */
import { left, map, right, type Either } from 'fp-ts/lib/Either.js'
import { unknownWord } from '../io/suggest.js'
import type { SparseMatrix } from '../sparse/matrix.js'
import { convection } from './convection.js'
import { elasticity } from './elasticity.js'
import { diffusion3d, poisson2d, poisson3d } from './grid.js'
import { skewConvection } from './skew-convection.js'
import { triangles } from './triangles.js'

export { convection, diffusion3d, elasticity, poisson2d, poisson3d, triangles }

export interface GalleryProblem {
  readonly name: string
  /** One line of help, in which N is the size. */
  readonly description: string
  /** The range of N. At its top, generating the matrix takes a few gigabytes. */
  readonly sizes: readonly [smallest: number, largest: number]
  readonly generate: (size: number) => SparseMatrix
  /** The right-hand side, for a problem that has its own. */
  readonly rightHandSide?: (size: number) => Float64Array
}

export const galleryProblems: readonly GalleryProblem[] = [
  {
    name: 'poisson2d',
    description: '5-point Laplacian, N² unknowns',
    sizes: [1, 8000],
    generate: poisson2d,
  },
  {
    name: 'poisson3d',
    description: '7-point Laplacian, N³ unknowns',
    sizes: [1, 400],
    generate: poisson3d,
  },
  {
    name: 'diffusion3d',
    description: '7-point diffusion with log-normal conductivities, N³ unknowns',
    sizes: [1, 400],
    generate: diffusion3d,
  },
  {
    name: 'triangles',
    description: 'Laplacian on unstructured triangles, N² unknowns',
    sizes: [1, 4000],
    generate: triangles,
  },
  {
    name: 'elasticity',
    description: 'elasticity on unstructured tetrahedra, 3N³ unknowns',
    sizes: [2, 120],
    generate: elasticity,
  },
  {
    name: 'convection',
    description: 'convection-diffusion on unstructured triangles, N² unknowns, not symmetric',
    sizes: [1, 4000],
    generate: convection,
  },
  {
    name: 'skew-convection',
    description: 'convection skew to the mesh, 2N² unknowns, with its own right-hand side',
    sizes: [1, 2500],
    generate: (size) => skewConvection(size).matrix,
    rightHandSide: (size) => skewConvection(size).rhs,
  },
]

const lookUp = (spec: string): Either<string, [GalleryProblem, number]> => {
  const [name, ...rest] = spec.split(':')
  const problem = galleryProblems.find((candidate) => candidate.name === name)
  const names = galleryProblems.map((known) => known.name)
  if (!problem) return left(unknownWord('model problem', name, names))
  const size = rest.join(':')
  const [smallest, largest] = problem.sizes
  if (!/^\d+$/.test(size) || Number(size) < smallest || Number(size) > largest) {
    const given = size === '' ? 'none was given' : `got ${JSON.stringify(size)}`
    return left(`${name}:N needs a whole number N from ${smallest} to ${largest}, but ${given}`)
  }
  return right([problem, Number(size)])
}

/** The matrix for a name and a size, such as `poisson2d:512`. */
export const galleryMatrix = (spec: string): Either<string, SparseMatrix> =>
  map(([problem, size]: [GalleryProblem, number]) => problem.generate(size))(lookUp(spec))

/** Its right-hand side, if it has its own. */
export const galleryRightHandSide = (spec: string): Either<string, Float64Array | undefined> =>
  map(([problem, size]: [GalleryProblem, number]) => problem.rightHandSide?.(size))(lookUp(spec))
