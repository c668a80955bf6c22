/** Numbers sets of one to four vertices (edges and sides) in the order in which they are met. */
export class VertexSets {
  count = 0
  /** For each vertex, the latest set whose least member it is. */
  private readonly latest: Int32Array
  /** For each set: the one before it with the same least member, and its other three members. */
  private records = new Int32Array(1024)
  private readonly sorted = new Int32Array(4)

  constructor(vertexCount: number) {
    this.latest = new Int32Array(vertexCount).fill(-1)
  }

  /** The number of the set of `vertices[start + corner]` over `corners`, or −1 if it is new. */
  find(vertices: ArrayLike<number>, start: number, corners: readonly number[]): number {
    const { sorted, records } = this
    sorted[1] = sorted[2] = sorted[3] = -1
    for (let k = 0; k < corners.length; k++) {
      const vertex = vertices[start + corners[k]]
      let place = k
      for (; place > 0 && sorted[place - 1] > vertex; place--) sorted[place] = sorted[place - 1]
      sorted[place] = vertex
    }
    let set = this.latest[sorted[0]]
    for (; set >= 0; set = records[4 * set]) {
      const at = 4 * set
      if (records[at + 1] !== sorted[1] || records[at + 2] !== sorted[2]) continue
      if (records[at + 3] === sorted[3]) break
    }
    return set
  }

  /** The same, but a new set gets the next number. */
  add(vertices: ArrayLike<number>, start: number, corners: readonly number[]): number {
    const known = this.find(vertices, start, corners)
    if (known >= 0) return known
    const at = 4 * this.count
    if (at === this.records.length) {
      const larger = new Int32Array(2 * at)
      larger.set(this.records)
      this.records = larger
    }
    const { sorted, records, latest } = this
    records[at] = latest[sorted[0]]
    for (let k = 1; k < 4; k++) records[at + k] = sorted[k]
    latest[sorted[0]] = this.count
    return this.count++
  }
}
