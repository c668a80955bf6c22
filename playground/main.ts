/** The playground. Any change to the forms starts a new race, and the views follow the race. */
import { find } from './dom.js'
import { problemForm } from './forms/problem.js'
import { solversForm } from './forms/solvers.js'
import { known, Race } from './model/race.js'
import { drawCurves } from './views/curves.js'
import { drawListings, watchCopyButtons } from './views/listings.js'
import { drawPattern, drawRitzValues } from './views/matrix.js'
import { drawSolution } from './views/solution.js'
import { drawStandings } from './views/standings.js'
import { drawStatus } from './views/status.js'
import { Engine } from './worker/engine.js'

const REPLAY_MILLISECONDS = 5000

const engine = new Engine()
const forms = [...document.forms]
const slice = find<HTMLInputElement>('#slice input')
let race: Race
let chosen = 0
let replayStart = -Infinity
let isDrawPending = false

/** A view that is costly to draw, and so is drawn only for other arguments or another width. */
const whenChanged = <Args extends unknown[]>(view: (...args: Args) => void) => {
  let last: unknown[] = []
  return (...args: Args): void => {
    const next = [...args, find('#system').clientWidth]
    if (next.some((arg, k) => arg !== last[k])) view(...args)
    last = next
  }
}

const showPattern = whenChanged(drawPattern)
const showRitzValues = whenChanged(drawRitzValues)
const showSolution = whenChanged(drawSolution)

const choose = (index: number): void => {
  chosen = index
  draw()
}

const draw = (): void => {
  if (race.lanes.length > 0) chosen = Math.min(chosen, race.lanes.length - 1)
  const [system, lane] = [known(race.system), race.lanes.at(chosen)]
  const shown = Math.min(1, (performance.now() - replayStart) / REPLAY_MILLISECONDS)
  drawStatus(race)
  drawCurves(race, chosen, shown)
  drawStandings(race, chosen, choose)
  drawListings(race, lane)
  showPattern(system)
  showRitzValues(race.spectrum, race.state !== 'cancelled')
  showSolution(known(lane?.ending), system?.positions, slice.valueAsNumber)
  if (lane && !race.isUnderWay) void race.plan(lane)
  if (shown < 1) drawSoon()
}

const drawSoon = (): void => {
  if (isDrawPending) return
  isDrawPending = true
  requestAnimationFrame(() => {
    isDrawPending = false
    draw()
  })
}

const start = (): void => {
  if (!forms.every((form) => form.reportValidity())) return
  engine.cancel()
  replayStart = -Infinity
  race = new Race(engine, source(), solvers.limits(), drawSoon, race)
  void race.run(({ kind }) => solvers.designsFor(kind))
  draw()
}

const source = problemForm(start)
const solvers = solversForm(start)

for (const form of forms) form.addEventListener('submit', (event) => event.preventDefault())
find('#run').addEventListener('click', start)
find('#cancel').addEventListener('click', () => race.cancel())
find('#replay').addEventListener('click', () => {
  if (race.state === 'finished') replayStart = performance.now()
  drawSoon()
})
addEventListener('keydown', ({ key }) => key === 'Escape' && race.cancel())
addEventListener('resize', drawSoon)
slice.addEventListener('input', drawSoon)
watchCopyButtons()
start()
