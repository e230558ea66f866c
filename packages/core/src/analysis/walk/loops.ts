import { LIMITS } from '../../model/limits';
import { floor, unknown } from '../algebra/atoms';
import { assumeClaims, type Claim } from '../algebra/claims';
import { assume, type Facts } from '../algebra/facts';
import {
  add,
  factorOf,
  fromAtom,
  levelOf,
  multiply,
  substitute,
  subtract,
  topAtom,
  valueOf,
  ZERO,
  type Atom,
  type Polynomial,
} from '../algebra/polynomial';
import { extreme, proves, provesAtMost } from '../algebra/prove';
import type { Loop, Slot } from '../../body/syntax';
import { execute } from './execute';
import { arrive, readHead, type Head } from './head';
import { byChance, intoPass } from './route';
import { establish, keeps } from './invariants';
import { afterPasses, asStored, guessSteps, keepsStep, type Guess } from './steps';
import { afterLoop, type Event, type Pass } from './trail';
import { asUncertain, returnsIn } from './certainty';
import { append, fork, refute, type State, type Walk } from './walk';
import { overPasses, withStretch } from './written';

/**
 * Takes `state` through a loop, by induction on the number of passes. The steps and bounds of its
 * variables, and that its condition does not wrap around, are assumed at the start of a pass and
 * checked at the end. Whatever fails the check is given up, and the loop is walked again.
 */
export function runLoop(walk: Walk, state: State, loop: Loop): void {
  const { log, loopLevel, assumed } = walk;
  const logged = log.length;
  // A helper that a condition calls has to answer for its own loops.
  [walk.loopLevel, walk.assumed] = [walk.level, undefined];
  let after: State | undefined;
  while (!after) {
    log.length = logged;
    after = attempt(walk, fork(state), loop, guessSteps(walk, state, loop));
  }
  [walk.loopLevel, walk.assumed] = [loopLevel, assumed];
  Object.assign(state, after);
}

function attempt(walk: Walk, entry: State, loop: Loop, given: Guess): State | undefined {
  const checks = walk.mode === 'check';
  const first = checks ? asStored(entry, loop, given) : entry;
  const guess = enter(walk, entry, first, loop, given);
  if (!guess) return undefined;

  const passes = unknown(++walk.level, guess.endsByData);
  const pass = topAtom(passes) as Atom;
  const room = guess.halvings.map((each) => subtract(each.passes, passes));
  const head = afterPasses(
    walk,
    fork(entry, assume(entry.facts, passes, ...room)),
    loop,
    guess,
    passes,
  );
  walk.counters.add(pass.key);
  const read = readHead(walk, head, loop, pass);
  const { truth } = read;
  const starts = !checks || arrive(walk, first, loop, read, ZERO);
  const inside = assumeClaims(head.facts, truth.whenTrue);
  const endless = checks
    ? guess.halvings.filter(({ slot }) => !isPositive(fork(head, inside), slot))
    : [];
  for (const { slot } of endless) refute(walk, loop, slot, 'halving');
  const facts = assume(inside, ...room.map((each) => subtract(each, 1n)));
  const opening: Event & Pass = {
    kind: 'pass',
    before: entry.trail,
    facts,
    pass,
    condition: truth.whenTrue,
  };
  const route = checks ? intoPass(entry.route, head.facts, truth, pass) : entry.route;
  const end = { ...fork(head, facts), written: [], trail: opening, route };
  const start = walk.log.length;
  const holds =
    !checks || (starts && endless.length === 0 && checkPass(walk, read, end, loop, guess));
  walk.counters.delete(pass.key);
  if (!holds) return undefined;
  opening.end = end;

  const entries = walk.log.splice(start);
  const leaves = returnsIn(entries);
  append(walk, leaves || route.chances > entry.route.chances ? asUncertain(entries) : entries);
  const onward = leaves ? { mayHaveLeft: true, route: byChance(entry.route) } : {};

  const counts = truth.whenTrue.flatMap((claim) => passesAllowed(entry.facts, claim, pass) ?? []);
  const [count] = counts;
  if (!count || truth.whenTrue.length > 1 || truth.whenFalse.length === 0) {
    const bounded = assume(head.facts, ...counts.map((each) => subtract(each, passes)));
    const left = fork(head, assumeClaims(bounded, truth.whenFalse));
    return afterLoop({ ...left, ...onward }, opening, passes);
  }
  const after = { ...afterPasses(walk, entry, loop, guess, count), ...onward };
  const written = (end as State).written.flatMap((each) =>
    overPasses(end.facts, each, pass, count),
  );
  after.written = written.reduce((all, each) => withStretch(after.facts, all, each), after.written);
  return afterLoop(after, opening, count);
}

