/** The lid-driven cavity that several papers solve. */
import { boxMesh, probe, type Fields } from '../src/fem.js'
import { incompressibleFlow, type IncompressibleFlow } from '../src/flow.js'
import type { IncompressibleFlowSettings } from '../src/flow.js'
import type { FlowElements } from '../src/flow/incompressible/problem.js'

/** The unit square, whose lid moves at unit speed between corners at rest. */
export const cavity = (
  cells: number,
  fluid: Omit<IncompressibleFlowSettings, 'mesh' | 'boundaries'>,
): IncompressibleFlow =>
  incompressibleFlow({
    ...fluid,
    mesh: boxMesh({ cells: [cells, cells] }),
    boundaries: [
      { on: 'top', velocity: [1, 0] },
      { on: ['left', 'right', 'bottom'], velocity: [0, 0] },
    ],
  })

/** The velocity along x at one point. */
export const speedAlongX = (fields: Fields<FlowElements>, ...point: number[]): number =>
  probe(fields, [point]).u[0][0]
