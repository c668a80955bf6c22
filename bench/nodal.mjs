// Usage: nodal.mjs KIND DEGREE NODES WAY. Times the residual and matrix of a flow in a cube, as one
// of Picard's steps asks for them. WAY is `nodal` or `elements`.
import { argv, stdout } from 'node:process'
import { performance } from 'node:perf_hooks'
import { boxMesh } from 'krylov-ts/fem'
import { incompressibleFlow, nodalFlow, subgridScales } from 'krylov-ts/flow'
import * as K from 'krylov-ts'

const [kind, degree, nodes, way] = [argv[2], Number(argv[3]), Number(argv[4]), argv[5]]
const side = (nodes - 1) / degree

// The paper's rotation and drag. The force is constant, so that no function of ours is timed.
const fluid = {
  mesh: boxMesh({ cells: [side, side, side], kind }),
  viscosity: 0.001,
  rotation: [1, 1, 1],
  resistance: 1000,
  force: [1, 2, 3],
  boundaries: [{ on: () => true, velocity: [0, 0, 0] }],
}
const secondsOf = (act) => {
  const start = performance.now()
  const value = act()
  return { value, seconds: (performance.now() - start) / 1000 }
}
const { value: flow, seconds: setUp } = secondsOf(() =>
  way === 'nodal'
    ? nodalFlow({ ...fluid, degree })
    : incompressibleFlow({
        ...fluid,
        viscousTerm: 'stress',
        formulation: subgridScales({ degree }),
      }),
)
const x = flow.start({ u: ([s, t, r]) => [t * r, -s * r, s * t] })
const times = [0, 1, 2, 3].map(() => secondsOf(() => flow.linearise(x)).seconds)
const entries = K.orThrow(K.assemble(flow.linearise(x).jacobian)).indices.length
stdout.write(JSON.stringify({ seconds: Math.min(...times), setUp, entries }))
