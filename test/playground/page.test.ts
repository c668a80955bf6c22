import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { build, preview } from 'vite'
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest'
import { chromiumPath, launchChromium } from '../../scripts/chromium.js'
import * as K from '../../src/index.js'

/** With KRYLOV_REQUIRE_CHROMIUM set, the tests run regardless, and so fail without it. */
const hasChromium = Boolean(chromiumPath ?? process.env.KRYLOV_REQUIRE_CHROMIUM)
if (!hasChromium) console.warn('Chromium is not installed, so the playground is not tested.')

const HEADER = '%%MatrixMarket matrix coordinate real general\n'

describe.skipIf(!hasChromium)('the playground in Chromium', () => {
  const mishaps = []
  let outDir, server, browser, page

  beforeAll(async () => {
    outDir = mkdtempSync(join(tmpdir(), 'krylov-playground-'))
    const config = { root: 'playground', logLevel: 'error', build: { outDir } }
    await build(config)
    server = await preview({ ...config, preview: { port: 0 } })
    const [url] = server.resolvedUrls.local
    browser = await launchChromium()
    const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'] })
    context.on('request', (request) => request.url().startsWith(url) || mishaps.push(request.url()))
    page = await context.newPage()
    page.on('pageerror', (error) => mishaps.push(error.message))
    page.on('console', (line) => line.type() === 'error' && mishaps.push(line.text()))
    await page.goto(url)
  }, 120_000)

  afterEach(() => expect(mishaps.splice(0)).toEqual([]))

  afterAll(async () => {
    await browser?.close()
    await server?.close()
    rmSync(outDir, { recursive: true, force: true })
  })

  const shows = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor()
  const finished = () => shows('#status', /^Finished/)
  const column = (k) => page.locator(`tbody tr:first-child > :nth-child(${k})`).allTextContents()
  const enter = async (name, value) => {
    await page.fill(`[name=${name}]`, value)
    await page.keyboard.press('Tab')
  }
  const drop = async (name, text) => {
    const dataTransfer = await page.evaluateHandle(
      ([name, text]) => {
        const transfer = new DataTransfer()
        transfer.items.add(new File([text], name))
        return transfer
      },
      [name, text],
    )
    await page.dispatchEvent('body', 'drop', { dataTransfer })
  }
  const pixel = (selector, across, down) =>
    page.$eval(
      selector,
      (canvas, [x, y]) => [
        ...canvas.getContext('2d').getImageData(x * canvas.width, y * canvas.height, 1, 1).data,
      ],
      [across, down],
    )

  test('it is served on loopback, and opens on a race with all its pictures', async () => {
    expect(server.httpServer.address().address).toBe('127.0.0.1')
    await finished()
    expect(await column(2)).toEqual(Array(4).fill(expect.stringContaining('Converged')))
    expect(page.workers()).toHaveLength(1)
    for (const chart of ['#by-iteration', '#by-time'])
      expect(await page.locator(`${chart} polyline`).count()).toBe(4)
    await shows('#ritz-note', /50 Lanczos steps/)
    expect(await page.locator('#ritz circle').count()).toBe(50)
    const [on, off] = [await pixel('#pattern', 0.5, 0.5), await pixel('#pattern', 0.9, 0.1)]
    expect([on[3], off[3]]).toEqual([255, 0])
    const [centre, edge] = [
      await pixel('#field-image', 0.5, 0.5),
      await pixel('#field-image', 0, 0),
    ]
    expect(centre[1]).toBeGreaterThan(edge[1] + 150)
    await shows('#plan', /back end +wasm/)
    expect(await page.textContent('#loops')).toMatch(/Loop 3\nfunction kernel/)
  })

  test('a solver is composed, chosen and copied by keyboard, and counts as in Node', async () => {
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key)
    }
    await enter('size', '24')
    await page.focus('#add')
    await press('Enter', 'g', 'm', 'Tab', 'j', 'Tab', 'Tab', 'Enter', 'Tab', '9', 'Tab')
    await shows('tbody th', 'GMRES + Jacobi, restart 9')
    await finished()
    await page.focus('#run')
    await press('Tab', 'ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowDown', 'Tab', 'Enter')
    await shows('#copied', 'Copied')
    expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
      /gallery\('poisson2d:24'\).*gmres,\s+restart\(9\),\s+precondition\(jacobi\(\)\)/s,
    )
    const solver = K.orThrow(K.solverFromJson(JSON.parse(await page.textContent('#json'))))
    const { iterations } = K.orThrow(K.solve(K.gallery('poisson2d:24'), Array(576).fill(1), solver))
    expect((await column(3))[4]).toBe(String(iterations))
    // A bundler's short names would make the plan unreadable.
    await shows('#plan', /= [a-z]\w{4,}\(/)
    await page.getByRole('button', { name: 'Remove solver 5' }).press('Enter')
    expect(await page.locator('.lane :focus').count()).toBe(1)
  })

  test('a solver that does not apply says why, and a suggestion replaces it', async () => {
    await page.selectOption('[name=matrix]', 'convection')
    await shows('tbody', /Does not apply.*cg needs a symmetric matrix/)
    await page.click('#suggest')
    await shows('tbody', /GMRES \+ ILU\(0\).*Converged/)
  })

  test('a long solve is drawn as it goes, and can be cancelled', async () => {
    await page.selectOption('[name=matrix]', 'poisson2d')
    await enter('maxIterations', '1000000')
    await page.locator('.lane select').first().selectOption('Richardson')
    await page.locator('.lane select').nth(1).selectOption('Jacobi')
    await enter('size', '600')
    await shows('#facts', '360,000')
    await shows('tbody', /Richardson \+ JacobiRunning…\d/)
    await page.click('#cancel')
    await shows('#status', 'Cancelled')
    expect(await column(2)).toEqual(Array(4).fill('Cancelled'))
    expect(await page.locator('#by-time polyline').count()).toBe(1)
    await expect.poll(() => page.workers().length, { timeout: 30_000 }).toBe(0)
    await enter('size', '10')
    await page.click('#suggest')
    await finished()
  })

  test("a bad file gets the reader's message, and its name stays text", async () => {
    const name = '<img src=x id=injected>.mtx'
    const text = `${HEADER}2 2 1\n1 1 <b>\n`
    await drop(name, text)
    const { message } = K.readMatrix(new TextEncoder().encode(text), { name }).left
    await shows('#problem-error', message)
    await drop(name, `${HEADER}2 2 3\n1 1 4\n1 2 1\n2 2 3\n`)
    await finished()
    expect(await page.textContent('#facts')).toMatch(/2 × 2, real, not symmetric, with 3 entries/)
    expect(await page.textContent('#typescript')).toContain(JSON.stringify(name))
    expect(await page.locator('#entries polyline').count()).toBe(1)
    expect(await page.locator('#injected, #problem-error:visible').count()).toBe(0)
  })

  test('a narrow screen has no sideways scrolling', async () => {
    await page.setViewportSize({ width: 320, height: 640 })
    const buffer = Buffer.from(`${HEADER}3 2 3\n1 1 4\n2 2 1\n3 2 3\n`)
    const name = `${'long'.repeat(40)}.mtx`
    await page.setInputFiles('[name=file]', { name, mimeType: 'text/plain', buffer })
    await shows('#ritz-note', /singular values/)
    await shows('tbody', /LSQR.*Converged/)
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320)
  })
})
