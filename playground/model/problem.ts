/** Where a system comes from. */
import type { ReadOptions } from 'krylov-ts'

export type Source =
  | { readonly kind: 'model'; readonly name: string; readonly size: number }
  | { readonly kind: 'file'; readonly file: File; readonly options: ReadOptions }

export interface ModelProblem {
  readonly title: string
  readonly usualSize: number
  /** What a browser tab can be expected to hold. */
  readonly largestSize: number
}

/** By their names in the gallery. */
export const MODEL_PROBLEMS: Readonly<Record<string, ModelProblem>> = {
  poisson2d: { title: 'Poisson, 2D grid', usualSize: 128, largestSize: 1500 },
  poisson3d: { title: 'Poisson, 3D grid', usualSize: 32, largestSize: 128 },
  diffusion3d: { title: 'Random diffusion, 3D grid', usualSize: 32, largestSize: 128 },
  triangles: { title: 'Poisson, triangles', usualSize: 100, largestSize: 1000 },
  elasticity: { title: 'Elasticity, tetrahedra', usualSize: 12, largestSize: 50 },
  convection: { title: 'Convection in a vortex', usualSize: 80, largestSize: 1000 },
  'skew-convection': { title: 'Convection skew to the mesh', usualSize: 64, largestSize: 700 },
}

/** What decides which solvers apply. */
export type Kind = 'definite' | 'hermitian' | 'general' | 'rectangular'
