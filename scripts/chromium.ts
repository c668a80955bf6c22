/** The machine's own Chromium, driven by playwright-core, which downloads no browser. */
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium, type Browser } from 'playwright-core'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome']

/** `KRYLOV_CHROMIUM` if it is set, and otherwise the first on the path. */
export const chromiumPath: string | undefined =
  process.env.KRYLOV_CHROMIUM ??
  NAMES.flatMap((name) =>
    (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
  ).find((path) => existsSync(path))

export const launchChromium = (): Promise<Browser> => {
  if (!chromiumPath) throw new Error('Chromium was not found: install it, or set KRYLOV_CHROMIUM')
  const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking']
  return chromium.launch({ executablePath: chromiumPath, args })
}
