/** Clean bubbles that rise at their terminal speed through a liquid at hydrostatic pressure. */
import { power } from '../../fem/form/functions.js'
import { minus, over, plus, times, type Expression } from '../../fem/form/tensor.js'
import { requireKeys, requirePositive } from '../../fem/mesh/arguments.js'

/** The bubbles of a `gasStirredFlow`. */
export interface Bubbles {
  /** At the lowest inlet. */
  readonly radius: number
  /** The liquid's molecular viscosity, which sets their drag. */
  readonly viscosity: number
  /** The absolute pressure at the top of the mesh. With it, bubbles expand as an ideal gas. */
  readonly surfacePressure?: number | undefined
}

export const requireBubbles = (bubbles: Bubbles): void => {
  requireKeys('bubbles', bubbles, ['radius', 'viscosity', 'surfacePressure'])
  const { radius, viscosity, surfacePressure = 1 } = bubbles
  for (const [name, value] of Object.entries({ radius, viscosity, surfacePressure })) {
    requirePositive(`bubbles.${name}`, value)
  }
}

/** Where buoyancy equals the drag 4π μ r u. `weight` is the liquid's ρ g. */
export const terminalSpeed = ({ radius, viscosity }: Bubbles, weight: number): number =>
  (weight * radius * radius) / (3 * viscosity)

/** At a height: the density of the gas over that at the inlet, and its speed through the liquid. */
export const bubblesAt = (
  bubbles: Bubbles,
  weight: number,
  levels: { readonly inlet: number; readonly surface: number },
  height: Expression,
): { readonly density: Expression; readonly slip: Expression } => {
  const [{ surfacePressure }, slip] = [bubbles, terminalSpeed(bubbles, weight)]
  if (surfacePressure === undefined) return { density: 1, slip }
  const pressure = (z: Expression): Expression =>
    plus(surfacePressure, times(weight, minus(levels.surface, z)))
  const density = over(pressure(height), pressure(levels.inlet))
  return { density, slip: times(slip, power(density, -2 / 3)) }
}
