export const count = (value: number): string => value.toLocaleString('en-US')

export const duration = (seconds: number): string =>
  seconds < 1 ? `${(1000 * seconds).toFixed(seconds < 0.1 ? 1 : 0)} ms` : `${seconds.toFixed(2)} s`

/** Three digits. */
export const figure = (value: number): string => {
  const short = Number(value.toPrecision(3))
  const isModest = short === 0 || (Math.abs(short) >= 1e-3 && Math.abs(short) < 1e6)
  return isModest
    ? short.toLocaleString('en-US', { maximumSignificantDigits: 3 })
    : short.toExponential().replace('+', '')
}

export const extremes = (values: Iterable<number>): [low: number, high: number] => {
  let [low, high] = [Infinity, -Infinity]
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)]
  return [low, high]
}
