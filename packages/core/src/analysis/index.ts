import type { Term } from '../body/syntax';
import { hazardsOf } from './dialect';
import { entryOf, type Subject } from './subject';
import type { Verdict } from './verdict';
import { exitsOf } from './walk/execute';
import { startWalk, type Limit, type State } from './walk/walk';

/** All that a walk through an export's body finds. */
export interface Analysis {
  readonly verdicts: readonly Verdict[];
  /** The verdicts hold for calls within these. */
  readonly limits: readonly Limit[];
  /** Whether what the array held before the call may show in a result. */
  readonly exposes: (param: string) => boolean;
  /** The pointer parameters that are seen to be written. */
  readonly writes: ReadonlySet<string>;
  /** The indexes of lanes that some call is sure to take out of range. */
  readonly slips: readonly Term[];
  /** What is known at each way out of the body. */
  readonly exits: readonly State[];
}

/**
 * Walks the body, following the writes to `outs` and giving no limit to the `doubted` operands.
 * Throws Unprovable if it cannot get through.
 */
export function analyse(
  subject: Subject,
  outs: ReadonlySet<string>,
  doubted: readonly Term[],
): Analysis {
  const { program, exported, body, thorough } = subject;
  if (body.obscure) throw body.obscure;
  // The threads of a parallel call are our own, so they cannot be asked to leave an array alone.
  const remembers = thorough && !exported.parallel;
  const walk = startWalk({
    program,
    thorough,
    remembers,
    outs,
    doubted: new Set(doubted),
    calls: [body],
  });
  const exits = exitsOf(walk, entryOf(subject), body).map(({ state }) => state);
  const { log } = walk;
  const verdicts = log.flatMap((entry) => (entry.kind === 'verdict' ? entry.verdict : []));
  return {
    verdicts: [...verdicts, ...hazardsOf(program.dialect, verdicts)],
    limits: log.flatMap((entry) => (entry.kind === 'limit' ? entry.limit : [])),
    exposes: (name) => log.some((each) => each.kind === 'exposed' && (each.param ?? name) === name),
    writes: new Set(log.flatMap((entry) => (entry.kind === 'write' ? entry.param : []))),
    slips: [...new Set(log.flatMap((entry) => (entry.kind === 'slip' ? entry.site : [])))],
    exits,
  };
}
