/** The elements in Idelsohn, Storti and Nigro's catalogue that the library does not name. */
import { bubble, discontinuous, P1, P2, type Element } from '../src/fem.js'

export const joined = (...elements: readonly Element[]): Element => ({
  shapes: (kind) => elements.flatMap((element) => element.shapes(kind)),
})

const [XI, ETA] = [
  [0, 1, 0],
  [0, 0, 1],
]

/** 1, ξ and η on each quadrilateral. */
export const linearOnSquares: Element = {
  shapes: () => [[], [XI], [ETA]].map((factors) => ({ factors })),
}

/** A quadrilateral's bubble b, with ξ b and η b. */
export const threeBubbles: Element = {
  shapes: (kind) =>
    linearOnSquares
      .shapes(kind)
      .map(({ factors }) => ({ factors: [...factors, ...bubble.shapes(kind)[0].factors] })),
}

/** The 8-node quadrilateral. */
export const serendipity: Element = {
  shapes: (kind) =>
    P2.shapes(kind)
      .slice(0, 8)
      .map(({ node, point = [] }, k) => {
        const [x, y] = point
        if (k < 4) return { node, point, factors: [...P1.shapes(kind)[k].factors, [-1, x, y]] }
        const towards = [0.5, x / 2, y / 2]
        return { node, point, factors: [towards, [1, y, x], [1, -y, -x]] }
      }),
}

/** Linear on each triangle and continuous at the midpoints of its edges: 1 − 2λ of the far corner. */
export const nonconforming: Element = {
  shapes: (kind) =>
    P2.shapes(kind)
      .slice(3)
      .map(({ node, point }, edge) => {
        const [lambda] = P1.shapes(kind)[(edge + 2) % 3].factors
        return { node, point, factors: [lambda.map((c, k) => Number(k === 0) - 2 * c)] }
      }),
}

export const brokenLinear = discontinuous(P1)
