/** The chosen solver as text: its code, ready to copy, and its plan. */
import { find, write } from '../dom.js'
import { titleOf, typescriptOf } from '../model/design.js'
import { known, type Lane, type Race } from '../model/race.js'

const COPIED_MILLISECONDS = 1500

const planText = (lane: Lane | undefined): string => {
  if (lane?.plan instanceof Error) return `There is no plan: ${lane.plan.message}`
  return lane?.plan?.text ?? (lane?.ending ? 'Planning…' : 'It is shown once this solver has run.')
}

export const drawListings = ({ source, limits, system }: Race, lane: Lane | undefined): void => {
  for (const name of document.querySelectorAll<HTMLElement>('.chosen'))
    write(name, lane ? `for ${titleOf(lane.design)}` : '')
  const hasOwnSide = known(system)?.hasOwnSide ?? false
  write(find('#typescript'), lane ? typescriptOf(lane.design, limits, source, hasOwnSide) : '')
  write(find('#json'), lane?.json ?? '')
  write(find('#plan'), planText(lane))
  const loops = known(lane?.plan)?.loops ?? []
  find('#generated').hidden = loops.length === 0
  write(find('#generated summary'), `Generated loops (${loops.length})`)
  write(find('#loops'), loops.map((loop, k) => `// Loop ${k + 1}\n${loop}`).join('\n\n'))
}

/** Where the clipboard is refused, the text is selected for copying by hand. */
const copy = async (listing: HTMLElement): Promise<string> => {
  try {
    await navigator.clipboard.writeText(listing.textContent ?? '')
    return 'Copied'
  } catch {
    getSelection()?.selectAllChildren(listing)
    return 'Selected: now copy it'
  }
}

export const watchCopyButtons = (): void => {
  for (const button of document.querySelectorAll<HTMLElement>('[data-copies]')) {
    const label = button.textContent ?? ''
    button.addEventListener('click', async () => {
      const outcome = await copy(find(`#${button.dataset.copies}`))
      write(button, outcome)
      write(find('#copied'), outcome)
      setTimeout(() => {
        write(button, label)
        write(find('#copied'), '')
      }, COPIED_MILLISECONDS)
    })
  }
}
