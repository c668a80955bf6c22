// Usage: flow-step.mjs SIDE STEPS. Times the steps of a blast in a box, with the default choices.
import { argv, stdout } from 'node:process'
import { boxMesh } from '../dist/src/fem.js'
import { compressibleFlow } from '../dist/src/flow.js'
import { orThrow } from '../dist/src/index.js'

const [side, steps] = argv.slice(2).map(Number)

// The waves span as many cells on any mesh, so that each step is as hard to solve as the others.
const flow = compressibleFlow({
  mesh: boxMesh({ cells: [side, side], to: [side, side], split: 'rising' }),
  boundaries: [{ on: ['left', 'right', 'bottom', 'top'], wall: 'slip' }],
  initial: ([x, y]) => {
    const bump = (Math.sin((Math.PI * x) / 16) * Math.sin((Math.PI * y) / 16)) ** 8
    return { density: 1 + bump, pressure: 1 + 3 * bump }
  },
})
const states = []
orThrow(flow.evolve({ steps, onStep: (state) => states.push(state) }))

// The first step, which compiles the kernels and analyses the pattern, is left out.
const passes = states.slice(1).map(({ seconds, iterations, innerIterations }, k) => ({
  assembly: (seconds.assembly - states[k].seconds.assembly) / iterations,
  solve: (seconds.solve - states[k].seconds.solve) / iterations,
  iterations: innerIterations / iterations,
}))
const least = (key) => Math.min(...passes.map((pass) => pass[key]))
const [assembly, solve, iterations] = ['assembly', 'solve', 'iterations'].map(least)
stdout.write(JSON.stringify({ assembly, solve, iterations }))
