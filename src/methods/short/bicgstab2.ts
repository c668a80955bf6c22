import { renamed } from '../../solver/derive.js'
import type { Solver } from '../../term/solver.js'
import { bicgstabL } from './bicgstab-l.js'

/**
 * Gutknecht's BiCGSTAB2 (SIAM J. Sci. Comput. 14, 1993), in the form of BiCGSTAB(2). The two agree
 * at every even step, and this form has no step of degree one to stagnate in.
 */
export const bicgstab2: Solver = renamed('bicgstab2', bicgstabL({ degree: 2 }))
