import { LIMITS } from '../../model/limits';
import { floor, unknown } from '../algebra/atoms';
import { assumeClaims, type Claim } from '../algebra/claims';
import { assume, type Facts } from '../algebra/facts';
import {
  add,
  factorOf,
  levelOf,
  substitute,
  subtract,
  topAtom,
  valueOf,
  ZERO,
  type Atom,
  type Polynomial,
} from '../algebra/polynomial';
import { extreme } from '../algebra/prove';
import type { Loop } from '../../body/syntax';
import { evaluate } from './evaluate';
import { execute } from './execute';
import { afterPasses, asStored, guessSteps, keepsStep, type Guess } from './steps';
import { truthOf, type Truth } from './values';
import { asUncertain, returnsIn } from './certainty';
import { append, fork, inMode, type State, type Walk } from './walk';
import { overPasses, withStretch } from './written';

/**
 * Takes `state` through a loop, by induction on the number of passes. The steps of its variables,
 * and that its condition does not wrap around, are taken on trust at the start of a pass and checked
 * at the end. Whatever fails the check is given up, and the loop is walked again.
 */
export function runLoop(walk: Walk, state: State, loop: Loop): void {
  const logged = walk.log.length;
  let after: State | undefined;
  while (!after) {
    walk.log.length = logged;
    after = attempt(walk, state, loop, guessSteps(walk, state, loop));
  }
  Object.assign(state, after);
}

function attempt(walk: Walk, entry: State, loop: Loop, guess: Guess): State | undefined {
  const checks = walk.mode === 'check';
  if (checks && !checkCondition(walk, asStored(entry, loop, guess), loop)) return undefined;

  const passes = unknown(++walk.level, guess.endsByData);
  const pass = topAtom(passes) as Atom;
  const head = afterPasses(walk, fork(entry, assume(entry.facts, passes)), loop, guess, passes);
  walk.counters.add(pass.key);
  const truth = trustCondition(walk, head, loop);
  const end = { ...fork(head, assumeClaims(head.facts, truth.whenTrue)), written: [] };
  const start = walk.log.length;
  if (checks) execute(walk, end, loop.body);
  const holds =
    !checks || end.facts.impossible || checkPass(walk, end, loop, guess, add(passes, 1n));
  walk.counters.delete(pass.key);
  if (!holds) return undefined;

  const entries = walk.log.splice(start);
  const leaves = returnsIn(entries);
  append(walk, leaves || !truth.exact?.whenTrue ? asUncertain(entries) : entries);
  const mayHaveLeft = entry.mayHaveLeft || leaves;

  const counts = truth.whenTrue.flatMap((claim) => passesAllowed(entry.facts, claim, pass) ?? []);
  const [count] = counts;
  if (!count || truth.whenTrue.length > 1 || truth.whenFalse.length === 0) {
    const bounded = assume(head.facts, ...counts.map((each) => subtract(each, passes)));
    return { ...fork(head, assumeClaims(bounded, truth.whenFalse)), mayHaveLeft };
  }
  const after = { ...afterPasses(walk, entry, loop, guess, count), mayHaveLeft };
  const written = (end as State).written.flatMap((each) =>
    overPasses(end.facts, each, pass, count),
  );
  after.written = written.reduce((all, each) => withStretch(after.facts, all, each), after.written);
  return after;
}

function trustCondition(walk: Walk, head: State, loop: Loop): Truth {
  const logged = walk.log.length;
  const truth = inMode(walk, 'trust', () => truthOf(evaluate(walk, head, loop.condition)));
  walk.log.length = logged;
  return truth;
}

/** Evaluates the condition in earnest. False if an operand that was trusted may wrap around. */
function checkCondition(walk: Walk, state: State, loop: Loop): boolean {
  const { log, doubted } = walk;
  const [logged, doubts] = [log.length, doubted.size];
  evaluate(walk, state, loop.condition);
  for (const entry of log.splice(logged)) {
    if (entry.kind === 'miss') doubted.add(entry.site);
    // A loop is not worth walking again to see whether it could do without its limit.
    log.push(
      entry.kind === 'limit' ? { ...entry, limit: { ...entry.limit, site: undefined } } : entry,
    );
  }
  return doubted.size === doubts;
}

function checkPass(walk: Walk, end: State, loop: Loop, guess: Guess, passes: Polynomial): boolean {
  const wrong = guess.steps.filter((step) => !keepsStep(end, step, passes)).map(({ slot }) => slot);
  if (wrong.length === 0) return checkCondition(walk, asStored(end, loop, guess), loop);
  walk.refuted.set(loop, new Set([...(walk.refuted.get(loop) ?? []), ...wrong]));
  return false;
}

/** How many passes there can be while a claim holds that falls by the same number with each. */
function passesAllowed(facts: Facts, { kind, value }: Claim, pass: Atom): Polynomial | undefined {
  const slope = valueOf(factorOf(value, [pass]));
  const room = substitute(value, pass, ZERO);
  if (kind !== 'natural' || !slope || slope > 0n || levelOf(room) >= pass.level) return undefined;
  if (room.key.length > LIMITS.valueLength) return undefined;
  return extreme(facts, 'max', add(floor(room, -slope), 1n), ZERO);
}
