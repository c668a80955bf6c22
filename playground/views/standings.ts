/** The table of results, which is also the charts' legend and the choice of a solver. */
import { badge, find, make, write } from '../dom.js'
import { titleOf } from '../model/design.js'
import { known, type Lane, type Race } from '../model/race.js'
import { count, duration } from './format.js'

const FIGURES = ['Iterations', 'Residual', 'Set-up', 'Total time']

/** Those that converged, the quickest first. */
export const finishers = ({ lanes }: Race): Lane[] => {
  const time = ({ ending }: Lane): number => known(ending)?.total ?? Infinity
  return lanes
    .filter(({ ending }) => known(ending)?.status === 'converged')
    .sort((a, b) => time(a) - time(b))
}

const verdictOf = (race: Race, lane: Lane): [words: string, style: string] => {
  const ending = known(lane.ending)
  if (!lane.ending && race.state === 'cancelled') return ['Cancelled', '']
  if (!lane.ending) return [lane === race.current ? 'Running…' : 'Waiting', '']
  if (!ending || ending.status === 'invalid-input') return ['✕ Does not apply', 'bad']
  if (ending.status !== 'converged') return [`✕ Failed: ${ending.status.replace('-', ' ')}`, 'bad']
  const isBest = race.state === 'finished' && race.lanes.length > 1 && finishers(race)[0] === lane
  return [isBest ? '✓ Converged, fastest' : '✓ Converged', 'good']
}

const figuresOf = ({ ending, estimates, seconds }: Lane): string[] => {
  const last = estimates.length - 1
  if (!ending) return last > 0 ? [count(last), '', '', duration(seconds[last])] : []
  if (ending instanceof Error || ending.status === 'invalid-input') return []
  const { iterations, relativeResidual, setup, total } = ending
  return [count(iterations), relativeResidual.toExponential(1), duration(setup), duration(total)]
}

/** Why it failed, or what the automatic choice was. */
const remarkOf = ({ ending, design }: Lane): string =>
  known(ending)?.status === 'converged' && design.method.part.name !== 'auto'
    ? ''
    : (ending?.message ?? '')

const newRows = (index: number, choose: (index: number) => void): HTMLElement => {
  const radio = make('input', { type: 'radio', name: 'chosen' })
  const cells = FIGURES.map(() => make('td'))
  cells.forEach((cell, k) => (cell.dataset.label = FIGURES[k]))
  const name = make('th', { scope: 'row' }, make('label', {}, radio, badge(index), make('span')))
  return make(
    'tbody',
    { onclick: () => choose(index), onchange: () => choose(index) },
    make('tr', {}, name, make('td'), ...cells),
    make('tr', {}, make('td', { className: 'note', colSpan: FIGURES.length + 2 })),
  )
}

/** Rows are changed in place, so that the focus stays where it is while a race goes on. */
export const drawStandings = (
  race: Race,
  chosen: number,
  choose: (index: number) => void,
): void => {
  const table = find<HTMLTableElement>('#standings')
  table.hidden = race.lanes.length === 0
  for (const extra of [...table.tBodies].slice(race.lanes.length)) extra.remove()
  race.lanes.forEach((lane, index) => {
    const body = table.tBodies[index] ?? table.appendChild(newRows(index, choose))
    const [name, result, ...cells] = body.rows[0].cells
    const [[verdict, style], figures] = [verdictOf(race, lane), figuresOf(lane)]
    find<HTMLInputElement>('input', name).checked = index === chosen
    write(find('span:last-child', name), titleOf(lane.design))
    write(result, verdict)
    result.className = style
    cells.forEach((cell, k) => write(cell, figures[k] ?? ''))
    write(body.rows[1].cells[0], remarkOf(lane))
    body.rows[1].hidden = remarkOf(lane) === ''
  })
}
