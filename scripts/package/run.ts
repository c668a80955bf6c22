import { spawnSync } from 'node:child_process'

/** Runs a program, and gives what it printed. A failure is thrown, with all its output. */
export const run = (folder: string, program: string, ...args: string[]): string => {
  const options = { cwd: folder, encoding: 'utf8', timeout: 600_000, maxBuffer: 1 << 26 } as const
  const { status, stdout, stderr, error } = spawnSync(program, args, options)
  if (status === 0) return stdout
  throw new Error(`${program} ${args.join(' ')} failed\n${error?.message ?? stdout + stderr}`)
}
