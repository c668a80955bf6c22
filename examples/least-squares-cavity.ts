/**
 * A cavity whose side walls slide in opposite senses, after Carey, Shen and McLay (1998). Least
 * squares makes each Picard step symmetric positive definite, so conjugate gradients solves it.
 */
import { orThrow } from 'krylov-ts'
import { boxMesh, fieldPlot, sample } from 'krylov-ts/fem'
import { leastSquaresNavierStokes } from 'krylov-ts/flow'
import { example } from './common/output.js'

const { options, write } = example({ cells: 20, quick: false })
const n = options.quick ? 4 : options.cells

const speed = 10 / 6
const flow = leastSquaresNavierStokes({
  mesh: boxMesh({ cells: [n, n], to: [10, 6] }),
  viscosity: 6,
  boundaries: [
    { on: 'left', velocity: [0, speed] },
    { on: 'right', velocity: [0, -speed] },
    { on: ['bottom', 'top'], velocity: [0, 0] },
  ],
})
const { fields, message } = orThrow(flow.solve())
console.log(message)

const snapshot = sample(fields)
write(snapshot, [
  fieldPlot(snapshot, { field: 'u', title: 'Velocity', streamlines: 'u' }),
  fieldPlot(snapshot, { field: 'vorticity', title: 'Vorticity', colours: 'diverging' }),
])
