/** The page's side of the worker. */
import type { Source } from '../model/problem.js'
import type { Answer, Stretch, Task } from './tasks.js'

export interface Request {
  readonly id: number
  readonly task: Task
  /** The solver, for a task that takes one. */
  readonly json: string
  readonly source: Source
  /** The same for as long as the source is. */
  readonly key: number
}

export type Reply = { readonly id: number } & (
  { readonly stretch: Stretch } | { readonly answer: unknown } | { readonly error: string }
)

interface Pending {
  readonly resolve: (answer: never) => void
  readonly reject: (error: Error) => void
  readonly onStretch: ((stretch: Stretch) => void) | undefined
}

export class Engine {
  private worker: Worker | undefined
  private readonly pending = new Map<number, Pending>()
  private readonly keys = new WeakMap<Source, number>()
  private nextId = 0

  ask<T extends Task>(
    task: T,
    source: Source,
    json = '',
    onStretch?: Pending['onStretch'],
  ): Promise<Answer<T>> {
    const id = this.nextId++
    const key = this.keys.get(source) ?? id
    this.keys.set(source, key)
    this.worker ??= this.start()
    this.worker.postMessage({ id, task, json, source, key } satisfies Request)
    return new Promise((resolve, reject) => this.pending.set(id, { resolve, reject, onStretch }))
  }

  /**
   * Drops all that was asked: those promises never settle. A busy worker is ended, since nothing
   * else can interrupt a set-up.
   */
  cancel(): void {
    if (this.pending.size === 0) return
    this.worker?.terminate()
    this.worker = undefined
    this.pending.clear()
  }

  private start(): Worker {
    const worker = new Worker(new URL('./main.ts', import.meta.url), { type: 'module' })
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      const pending = this.pending.get(data.id)
      if ('stretch' in data) return pending?.onStretch?.(data.stretch)
      this.pending.delete(data.id)
      if ('error' in data) pending?.reject(new Error(data.error))
      else pending?.resolve(data.answer as never)
    }
    worker.onerror = ({ message }) => {
      const error = new Error(`The worker failed: ${message ?? 'it could not be loaded'}`)
      for (const { reject } of this.pending.values()) reject(error)
      this.cancel()
    }
    return worker
  }
}
