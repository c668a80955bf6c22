/** Finding and making elements. Words enter the page as text, and never as markup. */

export const find = <E extends HTMLElement = HTMLElement>(
  selector: string,
  within: ParentNode = document,
): E => {
  const found = within.querySelector<E>(selector)
  if (!found) throw new Error(`the page has no ${selector}`)
  return found
}

export const make = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] => {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children)
  return element
}

/** Text that has not changed is left alone, so that it stays selected and is not read out again. */
export const write = (element: HTMLElement, text: string): void => {
  if (element.textContent !== text) element.textContent = text
}

/** The number and colour by which a solver is known throughout the page. */
export const badge = (index: number): HTMLElement =>
  make('span', { className: `badge lane-${index}`, ariaHidden: 'true' }, String(index + 1))

export const wordOptions = (blank: string, words: readonly string[]): HTMLOptionElement[] => [
  new Option(blank, ''),
  ...words.map((word) => new Option(word)),
]
