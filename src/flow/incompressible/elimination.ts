/** Between the fields u and p, and the unknowns of a formulation that has u alone. */
import { listOfIntegrals, onCells } from '../../fem/form/integral.js'
import { times } from '../../fem/form/tensor.js'
import { weakProblem } from '../../fem/problem.js'
import { solveLinear } from '../../fem/solve-linear.js'
import { interpolate, requireFields, unknownsOf } from '../../fem/space/fields.js'
import type { FieldData, Fields } from '../../fem/space/fields.js'
import { space, vectorOf, type Space } from '../../fem/space/space.js'
import { orThrow } from '../../solve/result.js'
import type { FlowSetup } from './settings.js'

export interface Elimination {
  readonly space: Space
  readonly reduce: (initial: Fields | FieldData) => Fields
  /** Adds the pressure, projected onto the formulation's element for it. */
  readonly recover: (velocity: Fields) => Fields
}

export const eliminationOf = (setup: FlowSetup, whole: Space): Elimination | undefined => {
  const { mesh, density } = setup
  const { velocity, pressure, eliminatedPressure } = setup.formulation
  if (!eliminatedPressure) return undefined
  const own = space(mesh, { u: vectorOf(velocity) }, { periodic: setup.periodic })
  const [velocities, pressures] = ['u', 'p'].map((name) => unknownsOf(whole, name))
  const projection = weakProblem(space(mesh, { p: pressure }, { periodic: setup.periodic }), {
    form: ({ p }, { p: q }, cell, { flow }) => [
      onCells(times(p, q)),
      ...listOfIntegrals(eliminatedPressure(flow.u, times(-density, q), cell)),
    ],
    given: { flow: interpolate(own) },
  })
  return {
    space: own,
    reduce: (initial) => {
      const isFields = initial.values instanceof Float64Array
      const fields = isFields ? (initial as Fields) : interpolate(whole, initial as FieldData)
      const values = requireFields(fields, whole)
      return { space: own, values: Float64Array.from(velocities, (k) => values[k]) }
    },
    recover: ({ values: u }) => {
      const { fields } = orThrow(solveLinear(projection.given({ flow: { space: own, values: u } })))
      const values = new Float64Array(whole.size)
      velocities.forEach((unknown, k) => (values[unknown] = u[k]))
      pressures.forEach((unknown, k) => (values[unknown] = fields.values[k]))
      return { space: whole, values }
    },
  }
}
