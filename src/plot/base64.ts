const ALPHABET = new TextEncoder().encode(
  'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/',
)
const PADDING = 61

/** Bytes as text, for embedding in XML. */
export const base64 = (bytes: Uint8Array): string => {
  const letters = new Uint8Array(4 * Math.ceil(bytes.length / 3))
  for (let from = 0, at = 0; from < bytes.length; from += 3) {
    const bits = (bytes[from] << 16) | ((bytes[from + 1] ?? 0) << 8) | (bytes[from + 2] ?? 0)
    for (let shift = 18; shift >= 0; shift -= 6) letters[at++] = ALPHABET[(bits >> shift) & 63]
  }
  letters.fill(PADDING, Math.ceil((4 * bytes.length) / 3))
  return new TextDecoder().decode(letters)
}
