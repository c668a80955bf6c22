/** Finite elements: from a mesh and a weak form to a solved and plotted field. */
export type { CellKind, Point } from './fem/mesh/cells.js'
export type { Mesh } from './fem/mesh/mesh.js'
export type { Snapshot } from './fem/output/snapshot.js'
export { boxMesh, type BoxSettings } from './fem/mesh/box.js'
export { refine } from './fem/mesh/refine.js'
export * from './fem/time/index.js'

// Elements and spaces
export { bubble, discontinuous, P0, P1, P1Bubble, P2, Q1, Q2 } from './fem/element/elements.js'
export type { Element } from './fem/element/elements.js'
export { interpolate, unknownsOf, type FieldData, type Fields } from './fem/space/fields.js'
export { space, vectorOf, type Elements, type Space } from './fem/space/space.js'

// The language of forms
export { derivative, divergence, grad, laplacian, rate } from './fem/form/calculus.js'
export type { Cell, Coefficient } from './fem/form/cell.js'
export * from './fem/form/functions.js'
export { onBoundary, onCells, onSides, type Integral } from './fem/form/integral.js'
export {
  components,
  inner,
  magnitude,
  minus,
  outer,
  over,
  plus,
  product,
  symmetric,
  times,
  trace,
  transposed,
  unitMatrix,
  type Expression,
} from './fem/form/tensor.js'

// Problems and their solutions
export type { Condition } from './fem/conditions/condition.js'
export { integrate, sample } from './fem/measure.js'
export { weakProblem, type Form, type WeakProblem } from './fem/problem.js'
export { solveLinear, type LinearSolution } from './fem/solve-linear.js'
export { meshOf, type MeshParts } from './fem/mesh/build.js'
export { gradedLines, type Grading } from './fem/mesh/graded.js'
export type { Hole } from './fem/mesh/hole.js'
export {
  withBoundaries,
  withRegions,
  type BoundaryChoice,
  type RegionChoice,
} from './fem/mesh/naming.js'
export { boundaryVertices } from './fem/mesh/sides.js'
export { keepCells } from './fem/mesh/subset.js'
export { mapPoints, type MapSettings } from './fem/mesh/transform.js'
export { unstructuredMesh, type UnstructuredSettings } from './fem/mesh/unstructured.js'
export {
  linePlot,
  toSvg,
  type LinePlotSettings,
  type PictureSettings,
} from './fem/output/charts.js'
export { toCsv } from './fem/output/csv.js'
export { fieldPlot, type FieldPlotSettings } from './fem/output/field-plot.js'
export { meshPlot } from './fem/output/mesh-plot.js'
export type { ViewSettings } from './fem/output/view.js'
export { toVtu } from './fem/output/vtu.js'
export type { ChartAxis, Series } from './plot/chart.js'
export type { Panel } from './plot/panels.js'
export {
  convergenceRates,
  errorNorms,
  type ErrorNorms,
  type ErrorSettings,
  type Exact,
} from './fem/errors.js'
export { gridConvergence, type GridConvergence } from './fem/grid-convergence.js'
export { probe, type Probed } from './fem/probe.js'
export { readMesh } from './fem/mesh/gmsh/read.js'
