/** Boundary data of an incompressible flow. */
import type { Condition, Place } from '../../fem/conditions/condition.js'
import type { Coefficient } from '../../fem/form/cell.js'
import { listOfNames, type Names } from '../../fem/form/integral.js'
import { requireKeys, requireThat } from '../../fem/mesh/arguments.js'
import type { Point } from '../../fem/mesh/cells.js'
import { boundaryNamed, type Mesh } from '../../fem/mesh/mesh.js'
import { invalidInput } from '../../term/fault.js'

/**
 * Where two velocities meet, the later one holds, and a component that is `undefined` stays free.
 * An outflow has μ ∂u/∂n = p n. A pressure sets the level of an enclosed flow, at the nearest node.
 */
export type FlowCondition =
  | { readonly on: Place; readonly velocity: Coefficient<readonly (number | undefined)[]> }
  | { readonly on: Place; readonly slip: true }
  | { readonly on: Names; readonly traction: Coefficient<Point> }
  | { readonly on: Names; readonly outflow: true }
  | { readonly at: Point; readonly pressure: Coefficient }

const KINDS = ['velocity', 'slip', 'traction', 'outflow', 'pressure']

export const requireConditions = (mesh: Mesh, conditions: readonly FlowCondition[]): void => {
  requireThat(Array.isArray(conditions), 'conditions', 'a list', conditions)
  conditions.forEach((condition, k) => {
    const name = `conditions[${k}]`
    requireKeys(name, condition, ['on', 'at', ...KINDS])
    const given = Object.entries(condition).filter(([key]) => KINDS.includes(key))
    if (given.length !== 1 || given[0][1] === undefined) {
      throw invalidInput(`${name} needs exactly one of ${KINDS.join(', ')}`)
    }
    const [[kind, value]] = given
    requireKeys(`${name}, a ${kind} condition,`, condition, [
      kind === 'pressure' ? 'at' : 'on',
      kind,
    ])
    if (kind === 'slip' || kind === 'outflow') {
      requireThat(value === true, `${name}.${kind}`, 'true', value)
    }
    if ('traction' in condition || 'outflow' in condition) {
      const { on } = condition
      requireThat(typeof on === 'string' || Array.isArray(on), `${name}.on`, 'names', on)
      for (const part of listOfNames(on)) boundaryNamed(mesh, part)
    }
  })
  if (pressureConditions(conditions).length > 1) {
    throw invalidInput('the pressure can be given at one point only')
  }
}

export const velocityConditions = (conditions: readonly FlowCondition[]): Condition[] =>
  conditions.flatMap((condition): Condition[] => {
    if ('velocity' in condition) return [{ on: condition.on, fix: { u: condition.velocity } }]
    return 'slip' in condition ? [{ on: condition.on, slip: 'u' }] : []
  })

export const pressureConditions = (conditions: readonly FlowCondition[]): Condition[] =>
  conditions.flatMap((condition) =>
    'pressure' in condition ? [{ at: condition.at, fix: { p: condition.pressure } }] : [],
  )
