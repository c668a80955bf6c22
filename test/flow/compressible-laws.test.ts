import fc from 'fast-check'
import * as K from 'krylov-ts'
import { boxMesh, interpolate, mapPoints, P1, sample, space, unstructuredMesh } from 'krylov-ts/fem'
import * as F from 'krylov-ts/flow'
import { describe, expect, test } from 'vitest'
import { navierStokes, symmetrising } from '../../src/flow/compressible/equations.js'
import { discretisationOf } from '../../src/flow/compressible/flow.js'
import { checkedState, fullGas } from '../../src/flow/compressible/gas.js'
import { conversionOf } from '../../src/flow/compressible/variables.js'

const holds = (arbitrary, law, numRuns = 12) =>
  fc.assert(fc.property(arbitrary, law), { seed: 9, numRuns, endOnFailure: true })

const from = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((k) => low + ((high - low) * k) / 1e6)
const several = (each, count) => fc.array(each, { minLength: count, maxLength: count })
const decades = (count) => from(-count, count).map((power) => 10 ** power)

/** A gas, and a state of it up to Mach 3 along each axis. */
const gasIn = (dimension) =>
  fc
    .tuple(from(1.1, 1.67), decades(1), decades(1), decades(1), several(from(-3, 3), dimension))
    .map(([gamma, gasConstant, density, pressure, machs]) => {
      const c = Math.sqrt((gamma * pressure) / density)
      const given = { density, pressure, velocity: machs.map((mach) => mach * c) }
      const gas = fullGas({ gamma, gasConstant })
      return { gas, c, given, state: checkedState(gas, dimension, given, 'the state') }
    })
const anyGas = fc.integer({ min: 1, max: 3 }).chain(gasIn)

const VARIABLES = {
  conservation: F.conservationVariables,
  pressure: F.pressureVariables,
  entropy: F.entropyVariables,
}

const segment = interpolate(space(boxMesh({ cells: [1] }), { u: P1 }))

/** Derivatives are symbolic, even at a state of numbers, so a kernel must work them out. */
const numbersOf = (nested) => {
  const { entries } = sample(segment, () => ({ entries: nested.flat(3) })).fields
  let next = 0
  const filled = (part) => (Array.isArray(part) ? part.map(filled) : entries[next++][0])
  return filled(nested)
}
const jacobiansOf = (state) => numbersOf(navierStokes.jacobians(state))
const massOf = (variables, gas, Y) => numbersOf(conversionOf(variables, gas, Y))

const dot = (u, v) => u.reduce((sum, value, k) => sum + value * v[k], 0)
const transpose = (A) => A[0].map((_, j) => A.map((row) => row[j]))
const multiply = (A, B) => A.map((row) => transpose(B).map((column) => dot(row, column)))
const largest = (values) => Math.max(...[values].flat(3).map(Math.abs))
const expectClose = (ours, exact, tolerance, scale = largest(exact)) => {
  const wanted = [exact].flat(3)
  const gaps = [ours].flat(3).map((value, k) => value - wanted[k])
  expect(gaps).toHaveLength(wanted.length)
  expect(largest(gaps)).toBeLessThanOrEqual(tolerance * scale)
}

/** Euler's flux along n, as the textbooks have it. */
const fluxOf = (gamma, U, n) => {
  const [rho, m, E] = [U[0], U.slice(1, -1), U.at(-1)]
  const [p, speed] = [(gamma - 1) * (E - dot(m, m) / (2 * rho)), dot(m, n) / rho]
  return [rho * speed, ...m.map((part, i) => part * speed + p * n[i]), (E + p) * speed]
}
const conservedOf = (gamma, { density, velocity, pressure }) => [
  density,
  ...velocity.map((u) => density * u),
  pressure / (gamma - 1) + (density * dot(velocity, velocity)) / 2,
]
const axesIn = (vector) => vector.map((_, i) => vector.map((_, j) => Number(i === j)))

/** ∂f/∂x by central differences, with a step for each component. */
const differences = (f, x, steps) =>
  transpose(
    x.map((_, j) => {
      const [up, down] = [1, -1].map((way) => f(x.map((v, k) => v + (k === j) * way * steps[j])))
      return up.map((value, i) => (value - down[i]) / (2 * steps[j]))
    }),
  )

