/** The controls that compose one solver. */
import { badge, make, wordOptions, write } from '../dom.js'
import { METHODS, partTitled, PRECONDITIONERS, type Catalogue } from '../model/catalogue.js'
import type { Choice, Design } from '../model/design.js'

export interface LaneForm {
  readonly element: HTMLElement
  readonly read: () => Design
  readonly renumber: (index: number, isAlone: boolean) => void
}

const labelled = (title: string | Node, control: HTMLElement): HTMLLabelElement =>
  make('label', {}, title, control)

const numberIn = ({ value }: HTMLInputElement): number | undefined =>
  value === '' ? undefined : Number(value)

/** A list of parts, and the field for the setting of whichever is chosen. */
const chooser = (title: string, catalogue: Catalogue, first?: Choice, ...blank: Node[]) => {
  const groups = Object.entries(catalogue).map(([label, parts]) =>
    make('optgroup', { label }, ...parts.map((part) => new Option(part.title))),
  )
  const select = make('select', {}, ...blank, ...groups)
  select.value = first?.part.title ?? ''
  const input = make('input', { type: 'number', step: 'any', placeholder: 'default' })
  const name = make('span')
  const setting = labelled(name, input)
  select.addEventListener('change', () => (input.value = ''))
  const read = (): Choice | undefined => {
    const part = partTitled(catalogue, select.value)
    setting.hidden = !part?.setting
    write(name, part?.setting?.title ?? '')
    return part && { part, value: numberIn(input) }
  }
  return { list: labelled(title, select), setting, read }
}

export const laneForm = (first: Design, onRemove: () => void): LaneForm => {
  const method = chooser('Method', METHODS, first.method)
  const none = new Option('None', '')
  const preconditioner = chooser('Preconditioner', PRECONDITIONERS, first.preconditioner, none)
  const restart = make('input', { type: 'number', step: 'any', placeholder: '30' })
  const side = make('select', {}, ...wordOptions('default', ['left', 'right', 'split']))
  const precision = make('select', {}, ...wordOptions('double', ['single']))
  const [restartField, sideField] = [labelled('Restart', restart), labelled('Side', side)]
  const settings = [restartField, method.setting, preconditioner.setting, sideField]
  const remove = make('button', { type: 'button', onclick: onRemove, title: 'Remove' }, '✕')
  const element = make(
    'fieldset',
    { className: 'lane' },
    badge(0),
    make('div', { className: 'fields' }, method.list, preconditioner.list),
    remove,
    make(
      'details',
      {},
      make('summary', {}, 'Settings'),
      make('div', { className: 'fields' }, ...settings, labelled('Precision', precision)),
    ),
  )

  /** It also hides the settings that do not apply. */
  const read = (): Design => {
    const design = { method: method.read() as Choice, preconditioner: preconditioner.read() }
    restart.disabled = restartField.hidden = !design.method.part.restarts
    sideField.hidden = !design.preconditioner
    return {
      ...design,
      restart: restart.disabled ? undefined : numberIn(restart),
      side: (design.preconditioner && side.value) || undefined,
      precision: precision.value || undefined,
    }
  }

  const renumber = (index: number, isAlone: boolean): void => {
    element.firstChild?.replaceWith(badge(index))
    element.ariaLabel = `Solver ${index + 1}`
    remove.ariaLabel = `Remove solver ${index + 1}`
    remove.disabled = isAlone
  }

  element.addEventListener('change', read)
  read()
  return { element, read, renumber }
}
