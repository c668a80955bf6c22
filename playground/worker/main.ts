/** The worker. It keeps the last system, and answers requests in the order that they came. */
import type { Reply, Request } from './engine.js'
import { load, tasks, type System } from './tasks.js'

let current: { readonly key: number; readonly system: Promise<System> } | undefined

const reply = (message: Reply): void => postMessage(message)

onmessage = async ({ data }: MessageEvent<Request>): Promise<void> => {
  const { id, task, json, key, source } = data
  if (current?.key !== key) current = { key, system: load(source) }
  try {
    const answer = tasks[task](await current.system, json, (stretch) => reply({ id, stretch }))
    reply({ id, answer })
  } catch (error) {
    reply({ id, error: error instanceof Error ? error.message : String(error) })
  }
}