/** The sizes of mass, momentum and energy. */
const unitsOf = ({ c, given }) =>
  [1, ...given.velocity.map(() => c), c * c].map((unit) => unit * given.density)
const inUnits = (A, units) => A.map((row, i) => row.map((a, j) => (a * units[j]) / units[i]))

/** A rotation, as a product of turns in the coordinate planes. */
const rotationBy = (angles, dimension) =>
  [
    [0, 1],
    [1, 2],
    [0, 2],
  ]
    .filter(([, j]) => j < dimension)
    .reduce(
      (Q, [i, j], k) => {
        const turn = axesIn(Q)
        turn[i][i] = turn[j][j] = Math.cos(angles[k])
        turn[i][j] = -(turn[j][i] = Math.sin(angles[k]))
        return multiply(turn, Q)
      },
      axesIn(Array(dimension).fill(0)),
    )
const angles = several(from(-Math.PI, Math.PI), 3)
const turn = (Q, v) => Q.map((row) => dot(row, v))
const turnMiddle = (Q, U) => [U[0], ...turn(Q, U.slice(1, -1)), U.at(-1)]

describe('at a point', () => {
  test("the fluxes are Euler's, and the Jacobians are their derivatives", () =>
    holds(anyGas, (drawn) => {
      const { gas, state, given } = drawn
      const [U, units] = [conservedOf(gas.gamma, given), unitsOf(drawn)]
      const [fluxes, jacobians] = [navierStokes.fluxes(state), jacobiansOf(state)]
      const steps = units.map((unit) => 1e-6 * unit)
      axesIn(given.velocity).forEach((n, i) => {
        expectClose(fluxes[i], fluxOf(gas.gamma, U, n), 1e-12)
        const A = differences((near) => fluxOf(gas.gamma, near, n), U, steps)
        expectClose(inUnits(jacobians[i], units), inUnits(A, units), 1e-7)
      })
    }))

  test.each(Object.keys(VARIABLES))('%s variables lead back to the state, with their A₀', (name) =>
    holds(anyGas, ({ gas, state, given, c }) => {
      const variables = VARIABLES[name]
      const Y = variables.of(state)
      const { density, velocity, pressure, temperature } = variables.stateOf(gas, Y)
      const ideal = given.pressure / (given.density * gas.gasConstant)
      const ratios = [density / given.density, pressure / given.pressure, temperature / ideal]
      expectClose(ratios, [1, 1, 1], 1e-11)
      expectClose(velocity, given.velocity, 1e-12, c)
      const middle = Y.slice(1, -1)
      expect(variables.flaw(Y[0], dot(middle, middle), Y.at(-1), gas)).toBeUndefined()

      const sizes = [Math.abs(Y[0]) + 1e-3, ...middle.map(() => largest(middle)), Y.at(-1)]
      const steps = sizes.map((size) => 1e-7 * size)
      const U = (near) => conservedOf(gas.gamma, variables.stateOf(gas, near))
      const [ours, exact] = [massOf(variables, gas, Y), differences(U, Y, steps)].map((A) =>
        A.map((row) => row.map((entry, j) => entry * sizes[j])),
      )
      ours.forEach((row, i) => expectClose(row, exact[i], 1e-6))
    }),
  )

  test('entropy variables are the gradient of −ρs, and make the equations symmetric', () =>
    holds(fc.tuple(anyGas, several(from(-1, 1), 5)), ([drawn, direction]) => {
      const { gas, state, given } = drawn
      const [V, units] = [F.entropyVariables.of(state), unitsOf(drawn)]
      const entropy = (U) => {
        const { density, pressure } = navierStokes.stateOf(gas, U)
        return [-density * Math.log(pressure / density ** gas.gamma)]
      }
      const steps = units.map((unit) => 1e-7 * unit)
      const [gradient] = differences(entropy, conservedOf(gas.gamma, given), steps)
      const scaled = (v) => v.map((value, k) => value * units[k])
      expectClose(scaled(V), scaled(gradient), 1e-6)

      const A0 = massOf(F.entropyVariables, gas, V)
      for (const S of [A0, ...jacobiansOf(state).map((A) => multiply(A, A0))]) {
        const plain = S.map((row, i) => row.map((entry, j) => entry / (units[i] * units[j])))
        expectClose(plain, transpose(plain), 1e-11)
      }
      const z = units.map((unit, k) => direction[k] / unit)
      expect(dot(z, turn(A0, z))).toBeGreaterThan(0)
    }))

  test('in the symmetrising basis each Jacobian is u I + c (e₀ eᵢᵀ + eᵢ e₀ᵀ)', () =>
    holds(anyGas, ({ state, given, c }) => {
      const basis = symmetrising(navierStokes, state)
      const [to, back] = numbersOf([basis.to, basis.from])
      expectClose(multiply(to, back), axesIn(to), 1e-11)
      jacobiansOf(state).forEach((A, axis) => {
        const exact = axesIn(to).map((row) => row.map((one) => one * given.velocity[axis]))
        exact[0][axis + 1] = exact[axis + 1][0] = c
        expectClose(multiply(to, multiply(A, back)), exact, 1e-10)
      })
    }))

  test('the flux of a turned state along a turned axis is the turned flux', () =>
    holds(fc.tuple(anyGas, angles), ([{ state }, by]) => {
      const Q = rotationBy(by, state.velocity.length)
      const turned = navierStokes.fluxes({ ...state, velocity: turn(Q, state.velocity) })
      navierStokes.fluxes(state).forEach((flux, i) => {
        const along = transpose(turned).map((row) => dot(row, transpose(Q)[i]))
        expectClose(along, turnMiddle(Q, flux), 1e-12, largest(turned))
      })
    }))
})

