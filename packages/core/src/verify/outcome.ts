import type { ArrayTerms, CallPlan } from '../plan/plan';
import type { Subject, Unchecked } from './subjects';
import type { Trial } from './sweep';

/** How a call failed, in the words of `support/verify.c`. */
export type FaultKind =
  | 'past'
  | 'before'
  | 'input'
  | 'unwritten'
  | 'time'
  | 'division'
  | 'instruction'
  | 'stack'
  | 'recursion'
  | 'crash';

export interface Failed {
  readonly kind: 'failed';
  readonly fault: FaultKind;
  readonly trial: Trial;
  /** The array at fault and its length, for the first four kinds. */
  readonly array?: ArrayTerms;
  readonly length?: bigint;
  readonly wrote: boolean;
}

export interface Passed {
  readonly kind: 'passed';
  readonly calls: number;
  /** Of an export that has a twin: how many of them a guard stopped, with some kind of contents. */
  readonly stopped?: number;
}

export type Outcome = Passed | Failed | Unchecked;

/** What the arrays are filled with, in the harness's order. */
const CONTENTS = ['zeros', 'ones', 'minus ones', 'mixed', 'extreme'];
const FOR_PROOFS = 4;

/**
 * A proven size holds whatever the arrays contain. Any other may rest on their contents, as a
 * table's rests on the keys, so they are filled with zeros, or with ones if zeros cannot be run. A
 * twin must survive anything.
 */
export function contentsToTry({ contract, twin }: CallPlan): number {
  if (twin) return CONTENTS.length;
  return contract.arrays.every(({ proven }) => proven) ? FOR_PROOFS : 2;
}

/** Reads the harness's output: an outcome for each subject. */
export function readOutcomes(subjects: readonly Subject[], output: string): Outcome[] {
  const lines = output.split('\n').map((line) => line.split(' '));
  return subjects.map((subject, index) => {
    const own = lines.filter(([first]) => first === String(index));
    const runs = CONTENTS.slice(0, contentsToTry(subject.plan)).map((_, contents) =>
      own
        .filter((line) => line[1] === String(contents))
        .flatMap((line) => failureOf(subject, line)),
    );
    const stopped = Number(own.find((line) => line[1] === 'stopped')?.[2] ?? 0);
    return judge(subject, runs, stopped);
  });
}

function failureOf({ plan, trials }: Subject, [, , call, kind, array, wrote]: string[]): Failed[] {
  const trial = trials[Number(call)];
  const at = { array: plan.contract.arrays[Number(array)], length: trial?.lengths[Number(array)] };
  return trial
    ? [{ kind: 'failed', fault: kind as FaultKind, trial, ...at, wrote: wrote === '1' }]
    : [];
}

/** `runs` has the failures with each kind of contents. */
function judge({ plan, trials }: Subject, runs: readonly Failed[][], stopped: number): Outcome {
  const rank = ({ trial }: Failed): number => trials.indexOf(trial);
  const inOrder = (failures: Failed[]): Failed[] => failures.sort((a, b) => rank(a) - rank(b));
  // These may be the fault of contents that the kernel was never meant for.
  const isTrap = ({ fault }: Failed): boolean =>
    fault === 'time' || fault === 'recursion' || (fault === 'division' && !plan.twin);

  const [zeros = []] = runs;
  const counted = contentsToTry(plan) >= FOR_PROOFS || zeros.some(isTrap) ? runs : [zeros];
  const [overrun] = inOrder(counted.flat().filter((each) => !isTrap(each)));
  const trap = counted.every((run) => run.length > 0) ? inOrder(counted.flat()).at(-1) : undefined;
  return overrun ?? trap ?? { kind: 'passed', calls: trials.length, ...(plan.twin && { stopped }) };
}
