/**
 * Parks, de Sturler, Mackey, Johnson and Maiti, "Recycling Krylov subspaces for sequences of linear
 * systems", SIAM J. Sci. Comput. 28 (2006), doi:10.1137/040607277.
 *
 * C = A U is orthonormal, and Arnoldi's process runs orthogonally to it: A V = [C V] G. The rows of
 * G that belong to V are GMRES's Hessenberg matrix, and a step along U cancels the others. c is
 * Cᴴr at the cycle's start. A cycle has `restart` new steps, where the paper counts U among them.
 */
import {
  appended,
  combination,
  finalEntry,
  length,
  minus,
  withoutFinal,
} from '../../dense/columns.js'
import { addColumn, backSubstitute, lastEntry, startRotations } from '../../dense/rotations.js'
import type { HessenbergQr } from '../../dense/rotations.js'
import { withKeys } from '../../solver/combinators.js'
import {
  add,
  basis,
  combine,
  concat,
  gram,
  host,
  last,
  method,
  orthonormalise,
  push,
  scalar,
  slice,
  small,
  transform,
  type Coefficients,
  type Columns,
  type MethodContext,
  type Recurrence,
  type Solver,
  type Start,
} from '../../solver/language.js'
import { arnoldi } from '../../solver/processes/arnoldi.js'
import { harmonicRitz, type Recycling } from './harmonic.js'
import { requiringCount } from './settings.js'
import { withOrthonormalImage, type Subspace } from './subspace.js'

/** The setting of `gcrodr`. */
export interface GcrodrSettings {
  /** The most vectors that are kept from one cycle, or one system, for the next; 10 by default. */
  readonly recycle?: number | undefined
}

const addStep = (qr: HessenbergQr, g: Coefficients, c: Coefficients): HessenbergQr =>
  addColumn(qr, g.slice(c.length))

/** The step in the columns of [U V]. */
const coordinates = (qr: HessenbergQr, G: Columns, c: Coefficients): Coefficients => {
  const y = backSubstitute(qr)
  return [...minus(c, combination(G, y).slice(0, c.length)), ...y]
}

/** The driver takes the first estimate for ‖r‖, so what U gains shows only after a step. */
const residualOf = (qr: HessenbergQr, c: Coefficients): number =>
  qr.R.length === 0 ? length([...c, ...qr.g]) : lastEntry(qr)

const partOf = (recycling: Recycling, name: keyof Recycling): Columns => recycling[name]

const recurrenceOf = (context: MethodContext, count: number) => {
  const { A, field, epsilon } = context
  const process = arnoldi(A)
  const begin = ({ x, r }: Start, { U, C }: Subspace) => {
    // The first column of V is made as the others are, since r may lie almost wholly in C.
    const { h, v } = orthonormalise(C, r)
    const qr = host(startRotations, scalar(host(finalEntry, h)))
    return { x0: x, U, C, V: basis(v), c: host(withoutFinal, h), G: small<Columns>([]), qr }
  }
  type State = ReturnType<typeof begin>
  const recycled = ({ U, C, V, G }: State): Subspace => {
    const overlaps = gram(concat(C, V), U)
    const recycling = host(harmonicRitz, G, overlaps, count, field === 'real', epsilon)
    return {
      U: transform(concat(U, V), host(partOf, recycling, 'U'), count),
      C: transform(concat(C, V), host(partOf, recycling, 'C'), count),
    }
  }
  const recurrence: Recurrence<State> = {
    init: (start) => begin(start, withOrthonormalImage(context, slice(context.subspace, 0, count))),
    step: (state) => {
      const { C, V, G, qr, c } = state
      const { V: both, h } = process.step(concat(C, V))
      const columns = host(appended<Coefficients>, G, h)
      return { ...state, V: push(V, last(both)), G: columns, qr: host(addStep, qr, h, c) }
    },
    residualNorm: ({ qr, c }) => host(residualOf, qr, c),
    solution: ({ x0, U, V, qr, G, c }) =>
      add(x0, combine(concat(U, V), host(coordinates, qr, G, c))),
    subspace: (state) => recycled(state).U,
    restart: (state, start) => begin(start, recycled(state)),
  }
  return recurrence
}

/**
 * GMRES that keeps approximate eigenvectors across restarts. Pass a result's `subspace` to the next
 * solve to keep them across systems too; its matrix may differ.
 */
export const gcrodr = (settings: GcrodrSettings = {}): Solver => {
  const { recycle } = settings
  const count = recycle ?? 10
  const recurrence = (context: MethodContext) => recurrenceOf(context, count)
  const solver = method('gcrodr', { minimises: 'residual' }, recurrence, { recycle })
  return withKeys('gcrodr', settings, ['recycle'], requiringCount('recycle', count, solver))
}
