/** The residuals, against iterations and against time. */
import type { Axis } from '../../src/plot/axes.js'
import { decadesOf, thinned } from '../../src/plot/convergence.js'
import { element, text } from '../../src/plot/svg.js'
import { find } from '../dom.js'
import type { Race } from '../model/race.js'
import { drawChart, polyline } from './drawing.js'

/** `shown` is the share of the slowest solver's time that has passed, in a replay. */
export const drawCurves = ({ lanes, limits }: Race, chosen: number, shown: number): void => {
  const whole = lanes.map(({ estimates }) =>
    estimates.length > 1 ? thinned({ label: '', history: estimates }) : [],
  )
  const longest = Math.max(1e-3, ...lanes.map(({ seconds }) => seconds[seconds.length - 1]))
  const most = Math.max(1, ...lanes.map(({ estimates }) => estimates.length - 1))
  const [from, to] = decadesOf([...whole.flat(), [0, (limits.rtol || 1) / 2]])
  const up = {
    label: 'relative residual',
    from,
    to,
    isWhole: true,
    format: (k: number) => `1e${k}`,
  }

  const draw = (id: string, across: Axis, place: (lane: number, k: number) => number): void =>
    drawChart(find(id), across, up, (axes) => {
      const y = (value: number): number => axes.y(Math.min(to, Math.max(from, Math.log10(value))))
      const goal = y(limits.rtol)
      const curves = whole.map((all, lane) => {
        const points = all
          .filter(([k]) => lanes[lane].seconds[k] <= shown * longest)
          .map(([k, value]) => [axes.x(place(lane, k)), y(value)] as const)
        if (points.length === 0) return ''
        // The residual stands still during the set-up.
        points.unshift([axes.x(0), points[0][1]])
        const [cx, cy] = points[points.length - 1]
        const marker = element('circle', { cx, cy, r: 8 }) + text(cx, cy + 4, String(lane + 1))
        const style = `lane-${lane}${lane === chosen ? ' is-chosen' : ''}`
        return element('g', { class: style }, polyline(points) + marker)
      })
      const ends = { x1: axes.x(0), x2: axes.x(across.to), y1: goal, y2: goal }
      const target = element('line', { class: 'goal', ...ends })
      return [limits.rtol > 0 ? target : '', ...curves]
    })

  draw('#by-iteration', { label: 'iteration', from: 0, to: most, isWhole: true }, (_, k) => k)
  const [label, unit] = longest < 1 ? ['milliseconds', 1000] : ['seconds', 1]
  const time = (lane: number, k: number): number => unit * lanes[lane].seconds[k || 1]
  draw('#by-time', { label, from: 0, to: unit * longest }, time)
}