/**
 * Checks what the guess says of the state before the loop, whose registers hold `first`. Gives what
 * is left of it, or nothing.
 */
function enter(
  walk: Walk,
  entry: State,
  first: State,
  loop: Loop,
  guess: Guess,
): Guess | undefined {
  const invariants = guess.invariants.filter((each) => establish(walk, first, loop, each));
  if (walk.mode !== 'check') return { ...guess, invariants };
  const wrong = guess.invariants.filter((each) => !invariants.includes(each));
  // A halving's count is of the value as it was worked out, and not of one that it wraps to.
  const wraps = guess.halvings.filter(
    ({ slot }) => first.slots.get(slot) !== entry.slots.get(slot),
  );
  for (const { slot, role } of wrong) refute(walk, loop, slot, role);
  for (const { slot } of wraps) refute(walk, loop, slot, 'halving');
  entry.facts = first.facts;
  return wrong.length + wraps.length === 0 ? guess : undefined;
}

/** Takes `end` through the body, and checks that the guess still holds there. */
function checkPass(walk: Walk, head: Head, end: State, loop: Loop, guess: Guess): boolean {
  const passes = add(fromAtom(head.pass), 1n);
  const { refutations } = walk;
  execute(walk, end, loop.body);
  if (end.facts.impossible) return true;
  const stored = { ...asStored(end, loop, guess), memory: undefined };
  const wrong = [
    ...guess.steps
      .filter((step) => !keepsStep(end, step, passes))
      .map(({ slot }) => ({ slot, role: 'step' })),
    ...guess.invariants.filter((each) => !keeps(stored, each)),
    ...guess.halvings
      .filter(({ slot }) => !isHalved(head.state, stored, slot))
      .map(({ slot }) => ({ slot, role: 'halving' })),
  ];
  if (wrong.length === 0) return arrive(walk, stored, loop, head, passes);
  // The guess may have rested on one about an inner loop that has now failed, so it is made anew.
  if (walk.thorough && walk.refutations > refutations) return false;
  const bold = wrong.filter((each) => 'bold' in each);
  for (const { slot, role } of bold.length > 0 ? bold : wrong) refute(walk, loop, slot, role);
  return false;
}

function isPositive({ facts, slots }: State, slot: Slot): boolean {
  const now = slots.get(slot);
  return now?.kind === 'integer' && proves(facts, subtract(now.value, 1n));
}

function isHalved(head: State, end: State, slot: Slot): boolean {
  const [before, after] = [head.slots.get(slot), end.slots.get(slot)];
  if (before?.kind !== 'integer' || after?.kind !== 'integer') return false;
  return provesAtMost(end.facts, multiply(after.value, 2n), before.value);
}

/** How many passes there can be while a claim holds that falls by the same number with each. */
function passesAllowed(facts: Facts, { kind, value }: Claim, pass: Atom): Polynomial | undefined {
  const slope = valueOf(factorOf(value, [pass]));
  const room = substitute(value, pass, ZERO);
  if (kind !== 'natural' || !slope || slope > 0n || levelOf(room) >= pass.level) return undefined;
  if (room.key.length > LIMITS.valueLength) return undefined;
  return extreme(facts, 'max', add(floor(room, -slope), 1n), ZERO);
}
