import { randomAt } from '../src/dense/random.js'
import { skewConvection } from '../src/gallery/skew-convection.js'
import { gmres, lcd, lcdA, pipe, relativeResidual, restart, until } from '../src/index.js'
import { stored } from '../src/operator/leaves.js'
import { iterationsOf } from './iterations.js'
import { nonlinearTables } from './lcd-nonlinear.js'
import { withinPercent, type Check, type Paper, type Table } from './paper.js'

const RESTARTS = [1, 5, 10, 20, 40]

const METHODS = { GMRES: gmres, 'LCD-A': lcdA, 'LCD-B': lcd }

type Counts = Readonly<Record<string, readonly number[]>>

/** Iterations at each restart length, by the number of cells along a side. */
const PUBLISHED: Readonly<Record<number, Counts>> = {
  64: {
    GMRES: [714, 471, 399, 448, 595],
    'LCD-A': [654, 328, 356, 401, 478],
    'LCD-B': [654, 328, 356, 401, 478],
  },
  128: {
    GMRES: [1123, 888, 751, 756, 942],
    'LCD-A': [1042, 618, 608, 655, 829],
    'LCD-B': [1041, 620, 611, 655, 829],
  },
  256: {
    GMRES: [1918, 1661, 1479, 1383, 1552],
    'LCD-A': [1784, 1163, 1091, 1123, 1265],
    'LCD-B': [1784, 1182, 1105, 1150, 1269],
  },
}

/** Not the paper's: a reconstruction with SciPy. */
const RECOMPUTED: Readonly<Partial<Record<number, Partial<Counts>>>> = {
  64: { GMRES: [714, 467, 396, 448, 595], 'LCD-B': [654, 320, 356, 401, 478] },
}

/**
 * At this restart the count moves by up to 5% when b changes in its last bit, so one run says more
 * about rounding than about the method. The median of five such right-hand sides is checked.
 */
const SENSITIVE_RESTART = 5

const withLastBitsChanged = (b: Float64Array): Float64Array[] => [
  b,
  ...[1, 2, 3, 4].map((seed) =>
    b.map((entry, i) => entry * (1 + Number.EPSILON * (2 * randomAt(seed, i) - 1))),
  ),
]

function* checksFor(side: number): Iterable<Check> {
  const { matrix, rhs } = skewConvection(side)
  const A = stored(matrix)
  for (const [name, method] of Object.entries(METHODS)) {
    for (const [k, length] of RESTARTS.entries()) {
      const solver = pipe(method, restart(length), until(relativeResidual(1e-10)))
      const sides = length === SENSITIVE_RESTART ? withLastBitsChanged(rhs) : [rhs]
      const counts = sides.map((b) => iterationsOf(A, b, solver)).sort((p, q) => p - q)
      yield {
        label: `${name}(${length})${sides.length > 1 ? ', median of 5' : ''}`,
        recomputed: RECOMPUTED[side]?.[name]?.[k],
        ...withinPercent(5, PUBLISHED[side][name][k], counts[counts.length >> 1]),
      }
    }
  }
}

export const tableFor = (side: number): Table => ({
  title: `Problem 1, gallery:skew-convection:${side}: iterations to a relative residual of 1e-10`,
  checks: () => checksFor(side),
})

export const paper: Paper = {
  citation:
    'Comparison between GMRES and LCD iterative methods in the finite element and finite ' +
    'difference solution of convection-diffusion equations',
  tables: [...[64, 128].map(tableFor), ...nonlinearTables],
}
