import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

export default defineConfig({
  resolve: {
    alias: [
      { find: /^#threads$/, replacement: source('src/backend/threads/node.ts') },
      { find: /^krylov-ts$/, replacement: source('src/index.ts') },
      { find: /^krylov-ts\/node$/, replacement: source('src/node.ts') },
      { find: /^krylov-ts\/mpi$/, replacement: source('src/mpi.ts') },
      { find: /^krylov-ts\/fem$/, replacement: source('src/fem.ts') },
      { find: /^krylov-ts\/flow$/, replacement: source('src/flow.ts') },
      { find: /^krylov-ts\/laws$/, replacement: source('laws/index.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/setup.ts'],
    testTimeout: 120_000,
    maxWorkers: '100%',
  },
})
