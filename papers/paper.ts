/** What a paper's file provides, and the kinds of check that it can make. */
import { existsSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

export interface Check {
  readonly label: string
  /** The value that the paper prints. */
  readonly paper: number | string
  /** An exact value, or what an independent reconstruction gave. */
  readonly recomputed?: number | string | undefined
  readonly ours: number | string
  /** What is asked of our value, in words. */
  readonly rule: string
  /** Absent for a row that is only shown. */
  readonly holds?: boolean
}

export interface Table {
  readonly title: string
  /** Files in the folder of public matrices. The table is skipped if one is missing. */
  readonly needs?: readonly string[]
  readonly checks: () => Iterable<Check>
}

export interface Paper {
  readonly citation: string
  readonly tables: readonly Table[]
}

export type Verdict = Pick<Check, 'paper' | 'ours' | 'rule' | 'holds'>

export const withinPercent = (percent: number, paper: number, ours: number): Verdict => ({
  paper,
  ours,
  rule: `within ${percent}%`,
  holds: Math.abs(ours - paper) <= (percent / 100) * Math.abs(paper),
})

export const within = (margin: number, paper: number, ours: number): Verdict => ({
  paper,
  ours,
  rule: `within ${margin}`,
  holds: Math.abs(ours - paper) <= margin,
})

export const atMostTimes = (factor: number, paper: number, ours: number): Verdict => ({
  paper,
  ours,
  rule: `at most ${factor} times`,
  holds: ours <= factor * paper,
})

export const below = (bound: number, ours: number): Verdict => ({
  paper: '',
  ours,
  rule: `below ${bound}`,
  holds: ours < bound,
})

export const above = (bound: number, ours: number): Verdict => ({
  paper: '',
  ours,
  rule: `above ${bound}`,
  holds: ours > bound,
})

export const between = (low: number, high: number, ours: number): Verdict => ({
  paper: '',
  ours,
  rule: `from ${low} to ${high}`,
  holds: ours >= low && ours <= high,
})

/** A comparison with a value that the paper does not print: an exact or a recomputed one. */
export const recomputed = ({ paper, ...rest }: Verdict): Omit<Check, 'label'> => ({
  ...rest,
  paper: '',
  recomputed: paper,
})

export const shown = (paper: number | string, ours: number | string): Verdict => ({
  paper,
  ours,
  rule: 'not checked',
})

/** A path in the folder of public matrices that may sit beside the project. */
export const sharedPath = (path: string): string =>
  fileURLToPath(new URL(`../../shared/${path}`, import.meta.url))

export const isShared = (path: string): boolean => existsSync(sharedPath(path))
