/** Complex numbers, from + − × ÷ √ alone so that every engine gives the same bits. */
export interface Complex {
  readonly re: number
  readonly im: number
}

/** The number with these parts. */
export const complex = (re: number, im = 0): Complex => ({ re, im })

/** 0 + 0i. */
export const zero: Complex = complex(0)
/** 1 + 0i. */
export const one: Complex = complex(1)

/** A real or a complex number, as a complex one. */
export const from = (z: number | Complex): Complex => (typeof z === 'number' ? complex(z) : z)

/** The sum. */
export const add = (a: Complex, b: Complex): Complex => complex(a.re + b.re, a.im + b.im)
/** The difference. */
export const sub = (a: Complex, b: Complex): Complex => complex(a.re - b.re, a.im - b.im)
/** The negative. */
export const neg = (a: Complex): Complex => complex(-a.re, -a.im)
/** The conjugate. */
export const conj = (a: Complex): Complex => complex(a.re, -a.im)
/** The product with a real number. */
export const scale = (factor: number, a: Complex): Complex => complex(factor * a.re, factor * a.im)

/** The product. */
export const mul = (a: Complex, b: Complex): Complex =>
  complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re)

/** Smith's division, which never squares the divisor. */
export const div = (a: Complex, b: Complex): Complex => {
  if (b.im === 0) return complex(a.re / b.re, a.im === 0 ? 0 : a.im / b.re)
  if (Math.abs(b.re) >= Math.abs(b.im)) {
    const ratio = b.im / b.re
    const divisor = b.re + b.im * ratio
    return complex((a.re + a.im * ratio) / divisor, (a.im - a.re * ratio) / divisor)
  }
  const ratio = b.re / b.im
  const divisor = b.re * ratio + b.im
  return complex((a.re * ratio + a.im) / divisor, (a.im * ratio - a.re) / divisor)
}

/** √(a² + b²) without overflow. `Math.hypot` rounds differently from engine to engine. */
export const hypot = (a: number, b: number): number => {
  const large = Math.max(Math.abs(a), Math.abs(b))
  if (large === 0 || large === Infinity) return large
  const ratio = Math.min(Math.abs(a), Math.abs(b)) / large
  return large * Math.sqrt(1 + ratio * ratio)
}

/** The modulus. */
export const abs = (a: Complex): number => (a.im === 0 ? Math.abs(a.re) : hypot(a.re, a.im))

/** The square of the modulus. */
export const absSquared = (a: Complex): number => a.re * a.re + a.im * a.im

/** The principal square root. */
export const sqrt = (a: Complex): Complex => {
  // NaN must stay in the real part, or a norm that is NaN would read as zero.
  if (a.im === 0) return a.re < 0 ? complex(0, Math.sqrt(-a.re)) : complex(Math.sqrt(a.re))
  const large = Math.sqrt(abs(a) / 2 + Math.abs(a.re) / 2)
  const small = Math.abs(a.im) / (2 * large)
  const sign = Math.sign(a.im)
  return a.re < 0 ? complex(small, sign * large) : complex(large, sign * small)
}

/** Whether both parts are zero. */
export const isZero = (a: Complex): boolean => a.re === 0 && a.im === 0

/** Whether both parts are finite. */
export const isFinite = (a: Complex): boolean => Number.isFinite(a.re) && Number.isFinite(a.im)
