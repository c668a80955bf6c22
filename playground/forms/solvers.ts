/** The line-up of solvers, and when they stop. */
import { find } from '../dom.js'
import { suggestedFor, type Design, type Limits } from '../model/design.js'
import type { Kind } from '../model/problem.js'
import { laneForm, type LaneForm } from './lane.js'

/** One for each colour. */
const MOST_LANES = 6

export interface SolversForm {
  /** Until a person has changed it, the line-up follows the kind of matrix. */
  readonly designsFor: (kind: Kind) => Design[]
  readonly limits: () => Limits
}

export const solversForm = (onChange: () => void): SolversForm => {
  const form = find<HTMLFormElement>('#solvers')
  const [list, add] = [find('#lanes'), find<HTMLButtonElement>('#add')]
  let lanes: LaneForm[] = []
  let suited: Kind = 'definite'
  let isEdited = false

  const renumber = (): void => {
    lanes.forEach((lane, index) => lane.renumber(index, lanes.length === 1))
    add.disabled = lanes.length >= MOST_LANES
  }

  /** The focus must not be lost with the button that had it. */
  const changed = (focused: LaneForm | undefined): void => {
    isEdited = true
    renumber()
    if (focused) find('select', focused.element).focus()
    onChange()
  }

  const append = (design: Design): LaneForm => {
    const lane = laneForm(design, () => {
      const index = lanes.indexOf(lane)
      lanes.splice(index, 1)
      lane.element.remove()
      changed(lanes.at(index) ?? lanes.at(-1))
    })
    lanes.push(lane)
    list.append(lane.element)
    return lane
  }

  const suggest = (): void => {
    lanes = []
    list.replaceChildren()
    suggestedFor(suited).forEach(append)
    renumber()
    isEdited = false
  }

  add.addEventListener('click', () => changed(append(suggestedFor(suited)[0])))
  find('#suggest').addEventListener('click', () => {
    suggest()
    onChange()
  })
  list.addEventListener('change', () => (isEdited = true))
  form.addEventListener('change', onChange)
  suggest()

  const number = (name: string): number =>
    find<HTMLInputElement>(`[name=${name}]`, form).valueAsNumber
  return {
    designsFor: (kind) => {
      const isStale = kind !== suited && !isEdited
      suited = kind
      if (isStale) suggest()
      return lanes.map((lane) => lane.read())
    },
    limits: () => ({ rtol: number('rtol'), maxIterations: number('maxIterations') }),
  }
}
