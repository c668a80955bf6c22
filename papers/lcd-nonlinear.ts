/**
 * Problem 2 of the comparison between GMRES and LCD: inexact Newton and its forcing terms. Its
 * "global Gauss-Seidel" is read as the symmetric sweep: a forward one needs five times its counts.
 */
import { boxMesh, type Point } from '../src/fem.js'
import { nonlinearConvection } from '../src/flow.js'
import * as K from '../src/index.js'
import { shown, within, type Check, type Table } from './paper.js'

const C = 20
const PAPER_SIDE = 512

const TERMS = { fixed: 1e-5, Papadrakakis: 'papadrakakis', Kelley: 'kelley' } as const

const METHODS = { GMRES: K.gmres, LCD: K.lcd }

/** Linear iterations in all on 512² cells, for each forcing term, by restart length. */
const PUBLISHED: Readonly<Record<string, Readonly<Record<number, readonly number[]>>>> = {
  GMRES: {
    5: [35834, 7063, 6214],
    10: [17903, 3144, 3444],
    20: [9098, 1721, 2450],
    40: [4495, 1319, 1650],
  },
  LCD: {
    5: [8835, 4214, 12614],
    10: [4907, 1754, 3243],
    20: [12809, 1414, 2132],
    40: [2962, 1481, 1678],
  },
}

/** u = 10 x y (1 − x)(1 − y) exp(x^4.5), and the source that it needs. */
const manufactured = (x: number, y: number) => {
  const [e, p, q] = [10 * Math.exp(x ** 4.5), x * (1 - x), y * (1 - y)]
  const [rate, change] = [4.5 * x ** 3.5, 15.75 * x ** 2.5]
  const u = e * p * q
  const slopes = e * ((1 - 2 * x + p * rate) * q + p * (1 - 2 * y))
  const laplacian = e * ((2 * (1 - 2 * x) * rate + p * (rate * rate + change) - 2) * q - 2 * p)
  return { u, source: C * u * slopes - laplacian }
}

const solved = (
  side: number,
  method: K.Solver,
  length: number,
  term: (typeof TERMS)[keyof typeof TERMS],
) => {
  const mesh = boxMesh({ cells: [side, side] })
  const source = ([x, y]: Point) => manufactured(x, y).source
  const inner = K.pipe(
    method,
    K.restart(length),
    K.precondition(K.ssor()),
    K.until(K.maxIterations(1e5)),
  )
  const solver = K.pipe(
    K.newton,
    K.innerSolver(inner),
    K.forcing(term),
    K.until(K.relativeResidual(1e-12), K.absoluteResidual(1e-9), K.maxIterations(200)),
  )
  const start = new Float64Array(mesh.points.length / 2)
  const result = K.solveNonlinear(
    nonlinearConvection({ mesh, coefficient: C, source }),
    start,
    solver,
  )
  if (result._tag === 'Left') return { iterations: Infinity, error: Infinity }
  const errorAt = (value: number, k: number): number =>
    Math.abs(value - manufactured(mesh.points[2 * k], mesh.points[2 * k + 1]).u)
  const error = result.right.x.reduce((most, value, k) => Math.max(most, errorAt(value, k)), 0)
  return { iterations: result.right.counts.innerIterations, error }
}

function* orders(): Iterable<Check> {
  const sides = [32, 64, 128]
  const errors = sides.map((side) => solved(side, K.gmres, 10, 'papadrakakis').error)
  for (let k = 1; k < sides.length; k++) {
    const label = `order of the largest error, ${sides[k - 1]}² to ${sides[k]}²`
    yield { label, ...within(0.1, 2, Math.log2(errors[k - 1] / errors[k])) }
  }
}

function* counts(side: number, lengths: readonly number[]): Iterable<Check> {
  const names = Object.keys(TERMS)
  for (const [name, method] of Object.entries(METHODS)) {
    for (const length of lengths) {
      const published = PUBLISHED[name][length]
      const ours = Object.values(TERMS).map((term) => solved(side, method, length, term).iterations)
      for (const [k, count] of ours.entries()) {
        const paper = side === PAPER_SIDE ? published[k] : ''
        yield { label: `${name}(${length}), ${names[k]}`, ...shown(paper, count) }
      }
      if (name !== 'GMRES' || length !== 10) continue
      for (const k of [1, 2]) {
        yield {
          label: `GMRES(10), ${names[k]} over fixed`,
          paper: published[k] / published[0],
          ours: ours[k] / ours[0],
          rule: 'under 0.5',
          holds: ours[0] < Infinity && ours[k] < ours[0] / 2,
        }
      }
    }
  }
}

const countsTable = (side: number, lengths: readonly number[]): Table => ({
  title: `Problem 2 on ${side}² cells: linear iterations in all, by forcing term`,
  checks: () => counts(side, lengths),
})

export const nonlinearTables: readonly Table[] = [
  { title: 'Problem 2: the error against the exact solution', checks: orders },
  countsTable(128, [10]),
]

export const fullNonlinearTables: readonly Table[] = [countsTable(PAPER_SIDE, [10, 5, 20, 40])]
