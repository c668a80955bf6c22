/**
 * A liquid that is stirred by a dilute plume of bubbles. The gas has no inertia, so it moves with
 * the liquid plus a slip, and its drag passes its buoyancy α g to the liquid.
 *
 * N. Nigro, M. Storti and S. Idelsohn, "Two-phase flow modelling in gas-stirred liquid vessels with
 * SUPG-stabilized equal-order interpolations" (1994). Its ∇(α p) is α ∇p here, with p hydrostatic,
 * and the liquid's share of the volume is 1.
 */
import { P1 } from '../../fem/element/elements.js'
import { times } from '../../fem/form/tensor.js'
import { requireKeys, requirePositive, requireThat } from '../../fem/mesh/arguments.js'
import { interpolate } from '../../fem/space/fields.js'
import { space } from '../../fem/space/space.js'
import { carryingFlow, type CarryingElements, type CoupledFlow } from '../carried.js'
import { pecletMatrix } from '../incompressible/peclet-matrix.js'
import { flowProblem, type FlowProblem } from '../incompressible/problem.js'
import { setupOf, type IncompressibleFlowSettings } from '../incompressible/settings.js'
import { requireBubbles, terminalSpeed, type Bubbles } from './bubbles.js'
import { gasFraction, upwards, type GasInlet } from './gas.js'

const LIQUID = ['mesh', 'viscosity', 'boundaries', 'formulation', 'linearisation'] as const

/** The settings of `gasStirredFlow`. `viscosity` is the effective one, turbulence included. */
export interface GasStirredSettings extends Pick<
  IncompressibleFlowSettings,
  (typeof LIQUID)[number]
> {
  /** Of the liquid. */
  readonly density: number
  /** It acts down the last axis. Default 9.81. */
  readonly gravity?: number | undefined
  readonly bubbles: Bubbles
  readonly inlets: readonly GasInlet[]
}

/** The liquid's velocity u, its pressure p above the hydrostatic, and the fraction `gas`. */
export interface GasStirredFlow extends CoupledFlow<CarryingElements<'gas'>> {
  /** How fast the bubbles rise through the liquid, at the lowest inlet. */
  readonly slipSpeed: number
}

const NAME = 'gasStirredFlow'

/** A bubble plume in a vessel, by `pecletMatrix()` unless told otherwise. Bad settings throw. */
export const gasStirredFlow = (settings: GasStirredSettings): GasStirredFlow => {
  requireKeys(NAME, settings, [...LIQUID, 'density', 'gravity', 'bubbles', 'inlets'])
  const { gravity = 9.81, bubbles, inlets, ...liquid } = settings
  const setup = setupOf(NAME, liquid, pecletMatrix())
  const { mesh, formulation } = setup
  const isEqualOrder = formulation.velocity === formulation.pressure
  requireThat(isEqualOrder, `${NAME}: formulation`, 'of equal order', formulation)
  requirePositive('density', settings.density)
  requirePositive('gravity', gravity)
  requireBubbles(bubbles)

  const [fractions, weight] = [space(mesh, { u: P1 }), settings.density * gravity]
  const flow = flowProblem(setup, {
    given: { gas: interpolate(fractions) },
    force: ({ gas }, cell) => upwards(cell, times(gravity, gas.u)),
  })
  const flowUnder = (values: Float64Array): FlowProblem =>
    flow.given({ gas: { space: fractions, values } })
  const gas = gasFraction(fractions, flow.fields(flow.start()), { bubbles, inlets }, weight)
  return { ...carryingFlow(setup, flowUnder, gas), slipSpeed: terminalSpeed(bubbles, weight) }
}
