/** The central law: however a program is planned, it means what the reference evaluator says. */
import fc from 'fast-check'
import { referenceBackend } from '../../src/backend/reference/backend.js'
import { Rewriter } from '../../src/plan/rewrite.js'
import { share } from '../../src/plan/share.js'
import { FORMAT_KINDS } from '../../src/plan/storage/choose.js'
import { evaluatorFor } from '../../src/solve/evaluate.js'
import type { CompileOptions } from '../../src/solve/executable.js'
import { Setups } from '../../src/solve/setup.js'
import type { Field, Term } from '../../src/term/term.js'
import { law, type Law } from '../law.js'
import { requireEqual, valuesOf } from './exact.js'
import { application, program, termsOf } from './programs.js'

const REFERENCE: CompileOptions = { backend: referenceBackend }

const agreement = (
  name: string,
  run: (terms: Term[], field: Field) => string[],
  programs = program,
): Law =>
  law(
    name,
    fc.property(programs, (chosen) => {
      const terms = termsOf(chosen)
      requireEqual(run(terms, chosen.setting.field), valuesOf(terms, REFERENCE))
    }),
  )

const planned = (name: string, options: CompileOptions): Law =>
  agreement(name, (terms) => valuesOf(terms, options))

const rewritten = (terms: Term[], field: Field): Term[] =>
  new Rewriter({ field, approximate: new Setups(evaluatorFor({})).approximate }).terms(terms)

/** The last three passes have no terms as their result, so each is switched on in turn. */
export const plannerLaws = (): Law[] => [
  agreement('rewriting preserves meaning', (terms, field) =>
    valuesOf(rewritten(terms, field), REFERENCE),
  ),
  agreement('expanding an operator preserves meaning', (terms) => valuesOf(terms), application),
  agreement('sharing preserves meaning', (terms) => valuesOf(share(terms), REFERENCE)),
  planned('lowering preserves meaning', { tuning: { skip: ['share', 'fuse', 'reuse'] } }),
  planned('fusing preserves meaning', { tuning: { skip: ['share', 'reuse'] } }),
  planned('reusing buffers preserves meaning', { tuning: { skip: ['share', 'fuse'] } }),
  ...(['wasm', 'js'] as const).flatMap((backend) =>
    FORMAT_KINDS.map((storage) =>
      planned(`${backend} with ${storage} storage agrees with the reference`, {
        backend,
        tuning: { storage },
      }),
    ),
  ),
]
