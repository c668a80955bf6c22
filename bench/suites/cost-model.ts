/**
 * The cost model of G. F. Carey, Y. Shen and R. T. McLay, "Parallel conjugate gradient performance
 * for least-squares finite elements and transport problems", Int. J. Numer. Methods Fluids 28
 * (1998): a product takes T_ring + max(T_interior, T_comm). The plan supplies the other loops,
 * the ring among them, and the reductions.
 */
import { hasOpenMpi, localRanks } from '../mpiexec.js'
import { projectPath, runPinned } from '../process.js'
import type { Constants, Counts, Measurements } from '../ranks.js'
import { count, printParagraph, printProgress, printTable } from '../report.js'
import type { Suite } from './suite.js'

const MANY_RANKS = 1000

/** A commodity network's latency, in seconds. It is assumed, and not measured. */
const NETWORK_LATENCY = 20e-6

/** A product reads one vector and writes another, and γ covers that. */
const PRODUCT_BYTES_PER_ROW = 16

interface Layout {
  readonly ranks: number
  /** Each rank has a square of this side, under a stencil of so many points. */
  readonly side: number
  readonly points: number
}

/** Seconds an iteration, and the part of them spent waiting for other ranks. */
const predict = (method: Counts, machine: Constants, { ranks, side, points }: Layout) => {
  const rows = side * side
  const interior = 2 * points * rows * machine.gamma
  // A five-point stencil has no corner messages, so the paper's term for those drops out.
  const exchange = Math.min(4, ranks - 1) * (machine.alpha + side * machine.beta)
  const sum = Math.ceil(Math.log2(ranks)) * machine.sum
  const loops = (method.bytesPerRow - method.products * PRODUCT_BYTES_PER_ROW) * rows
  const exposed = method.isOverlapped ? Math.max(0, sum - Math.max(interior, exchange)) : sum
  const waiting = method.products * Math.max(0, exchange - interior) + method.reductions * exposed
  const gram = method.gramProductsPerRow * rows * machine.delta
  return { seconds: loops * method.perByte + gram + method.products * interior + waiting, waiting }
}

const microseconds = (seconds: number): string => count(Math.round(1e6 * seconds))

const printCheck = ({ side, points, constants, methods }: Measurements): void => {
  const { alpha, beta, gamma, delta, sum } = constants
  const [us, ns] = [1e6, 1e9].map((unit) => (seconds: number) => (unit * seconds).toPrecision(3))
  printParagraph(
    `Measured on two ranks over shared memory: α = ${us(alpha)} µs a message, β = ${ns(beta)} ns ` +
      `a number, γ = ${ns(gamma)} ns a flop of the product, ${ns(delta)} ns a term of a Gram ` +
      `matrix, and ${us(sum)} µs an allreduce. ` +
      'Other loops run at the speed of a triad through as many vectors as the method holds. ' +
      `The check is a ${points}-point Laplacian with ` +
      `${side}² points a rank and no preconditioner. Counts are the plan's, for one iteration ` +
      'with its share of a restart; they leave out work that depends on data.',
  )
  printTable(
    [
      'Method',
      'Bytes a row',
      'Triad, GB/s',
      'Gram terms a row',
      'Products',
      'Reductions',
      'Model, µs',
      'Measured, µs',
      'Ratio',
    ],
    methods.map((method) => {
      const { seconds } = predict(method, constants, { ranks: 2, side, points })
      return [
        method.name,
        method.bytesPerRow.toFixed(0),
        (1e-9 / method.perByte).toFixed(1),
        method.gramProductsPerRow.toFixed(1),
        ...[method.products, method.reductions].map((value) => value.toFixed(2)),
        ...[seconds, method.seconds].map(microseconds),
        (method.seconds / seconds).toFixed(2),
      ]
    }),
  )
}

const printProjection = ({ side: largest, points, constants, methods }: Measurements): void => {
  const networked = { ...constants, alpha: NETWORK_LATENCY, sum: NETWORK_LATENCY }
  printParagraph(`### Projection to ${count(MANY_RANKS)} ranks`)
  printParagraph(
    '**A projection, and not a measurement.** Microseconds an iteration, and in brackets the ' +
      'share spent waiting, with four neighbours and ⌈log₂ P⌉ rounds to an allreduce. It keeps ' +
      'the measured speed of a rank, although small subgrids would fit in cache, and it assumes ' +
      'that messages progress during a loop. It does not compare the iterations that methods need.',
  )
  const latencies = { measured: constants, [`${1e6 * NETWORK_LATENCY} µs, assumed`]: networked }
  printTable(
    ['Latency', 'Points a rank', ...methods.map(({ name }) => name)],
    Object.entries(latencies).flatMap(([latency, machine]) =>
      [largest, 200, 50].map((side) => [
        latency,
        `${side}²`,
        ...methods.map((method) => {
          const { seconds, waiting } = predict(method, machine, { ranks: MANY_RANKS, side, points })
          return `${microseconds(seconds)} (${Math.round((100 * waiting) / seconds)}%)`
        }),
      ]),
    ),
  )
}

export const costModel: Suite = {
  names: ['cost-model', 'mpi'],
  run: () => {
    printParagraph('## A cost model for MPI')
    if (!hasOpenMpi()) {
      printParagraph('Skipped, since it needs Open MPI: `apt install openmpi-bin`.')
      return []
    }
    printProgress('constants and solves on two ranks')
    const measurements = runPinned<Measurements>({
      program: 'mpiexec',
      args: [...localRanks(2), process.execPath, '--import', 'tsx', projectPath('bench/ranks.ts')],
      cores: 2,
    })
    printCheck(measurements)
    printProjection(measurements)
    return []
  },
}
