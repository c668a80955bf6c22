/** A race, and all that has been learnt about its system. The views draw from this alone. */
import type { Engine } from '../worker/engine.js'
import type { Answer, Stretch } from '../worker/tasks.js'
import { jsonOf, type Design, type Limits } from './design.js'
import type { Source } from './problem.js'

/** What the worker has answered, or why it could not. It is absent until then. */
export type Learnt<A> = A | Error | undefined

export const known = <A>(learnt: Learnt<A>): A | undefined =>
  learnt instanceof Error ? undefined : learnt

/** One solver's part in a race. Its estimates are those of iterations 0, 1, 2 and so on. */
export interface Lane extends Stretch {
  readonly design: Design
  readonly json: string
  ending?: Learnt<Answer<'solve'>>
  plan?: Learnt<Answer<'explain'>>
  isPlanAsked?: boolean
}

const orError = <A>(answer: Promise<A>): Promise<A | Error> => answer.catch((error: Error) => error)

export class Race {
  state: 'loading' | 'running' | 'finished' | 'cancelled' | 'refused' = 'loading'
  system: Learnt<Answer<'describe'>>
  spectrum: Learnt<Answer<'spectrum'>>
  lanes: Lane[] = []

  /** What an earlier race has learnt of the same source is kept. */
  constructor(
    private readonly engine: Engine,
    readonly source: Source,
    readonly limits: Limits,
    private readonly onChange: () => void,
    earlier?: Race,
  ) {
    if (earlier?.source !== source) return
    this.system = known(earlier.system)
    this.spectrum = known(earlier.spectrum)
  }

  get isUnderWay(): boolean {
    return this.state === 'loading' || this.state === 'running'
  }

  /** The lane whose turn it is, or was when the race was cancelled. */
  get current(): Lane | undefined {
    return this.lanes.find(({ ending }) => !ending)
  }

  /** The solvers run in turn, so that each has the processor to itself. */
  async run(designsFor: (system: Answer<'describe'>) => Design[]): Promise<void> {
    const { engine, source } = this
    this.system ??= await orError(engine.ask('describe', source))
    if (this.system instanceof Error) return this.enter('refused')
    this.lanes = designsFor(this.system).map((design) => ({
      design,
      json: jsonOf(design, this.limits),
      estimates: [1],
      seconds: [0],
    }))
    for (const lane of this.lanes) {
      this.enter('running')
      const extend = ({ estimates, seconds }: Stretch): void => {
        lane.estimates.push(...estimates)
        lane.seconds.push(...seconds)
        this.onChange()
      }
      lane.ending = await orError(engine.ask('solve', source, lane.json, extend))
    }
    this.enter('finished')
    this.spectrum ??= await orError(engine.ask('spectrum', source))
    this.onChange()
  }

  /** A plan repeats the set-up, so it is made only for a solver that is looked at, and has run. */
  async plan(lane: Lane): Promise<void> {
    if (lane.isPlanAsked || !lane.ending) return
    lane.isPlanAsked = true
    lane.plan = await orError(this.engine.ask('explain', this.source, lane.json))
    this.onChange()
  }

  cancel(): void {
    if (!this.isUnderWay) return
    this.engine.cancel()
    this.enter('cancelled')
  }

  private enter(state: Race['state']): void {
    this.state = state
    this.onChange()
  }
}