const MESHES = {
  intervals: (seed) => boxMesh({ cells: [[0, 0.1 + (seed % 7) / 20, 0.6, 1]] }),
  triangles: (seed) => unstructuredMesh({ cells: [3, 3], seed }),
  quadrilaterals: (seed) =>
    mapPoints(([x, y]) => [x + 0.1 * Math.sin(seed + 4 * y), y * (1 + 0.3 * x * x)])(
      boxMesh({ cells: [3, 3] }),
    ),
  tetrahedra: (seed) => unstructuredMesh({ cells: [2, 2, 2], seed }),
  hexahedra: (seed) =>
    mapPoints(([x, y, z]) => [x + 0.1 * Math.sin(seed + 4 * y * z), y + 0.2 * x * z, z])(
      boxMesh({ cells: [2, 2, 2] }),
    ),
}
const seeds = fc.integer({ min: 1, max: 1000 })
const allOf = (mesh) => [...mesh.boundaries.keys()]

const CHOICES = {
  'the default': {},
  'entropy variables': {
    variables: F.entropyVariables,
    shockCapturing: F.entropyViscosity({ net: true }),
  },
  'pressure variables': { variables: F.pressureVariables, stabilisation: F.scalarUpwinding() },
  'element matrices': { stabilisation: F.elementMatrixUpwinding(), advection: 'cellwise' },
  bubbles: { stabilisation: F.multiscaleBubbles, advection: 'cellwise' },
  'absolute Jacobians': { stabilisation: F.absoluteUpwinding, shockCapturing: 'none' },
  edges: { stabilisation: F.edgeUpwinding(), shockCapturing: 'none' },
  hypersonic: { stabilisation: F.transientUpwinding(), shockCapturing: F.weightedViscosity() },
  'low Mach': { stabilisation: F.characteristicUpwinding, preconditioning: F.choiMerkle() },
}

/** The residual of the initial state with every equation kept, a row for each vertex. */
const residualOf = (settings) => {
  const { problem, viscosityAt, model } = discretisationOf(settings)
  const { mesh, initial } = settings
  const Y = (point) =>
    model.variables.of(checkedState(model.gas, mesh.dimension, initial(point), 'the state'))
  const x = problem.start({ Y })
  const { values } = problem.given({ viscosity: viscosityAt(x) }).reactions(x)
  const width = mesh.dimension + 2
  return Array.from({ length: mesh.points.length / mesh.dimension }, (_, k) => [
    ...values.subarray(k * width, (k + 1) * width),
  ])
}

/** A state that varies by a fifth from place to place. */
const rippled =
  ({ given, c }, phase) =>
  (point) => {
    const wave = (k) => 0.2 * Math.sin(phase + k + dot(point, [5 + k, 7 - k, 3]))
    return {
      density: given.density * (1 + wave(0)),
      pressure: given.pressure * (1 + wave(1)),
      velocity: given.velocity.map((u, i) => u + c * wave(2 + i)),
    }
  }

