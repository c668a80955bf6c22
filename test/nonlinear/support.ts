import * as K from '../../src/index.js'

/** A problem of one unknown. */
export const scalar = (f, slope?, objection?): K.NonlinearProblem => {
  const residual = ([x]) => Float64Array.of(f(x))
  const linearise = (x) => ({ residual: residual(x), jacobian: K.dense([[slope(x[0])]]) })
  return {
    residual,
    linearise: slope && linearise,
    objection: objection && (([x]) => objection(x)),
  }
}

export const arctangent = scalar(Math.atan, (x) => 1 / (1 + x * x))

export const tridiagonal = (n, entry) => {
  const places = Array.from({ length: n }, (_, i) => [i - 1, i, i + 1].map((j) => [i, j]))
    .flat()
    .filter(([, j]) => j >= 0 && j < n)
  const [row, col] = [0, 1].map((k) => places.map((place) => place[k]))
  return K.coo({ shape: [n, n], row, col, data: places.map(([i, j]) => entry(i, j)) })
}

/** Bratu's −u″ = λ eᵘ on n inner nodes, times h². Picard's linearisation leaves the source out. */
export const bratu = (lambda, n = 49, isPicard = false): K.NonlinearProblem => {
  const source = (u) => (lambda * Math.exp(u)) / (n + 1) ** 2
  const residual = (u) => u.map((v, i) => 2 * v - (u[i - 1] ?? 0) - (u[i + 1] ?? 0) - source(v))
  const jacobian = (u) => tridiagonal(n, (i, j) => (i !== j ? -1 : isPicard ? 2 : 2 - source(u[i])))
  return { residual, linearise: (u) => ({ residual: residual(u), jacobian: jacobian(u) }) }
}

/** u(½) = 2 ln cosh(θ/4) on the lower branch, where θ = √(2λ) cosh(θ/4). */
export const bratuPeak = (lambda) => {
  let theta = 0
  for (let k = 0; k < 5000; k++) theta = Math.sqrt(2 * lambda) * Math.cosh(theta / 4)
  return 2 * Math.log(Math.cosh(theta / 4))
}

export const exactly = K.innerSolver(K.pipe(K.gmres, K.precondition(K.direct())))

export const failureOf = (result) => {
  if (result._tag === 'Right') throw new Error(`it succeeded: ${result.right.message}`)
  return result.left
}

/** A preconditioner that counts its analyses and set-ups. */
export const counting = (base) => {
  const calls = { analyses: 0, setups: 0 }
  const analyse = (first, evaluator) => {
    calls.analyses++
    const setUp = base.analyse(first, evaluator)
    return (A) => (calls.setups++, setUp(A))
  }
  return { calls, recipe: { ...base, analyse } }
}
