import { hypot } from './complex.js'

/** Real or complex numbers, with the parts held apart. Real numbers have no `im`. */
export interface Planes {
  readonly re: Float64Array
  readonly im?: Float64Array | undefined
}

export const planesOf = ({ re, im }: Planes): Float64Array[] => (im ? [re, im] : [re])

export const zeroPlanes = (length: number, isComplex: boolean): Planes => ({
  re: new Float64Array(length),
  im: isComplex ? new Float64Array(length) : undefined,
})

export const mapPlanes = (values: Planes, f: (plane: Float64Array) => Float64Array): Planes => ({
  re: f(values.re),
  im: values.im && f(values.im),
})

export const copyPlanes = (values: Planes): Planes => mapPlanes(values, (plane) => plane.slice())

export const scalePlanes = (factor: number, values: Planes): Planes =>
  mapPlanes(values, (plane) => {
    const scaled = new Float64Array(plane.length)
    for (let i = 0; i < plane.length; i++) scaled[i] = factor * plane[i]
    return scaled
  })

export const conjugatePlanes = ({ re, im }: Planes): Planes => ({ re, im: im?.map((x) => -x) })

const firstNonFiniteIn = (plane: Float64Array): number => {
  for (let i = 0; i < plane.length; i++) if (plane[i] - plane[i] !== 0) return i
  return -1
}

/** The position of the first NaN or infinity, or −1. */
export const firstNonFinite = ({ re, im }: Planes): number => {
  const at = firstNonFiniteIn(re)
  return at < 0 && im ? firstNonFiniteIn(im) : at
}

const largestIn = (plane: Float64Array): number => {
  let largest = 0
  for (let i = 0; i < plane.length; i++) {
    const size = Math.abs(plane[i])
    if (size > largest) largest = size
  }
  return largest
}

/** The largest magnitude of any real or imaginary part. */
export const largestPart = ({ re, im }: Planes): number =>
  Math.max(largestIn(re), im ? largestIn(im) : 0)

export const magnitudeAt = ({ re, im }: Planes, i: number): number =>
  im ? hypot(re[i], im[i]) : Math.abs(re[i])

const bits = new DataView(new ArrayBuffer(8))

/** The power of two that brings `size` into [1, 2), or as near as a normal number can. */
export const normalisingPower = (size: number): number => {
  if (size === 0 || !Number.isFinite(size)) return 1
  bits.setFloat64(0, size)
  const exponent = (bits.getUint16(0) >> 4) & 0x7ff
  bits.setFloat64(0, 0)
  bits.setUint16(0, Math.min(2045, Math.max(1, 2046 - exponent)) << 4)
  return bits.getFloat64(0)
}

/** The Euclidean norm, free of overflow and underflow. */
export const euclideanNorm = (values: Planes): number => {
  const factor = normalisingPower(largestPart(values))
  let sum = 0
  for (const plane of planesOf(values)) {
    for (let i = 0; i < plane.length; i++) sum += plane[i] * factor * (plane[i] * factor)
  }
  return Math.sqrt(sum) / factor
}
