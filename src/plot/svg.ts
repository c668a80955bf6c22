/** Writes SVG. Words reach a picture only through `text` and `picture`, which escape them. */

export type Attributes = Readonly<Record<string, string | number>>

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
}

/** XML forbids most of these even as entities, and the rest would garble a line. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\p{Noncharacter_Code_Point}]/gu

/** Spells out the characters that a terminal or a document would act on rather than show. */
export const printable = (words: string): string =>
  words.replace(UNPRINTABLE, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`)

/** Makes any words safe as XML text or as the value of an attribute. */
export const escape = (words: string): string =>
  printable(words).replace(/[&<>"']/g, (character) => ENTITIES[character])

/** A tenth of a pixel is as much as anyone can see. */
export const rounded = (pixels: number): number => Math.round(pixels * 10) / 10

/** `markup` is taken as it is. */
export const element = (name: string, attributes: Attributes, markup = ''): string => {
  const list = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? rounded(value) : escape(value)}"`,
  )
  return `<${name}${list.join('')}${markup ? `>${markup}</${name}>` : '/>'}`
}

export const text = (x: number, y: number, words: string, attributes: Attributes = {}): string =>
  element('text', { x, y, ...attributes }, escape(words))

/** Cuts out the middle, since the end of a path says most. */
export const shortened = (words: string, most: number): string => {
  const characters = [...words]
  if (characters.length <= most) return words
  const head = Math.floor(most / 3)
  return `${characters.slice(0, head).join('')}…${characters.slice(head + 1 - most).join('')}`
}

export const picture = (
  title: string,
  width: number,
  height: number,
  parts: readonly string[],
): string => {
  const body = [
    element('title', {}, escape(title)),
    element('rect', { width, height, fill: 'white' }),
    text(width / 2, 26, shortened(title, Math.floor(width / 10)), {
      'text-anchor': 'middle',
      'font-size': 16,
    }),
    ...parts,
  ]
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    ...{ width, height, viewBox: `0 0 ${width} ${height}`, role: 'img' },
    ...{ 'font-family': 'sans-serif', 'font-size': 12, fill: '#222' },
  }
  return `${element('svg', attributes, `\n${body.join('\n')}\n`)}\n`
}
