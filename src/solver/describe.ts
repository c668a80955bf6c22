import { isOperator } from '../term/operator.js'
import { isMethod, isPreconditioner, isSolver, type Settings, type Solver } from '../term/solver.js'

const describeValue = (value: unknown): string => {
  if (isSolver(value)) return describeSolver(value)
  if (isMethod(value) || isPreconditioner(value)) return withSettings(value.name, value.settings)
  if (isOperator(value)) return 'an operator'
  if (Array.isArray(value) && value.length <= 4) return `[${value.map(describeValue).join(', ')}]`
  return typeof value === 'object' || typeof value === 'function' ? '…' : String(value)
}

const withSettings = (name: string, settings: Settings): string => {
  const given = Object.entries(settings).filter(([, value]) => value !== undefined)
  const list = given.map(([key, value]) => `${key} ${describeValue(value)}`)
  return list.length > 0 ? `${name}(${list.join(', ')})` : name
}

/** A short name for people, such as `gmres(restart 30) with ilu0`. */
export const describeSolver = (solver: Solver): string => {
  const { method, restart, preconditioning, precision, scaling, damping, bilinear } = solver
  const cycle = restart === Infinity ? 'never' : restart
  const settings = {
    ...method.settings,
    restart: cycle,
    precision,
    scaling: scaling?.kind,
    damping,
  }
  const name = `${bilinear ? 'bilinear ' : ''}${withSettings(method.name, settings)}`
  if (!preconditioning) return name
  const { preconditioner, side } = preconditioning
  return `${name} with ${describeValue(preconditioner)}${side ? ` (${side})` : ''}`
}
