/** Both problems of the LCD paper on its largest grids. */
import { fullNonlinearTables } from './lcd-nonlinear.js'
import { paper as usual, tableFor } from './lcd-versus-gmres.js'
import type { Paper } from './paper.js'

export const paper: Paper = { ...usual, tables: [tableFor(256), ...fullNonlinearTables] }