describe('on a mesh', () => {
  test.each([
    ['the default', 'intervals'],
    ['entropy variables', 'quadrilaterals'],
    ['pressure variables', 'hexahedra'],
    ['element matrices', 'triangles'],
    ['bubbles', 'triangles'],
    ['absolute Jacobians', 'quadrilaterals'],
    ['edges', 'tetrahedra'],
    ['hypersonic', 'triangles'],
    ['low Mach', 'quadrilaterals'],
  ])('a uniform stream is steady: %s, %s', (choice, kind) =>
    holds(
      fc.tuple(gasIn(MESHES[kind](1).dimension), seeds),
      ([{ gas, given, c }, seed]) => {
        const mesh = MESHES[kind](seed)
        const boundaries = [{ on: allOf(mesh), farField: given }]
        const settings = { ...CHOICES[choice], mesh, gas, boundaries, initial: () => given }
        expect(largest(residualOf(settings))).toBeLessThan(1e-11 * given.density * c)
      },
      2,
    ),
  )

  test.each([
    ['the default', 'triangles'],
    ['entropy variables', 'quadrilaterals'],
    ['absolute Jacobians', 'triangles'],
    ['edges', 'tetrahedra'],
  ])('turning the mesh and the flow turns the residual: %s, %s', (choice, kind) =>
    holds(
      fc.tuple(gasIn(MESHES[kind](1).dimension), seeds, angles),
      ([drawn, seed, by]) => {
        const [straight, field] = [MESHES[kind](seed), rippled(drawn, seed)]
        const seenAlong = (Q) => {
          const moved = (state) => ({ ...state, velocity: turn(Q, state.velocity) })
          return residualOf({
            ...{ ...CHOICES[choice], gas: drawn.gas },
            mesh: mapPoints((point) => turn(Q, point))(straight),
            boundaries: [{ on: allOf(straight), farField: moved(drawn.given) }],
            initial: (point) => moved(field(turn(transpose(Q), point))),
          })
        }
        const Q = rotationBy(by, straight.dimension)
        const expected = seenAlong(axesIn(Q)).map((row) => turnMiddle(Q, row))
        expectClose(seenAlong(Q), expected, 1e-8)
      },
      2,
    ),
  )

  test.each(['the default', 'entropy variables', 'pressure variables', 'absolute Jacobians'])(
    'on a torus, what one vertex gains the others lose: %s',
    (choice) =>
      holds(
        fc.tuple(gasIn(2), seeds),
        ([drawn, seed]) => {
          const residual = residualOf({
            ...{ ...CHOICES[choice], initial: rippled(drawn, seed), reference: drawn.given },
            gas: { ...drawn.gas, viscosity: 0.01 },
            mesh: boxMesh({ cells: [[0, 0.2, 0.7, 1], 3], split: 'rising' }),
            periodic: [
              ['left', 'right'],
              ['bottom', 'top'],
            ],
          }).filter((row) => row.length > 0)
          for (const equation of transpose(residual)) {
            const total = equation.reduce((a, b) => a + b)
            expect(Math.abs(total)).toBeLessThan(1e-12 * largest(equation))
          }
        },
        2,
      ),
  )

  test('a closed tube keeps its mass and energy through time', () =>
    holds(
      fc.tuple(gasIn(1), seeds),
      ([drawn, seed]) => {
        const still = { ...drawn, given: { ...drawn.given, velocity: [0] } }
        const flow = F.compressibleFlow({
          ...{ mesh: boxMesh({ cells: [10] }), gas: drawn.gas, initial: rippled(still, seed) },
          boundaries: [{ on: ['left', 'right'], wall: 'slip' }],
        })
        const { x } = K.orThrow(flow.evolve({ steps: 4, solver: K.newton, refresh: 'step' }))
        const total = (U, k) =>
          Array.from({ length: 11 }, (_, i) => U[3 * i + k] / (i % 10 ? 1 : 2)).reduce(
            (a, b) => a + b,
          )
        expect(largest([...x].map((value, k) => value / flow.start[k] - 1 || 0))).toBeGreaterThan(
          0.01,
        )
        for (const k of [0, 2]) expectClose(total(x, k), total(flow.start, k), 1e-8)
      },
      2,
    ))
})
