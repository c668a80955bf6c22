/**
 * MacKinnon and Carey, "Analysis of material interface discontinuities and superconvergent fluxes
 * in finite difference theory", J. Comput. Phys. (1988).
 *
 * A temporary node is put on each jump in k, and eliminated across the layers. That gives the
 * harmonic mean, with corrections to the source and the reaction. Its differences along the layer
 * are borrowed from its two neighbours, so the stencil stays as narrow as it was.
 */
import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import { Constraints } from '../../fem/conditions/constraints.js'
import { P1 } from '../../fem/element/elements.js'
import { axesOf } from '../../fem/form/calculus.js'
import type { Coefficient } from '../../fem/form/cell.js'
import { onBoundary } from '../../fem/form/integral.js'
import { requireKeys, requirePositive, requireThat } from '../../fem/mesh/arguments.js'
import { pointAt } from '../../fem/mesh/geometry.js'
import type { Mesh } from '../../fem/mesh/mesh.js'
import type { Snapshot } from '../../fem/output/snapshot.js'
import { weakProblem } from '../../fem/problem.js'
import { interpolate } from '../../fem/space/fields.js'
import { space, type Space } from '../../fem/space/space.js'
import { cg } from '../../methods/short/cg.js'
import { adjoint, compose, sum } from '../../operator/algebra.js'
import { entriesOf } from '../../operator/assemble.js'
import { stored } from '../../operator/leaves.js'
import { diagonal } from '../../operator/matrices.js'
import { blockOperator, restriction } from '../../operator/structured/index.js'
import { schurComplement, stencil } from '../../operator/structured/index.js'
import { amg } from '../../preconditioners/amg/index.js'
import { direct } from '../../preconditioners/direct.js'
import type { Solution } from '../../solve/result.js'
import { solve } from '../../solve/solve.js'
import { precondition, until } from '../../solver/combinators.js'
import { relativeResidual } from '../../solver/criteria.js'
import { diagonalOf, multiplyVector } from '../../sparse/arithmetic.js'
import { inField, type Operator } from '../../term/operator.js'
import { sortBoundaries } from './boundaries.js'
import type { FluxBoundary, ScalarField, TransportBoundary } from './boundaries.js'
import { checked } from './coefficients.js'
import { nodalFluxes } from './layered-flux.js'
import { LayeredGrid } from './layers.js'
import { driverOf, type LinearDriver } from './linear.js'

/** The settings of `layeredDiffusion`. */
export interface LayeredDiffusionSettings {
  /** From `boxMesh`, evenly spaced or not. Its lines need not follow the interfaces. */
  readonly mesh: Mesh
  /** Where k jumps, in rising order; nowhere by default. */
  readonly interfaces?: readonly number[] | undefined
  /** The axis along which the layers follow each other; 0 by default. */
  readonly axis?: number | undefined
  /** k in each layer. */
  readonly diffusivity: readonly number[]
  /** c ≥ 0, and f. Both are taken to be continuous, and are 0 by default. */
  readonly reaction?: Coefficient | undefined
  readonly source?: Coefficient | undefined
  /** A boundary that is not listed is insulated. */
  readonly boundaries?: readonly TransportBoundary[] | undefined
}

/** u and its `flux` −k ∇u, on the mesh with a grid line added at each interface. */
export interface LayeredSolution extends Solution<Float64Array> {
  readonly snapshot: Snapshot & {
    readonly fields: { readonly u: Float64Array; readonly flux: readonly Float64Array[] }
  }
}

/** A symmetric system for the vertices of the mesh that are not fixed, in their order. */
export interface LayeredProblem extends LinearDriver<LayeredSolution> {
  readonly operator: Operator<'real'>
  readonly load: Float64Array
}

const NAME = 'layeredDiffusion'
const KEYS = ['mesh', 'interfaces', 'axis', 'diffusivity', 'reaction', 'source', 'boundaries']

const image = (A: Operator, x: Float64Array): Float64Array =>
  multiplyVector(entriesOf(A), { re: x }).re

const less = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, k) => value - b[k])

/** Differences along some axes. `weight` is k times the area of a link's cross-section. */
const differences = (
  grid: LayeredGrid,
  axes: readonly number[],
  weight: (node: number, axis: number, step: number, diffusivity: number) => number,
  own?: Float64Array,
): Operator<'real'> => {
  const origin = grid.counts.map(() => 0)
  const offsets = [origin, ...axes.flatMap((axis) => [origin.with(axis, -1), origin.with(axis, 1)])]
  const coefficients = new Float64Array(grid.size * offsets.length)
  for (let node = 0, at = 0; node < grid.size; node++) {
    const centre = at++
    coefficients[centre] = own?.[node] ?? 0
    for (const axis of axes) {
      for (const { step, length, diffusivity } of grid.links(node, axis)) {
        const conductance = step && weight(node, axis, step, diffusivity) / length
        coefficients[at++] = -conductance
        coefficients[centre] += conductance
      }
    }
  }
  return stencil({ grid: grid.counts, offsets, coefficients })
}

