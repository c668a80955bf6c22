import { beforeAll, describe, expect, test } from 'vitest'
import { hasMpi, reportOf } from './launch.js'

describe.skipIf(!hasMpi)("nonlinear problems on three ranks' parts of a mesh", () => {
  let found
  beforeAll(() => {
    found = reportOf(3, 'flows')
  }, 300_000)

  const expectAsAlone = (name, { isSolved, message, first, distance }) => {
    expect.soft(isSolved, message).toEqual(['Right', 'Right'])
    expect.soft(first, name).toBeLessThan(1e-9)
    expect.soft(distance, name).toBeLessThan(1e-8)
  }

  test('with accurate linear solves, they take the steps of one process', () => {
    for (const [name, run] of Object.entries(found.solves)) {
      expectAsAlone(name, run)
      expect.soft(run.iterations[0], name).toBe(run.iterations[1])
    }
  })

  test('matrix-free Newton reaches the same answer, along a curved wall too', () => {
    for (const [name, run] of Object.entries(found.differences)) expectAsAlone(name, run)
  })

  test.each([
    ['objection', 'breakdown', /it moved/],
    ['not a number', 'breakdown', /entry 0 of rank 2's residual is NaN/],
    ['exception', 'backend', /on rank 2: no data here/],
    ['signal', 'stopped', /cancelled/],
    ['stopWhen', 'stopped', /stopWhen/],
    ['one rank accepts', 'iteration-limit', /2 iterations/],
  ])('what one rank alone meets ends them all alike: %s', (name, _tag, words) => {
    const message = expect.stringMatching(words)
    expect(found.endings[name]).toEqual({ _tag, message, isShared: true })
  })

  test('what a part cannot do is refused', () => {
    expect(found.refusals.pin).toMatch(/use `on` for `at`/)
    expect(found.refusals.quadratic).toMatch(/linear elements/)
    expect(found.refusals.tiny).toMatch(/3 ranks cannot share 2 vertices/)
  })
})
