import { InvalidArgumentError, Option } from 'commander'
import { unknownWord } from '../io/suggest.js'

/** A flag that takes one of some words, and answers a misspelt one with the nearest. */
export const choice = (flags: string, description: string, words: readonly string[]): Option =>
  new Option(flags, description).choices(words).argParser((word) => {
    if (words.includes(word)) return word
    throw new InvalidArgumentError(`It is an ${unknownWord('value', word, words)}`)
  })
