/**
 * What is wrong with the keys of an object of settings, if anything. A misspelt one would otherwise
 * pass in silence. The `unlisted` keys are allowed, but not offered.
 */
export const keysProblem = (
  name: string,
  given: unknown,
  keys: readonly string[],
  unlisted: readonly string[] = [],
): string | undefined => {
  const known = `it has ${keys.join(', ')}`
  if (typeof given !== 'object' || given === null || 'length' in given || '_tag' in given) {
    return `${name} takes an object of settings; ${known}`
  }
  const odd = Object.keys(given).find((key) => !keys.includes(key) && !unlisted.includes(key))
  return odd === undefined ? undefined : `${name} has no setting "${odd}"; ${known}`
}