/** The differences along the layers. A temporary node lends its own to those that interpolate it. */
const alongLayers = (grid: LayeredGrid, pivots: Float64Array): Operator<'real'> => {
  const thickness = (node: number): number => grid.meanAt(node) * grid.width(node, grid.axis)
  const carried = new Float64Array(grid.size).map((_, node) => thickness(node))
  for (let node = 0; node < grid.size; node++) {
    if (!grid.isTemporary(node)) continue
    for (const { step, length, diffusivity } of grid.links(node, grid.axis)) {
      const share = (diffusivity * grid.area(node, grid.axis)) / length / pivots[node]
      carried[node + step] += share * thickness(node)
    }
  }
  const axes = axesOf(grid.counts.length).filter((axis) => axis !== grid.axis)
  return differences(grid, axes, (node, axis, step) => {
    const breadth = grid.area(node, axis) / grid.width(node, grid.axis)
    return (breadth * (carried[node] + carried[node + step])) / 2
  })
}

/** Adds the flux conditions to the diagonal and the load, by each node's share of the boundary. */
const addFluxes = (
  nodes: Space<ScalarField>,
  fluxes: readonly Required<FluxBoundary>[],
  { own, load }: Record<'own' | 'load', Float64Array>,
): void => {
  for (const { on, ...data } of fluxes) {
    const boundary = weakProblem(nodes, { form: (_, { u: v }) => onBoundary(on, v) })
    boundary.residual(boundary.start()).forEach((area, node) => {
      if (area === 0) return
      const [inflow, transfer, ambient] = [data.inflow, data.transfer, data.ambient].map((value) =>
        typeof value === 'number' ? value : value(pointAt(nodes.mesh, node), 0),
      )
      own[node] += area * transfer
      load[node] += area * (inflow + transfer * ambient)
    })
  }
}

const gridOf = ({ mesh, interfaces = [], axis = 0, diffusivity }: LayeredDiffusionSettings) => {
  requireThat(Array.isArray(interfaces), `${NAME}: interfaces`, 'a list', interfaces)
  const isPerLayer = Array.isArray(diffusivity) && diffusivity.length === interfaces.length + 1
  const expected = `a list of ${interfaces.length + 1}, one for each layer`
  requireThat(isPerLayer, `${NAME}: diffusivity`, expected, diffusivity)
  diffusivity.forEach((k, layer) => requirePositive(`${NAME}: diffusivity[${layer}]`, k))
  return new LayeredGrid(mesh, axis, interfaces, diffusivity)
}

/** −∇ · (k ∇u) + c u = f through flat layers, by differences: u and its flux are of second order. */
export const layeredDiffusion = (settings: LayeredDiffusionSettings): LayeredProblem => {
  requireKeys(NAME, settings, KEYS)
  const grid = gridOf(settings)
  const nodes = space(grid.mesh, { u: P1 })
  const [reaction, source] = [
    checked(`${NAME}: reaction`, settings.reaction, 0),
    checked(`${NAME}: source`, settings.source),
  ].map((u) => interpolate(nodes, { u }).values)
  const [own, load] = [reaction, source].map((data) => data.map((x, k) => x * grid.volume(k)))
  const { fixed, fluxes } = sortBoundaries(NAME, grid.mesh, settings.boundaries)
  addFluxes(nodes, fluxes, { own, load })
  const constraints = new Constraints(nodes, fixed)
  const known = constraints.imposed(new Float64Array(grid.size), 0)

  const across = differences(
    grid,
    [grid.axis],
    (node, axis, _, k) => k * grid.area(node, axis),
    own,
  )
  const pivots = diagonalOf(entriesOf(across)).re
  const along = alongLayers(grid, pivots)
  const whole = sum(across, along)

  const isFixed = new Set(constraints.fixed)
  const [temporary, kept] = [true, false].map((wanted) => {
    const isPicked = (node: number): boolean =>
      grid.isTemporary(node) === wanted && !isFixed.has(node)
    return restriction(axesOf(grid.size).filter(isPicked), grid.size)
  })
  const part = (A: Operator, rows: Operator, columns: Operator): Operator =>
    stored(entriesOf(compose(rows, A, adjoint(columns))))
  const blocks = [temporary, kept].map((rows) =>
    [temporary, kept].map((to) => part(across, rows, to)),
  )
  const reciprocals = diagonal(image(temporary, pivots).map((pivot) => 1 / pivot))
  const condensed = sum(
    schurComplement(blockOperator(blocks), reciprocals),
    part(along, kept, kept),
  )
  const operator = inField<'real'>(stored(entriesOf(condensed)))
  const reduced = less(
    image(kept, less(load, image(whole, known))),
    image(compose(blocks[1][0], reciprocals, temporary), less(load, image(across, known))),
  )

  const withValues = (u: Float64Array, at: Operator, values: Float64Array): Float64Array =>
    image(adjoint(at), values).map((value, node) => value + u[node])
  const recovered = (solution: Solution<Float64Array>): ReturnType<LayeredProblem['solve']> => {
    const atVertices = withValues(known, kept, solution.x)
    const imbalance = image(temporary, less(load, image(whole, atVertices)))
    const onInterfaces = inField<'real'>(part(whole, temporary, temporary))
    return pipe(
      solve(onInterfaces, imbalance, precondition(direct())(cg)),
      E.map(({ x }) => {
        const u = withValues(atVertices, temporary, x)
        const absorbed = u.map((value, node) => reaction[node] * value - source[node])
        const fields = { u, flux: nodalFluxes(grid, u, absorbed) }
        return { ...solution, snapshot: { mesh: grid.mesh, fields } }
      }),
    )
  }
  const usual = pipe(cg, precondition(amg()), until(relativeResidual(1e-10)))
  return {
    operator,
    load: reduced,
    ...driverOf(usual, (solver, options) =>
      E.chainW(recovered)(solve(operator, reduced, solver, options)),
    ),
  }
}
