import { boxMesh, interpolate, P1, probe, sample, space, vectorOf, type Point } from '../src/fem.js'
import { gasStirredFlow, type GasStirredSettings } from '../src/flow.js'
import { bubblesAt } from '../src/flow/two-phase/bubbles.js'
import { gasFraction } from '../src/flow/two-phase/gas.js'
import { orThrow, solveNonlinear } from '../src/index.js'
import { recomputed, within, withinPercent, type Check, type Paper } from './paper.js'

const [WIDTH, HEIGHT, NOZZLE, FRACTION] = [0.3, 0.6, 0.015, 1.5e-4]
const WATER = { density: 1000, viscosity: 0.09 }
const MOLECULAR = 1.25e-3

/** The nozzle's profile is the same on every mesh: level over one coarse cell, and then a ramp. */
const inlet = ([x]: Point): number => FRACTION * Math.max(0, Math.min(1, 2 - x / NOZZLE))

/** The right half of a slab. With `slices` it is a 3D slab between two planes of symmetry. */
const plume = (radius: number, cells: number, slices = 0) => {
  const lifted = <T>(x: T, y: T, z: T): T[] => (slices > 0 ? [x, y, z] : [x, z])
  const [free, along] = [undefined, lifted(cells, slices, 2 * cells)]
  const flow = gasStirredFlow({
    ...WATER,
    mesh: boxMesh({ cells: along, to: lifted(WIDTH, (slices * WIDTH) / cells, HEIGHT) }),
    bubbles: { radius, viscosity: MOLECULAR },
    inlets: [{ on: 'bottom', fraction: inlet }],
    boundaries: [
      { on: 'left', velocity: lifted(0, free, free) },
      { on: 'top', velocity: lifted(free, free, 0) },
      ...(slices > 0 ? [{ on: ['front', 'back'], velocity: [free, 0, free] }] : []),
      { on: ['bottom', 'right'], velocity: lifted(0, 0, 0) },
    ],
  })
  const { fields } = orThrow(flow.solve())
  const steps = (count: number, length: number): number[] =>
    Array.from({ length: count + 1 }, (_, k) => (k * length) / count)
  const held = (z: number): number => {
    const { gas } = probe(
      fields,
      steps(cells, WIDTH).map((x) => lifted(x, 0, z)),
    )
    return gas.reduce((sum, value) => sum + value) - (gas[0] + gas[cells]) / 2
  }
  const heights = steps(2 * cells, HEIGHT)
  const onAxis = probe(
    fields,
    heights.map((z) => lifted(0, 0, z)),
  ).u[along.length - 1]
  const { rise } = sample(fields, ({ u }) => ({ rise: u[u.length - 1] })).fields
  return {
    slip: flow.slipSpeed,
    fastest: Math.max(...(rise as Float64Array)),
    height: heights[onAxis.indexOf(Math.max(...onAxis))],
    halfway: held(HEIGHT / 2) / held(0),
    top: held(HEIGHT) / held(0),
  }
}

function* plumeChecks(): Iterable<Check> {
  for (const { name, radius, cells, slices, slip, fastest, halfway, top } of [
    { name: 'r = 0.28 mm', radius: 2.8e-4, slip: 0.2051, fastest: 0.01745, halfway: 0.942, top: 1 },
    {
      name: 'r = 0.1 mm',
      radius: 1e-4,
      slip: 0.02616,
      fastest: 0.01433,
      halfway: 0.698,
      top: 0.999,
    },
    { name: 'r = 0.1 mm, h halved', radius: 1e-4, cells: 40, fastest: 0.01428, halfway: 0.696 },
    { name: 'r = 0.1 mm, in 3D', radius: 1e-4, slices: 1, fastest: 0.01433, halfway: 0.698 },
  ]) {
    const ours = plume(radius, cells ?? 20, slices)
    const row = (label: string, verdict: Parameters<typeof recomputed>[0]): Check => ({
      label: `${name}: ${label}`,
      ...recomputed(verdict),
    })
    if (slip) yield row('slip, m/s', withinPercent(0.1, slip, ours.slip))
    yield row('largest rise, m/s', withinPercent(3, fastest, ours.fastest))
    if (slip) yield row('its height on the axis', within(0.0075, 0.45, ours.height))
    yield row('∫α dx halfway / inlet', within(0.02, halfway, ours.halfway))
    if (top) yield row('∫α dx at the top / inlet', within(0.005, top, ours.top))
  }
}

const [STEEL, DEPTH, ATMOSPHERE] = [7000, 3, 101_325]
const ARGON = { radius: 2e-4, viscosity: 6e-3 }
const FLOOR = [{ on: 'bottom', fraction: FRACTION }]

/** α at the top of a column of steel over α at its floor, all of which lets gas in. */
const swelling = (dimension: number, expansion: Partial<GasStirredSettings['bubbles']>): number => {
  const across = new Array<number>(dimension - 1).fill(2)
  const flow = gasStirredFlow({
    mesh: boxMesh({ cells: [...across, 40], to: [...across.map(() => 0.15), DEPTH] }),
    density: STEEL,
    viscosity: 1,
    bubbles: { ...ARGON, ...expansion },
    inlets: FLOOR,
    boundaries: [{ on: () => true, velocity: [...across.map(() => 0), 0] }],
  })
  const { fields } = orThrow(flow.solve())
  return probe(fields, [[...across.map(() => 0.075), DEPTH]]).gas[0] / FRACTION
}

/** The same for a gas that thins as it rises, in bubbles that keep their size and so their speed. */
const swellingAtFixedRadius = (): number => {
  const mesh = boxMesh({ cells: [2, 40], to: [0.15, DEPTH] })
  const rest = interpolate(space(mesh, { u: vectorOf(P1), p: P1 }))
  const gas = gasFraction(
    space(mesh, { u: P1 }),
    rest,
    { bubbles: { ...ARGON, surfacePressure: ATMOSPHERE }, inlets: FLOOR },
    STEEL * 9.81,
    (bubbles, ...place) => ({
      ...bubblesAt(bubbles, ...place),
      slip: bubblesAt(ARGON, ...place).slip,
    }),
  )
  const { x } = orThrow(solveNonlinear(gas.within(rest), gas.start({}, 0)))
  return probe({ space: gas.space, values: x }, [[0.075, DEPTH]]).u[0] / FRACTION
}

function* expansionChecks(): Iterable<Check> {
  const exact = Math.cbrt(1 + (STEEL * 9.81 * DEPTH) / ATMOSPHERE)
  for (const dimension of [2, 3]) {
    const ours = swelling(dimension, { surfacePressure: ATMOSPHERE })
    yield {
      label: `α(top) / α(floor), ${dimension}D`,
      ...recomputed(withinPercent(1, exact, ours)),
    }
  }
  yield {
    label: 'control: fixed radius',
    ...recomputed(withinPercent(1, exact ** 3, swellingAtFixedRadius())),
  }
  const label = 'control: fixed radius and gas density'
  yield { label, ...recomputed(withinPercent(1, 1, swelling(2, {}))) }
}

export const paper: Paper = {
  citation: 'Nigro, Storti and Idelsohn, two-phase flow in gas-stirred liquid vessels (1994)',
  tables: [
    { title: 'A plane plume of air in water, on 20 × 40 cells', checks: plumeChecks },
    { title: 'Bubbles that expand in 3 m of still steel, on 40 cells', checks: expansionChecks },
  ],
}
