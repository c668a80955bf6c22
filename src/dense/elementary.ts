/** Elementary functions from + − × ÷ alone, so that every engine gives the same bits. */

const bits = new DataView(new ArrayBuffer(8))

const SMALLEST_NORMAL = 2.2250738585072014e-308

/** 2ᵉ for an integer e from −1022 to 1023. */
const powerOfTwo = (exponent: number): number => {
  bits.setUint32(0, (exponent + 1023) << 20)
  bits.setUint32(4, 0)
  return bits.getFloat64(0)
}

/** Within a few units in the last place, and exact at powers of two. */
export const log2 = (x: number): number => {
  if (!(x > 0 && x < Infinity)) return x === 0 ? -Infinity : x > 0 ? x : NaN
  if (x < SMALLEST_NORMAL) return log2(x * powerOfTwo(64)) - 64
  bits.setFloat64(0, x)
  const high = bits.getUint32(0)
  bits.setUint32(0, (high & 0xfffff) | 0x3ff00000)
  const mantissa = bits.getFloat64(0)
  const carry = mantissa > Math.SQRT2 ? 1 : 0
  const near1 = mantissa / (1 + carry)
  // ln m = 2 artanh s, and |s| < 0.172.
  const s = (near1 - 1) / (near1 + 1)
  let series = 0
  for (let k = 21; k > 0; k -= 2) series = 1 / k + s * s * series
  return (high >>> 20) - 1023 + carry + 2 * s * series * Math.LOG2E
}

/** Within a few units in the last place, and exact at integers. */
export const exp2 = (x: number): number => {
  if (!(Math.abs(x) < 1100)) return x < 0 ? 0 : x * Infinity
  const whole = Math.round(x)
  const t = (x - whole) * Math.LN2
  let series = 1
  for (let k = 14; k > 0; k--) series = 1 + (t * series) / k
  // In two halves, since the whole power may lie outside the normal range.
  const half = whole >> 1
  return series * powerOfTwo(half) * powerOfTwo(whole - half)
}

export const exp = (x: number): number => exp2(x * Math.LOG2E)

export const log = (x: number): number => log2(x) * Math.LN2

/** sin(x + quarters · π/2), with an absolute error of about 1e-16 · max(1, |x|). */
const shiftedSine = (x: number, quarters: number): number => {
  const whole = Math.round(x / (Math.PI / 2))
  const t = x - whole * (Math.PI / 2)
  const quadrant = (((whole + quarters) % 4) + 4) % 4
  const isSine = quadrant % 2 === 0
  let series = 1
  for (let k = isSine ? 19 : 18; k > 1; k -= 2) series = 1 - (t * t * series) / (k * (k - 1))
  return (quadrant < 2 ? 1 : -1) * (isSine ? t * series : series)
}

export const sin = (x: number): number => shiftedSine(x, 0)

export const cos = (x: number): number => shiftedSine(x, 1)
