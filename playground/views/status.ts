/** Where the race stands, in a sentence, and the buttons beside it. */
import { find, write } from '../dom.js'
import { titleOf } from '../model/design.js'
import type { Race } from '../model/race.js'
import { finishers } from './standings.js'

const sentenceFor = (race: Race): string => {
  const { state, source, lanes, current } = race
  if (state === 'loading')
    return source.kind === 'file' ? 'Reading the file…' : 'Making the matrix…'
  if (state === 'refused') return 'There is no matrix to solve with. See the message under Problem.'
  if (state === 'cancelled') return 'Cancelled.'
  if (current) return `Running ${lanes.indexOf(current) + 1} of ${lanes.length}…`
  const converged = finishers(race)
  if (converged.length === 0) return 'Finished. No solver converged.'
  const share = `${converged.length} of ${lanes.length} converged`
  return `Finished. ${share}, and ${titleOf(converged[0].design)} was fastest.`
}

export const drawStatus = (race: Race): void => {
  write(find('#status'), sentenceFor(race))
  // A button that was truly disabled would lose the keyboard's focus.
  find('#cancel').ariaDisabled = String(!race.isUnderWay)
  find('#replay').ariaDisabled = String(race.state !== 'finished')
  const problem = race.system instanceof Error ? race.system.message : ''
  write(find('#problem-error'), problem)
  find('#problem-error').hidden = problem === ''
  for (const part of ['#race .panels', '#system', '#code', '#planned'])
    find(part).hidden = problem !== ''
}
