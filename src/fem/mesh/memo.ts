import type { Mesh } from './mesh.js'

/** Computes something once for each mesh, and keeps it for as long as the mesh lives. */
export const perMesh = <T>(compute: (mesh: Mesh) => T): ((mesh: Mesh) => T) => {
  const known = new WeakMap<Mesh, T>()
  return (mesh) => {
    if (!known.has(mesh)) known.set(mesh, compute(mesh))
    return known.get(mesh) as T
  }
}
