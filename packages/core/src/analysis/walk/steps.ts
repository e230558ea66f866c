import { formatType, rangeOf } from '../../model/types';
import { unknown, wrapped } from '../algebra/atoms';
import { lowerBound, upperBound } from '../algebra/bounds';
import { assumeClaims, claimsOf } from '../algebra/claims';
import { assume } from '../algebra/facts';
import {
  add,
  dependsOnData,
  levelOf,
  multiply,
  subtract,
  valueOf,
  ZERO,
  type Polynomial,
} from '../algebra/polynomial';
import { provesAtMost } from '../algebra/prove';
import type { Loop, Slot } from '../../body/syntax';
import { evaluate } from './evaluate';
import { execute } from './execute';
import {
  guessHalving,
  guessInvariants,
  marginOf,
  type Halving,
  type Invariant,
  type Trace,
  type Trial,
} from './invariants';
import { memoryOfPass } from './memory';
import { integerType, isData, truthOf, type Bounds } from './values';
import { anyValue, fork, guessing, isRefuted, type State, type Walk } from './walk';
import { isWithin } from './wrapping';

/** How much one pass of a loop adds to a variable. Neither bound changes during the loop. */
export interface Step extends Bounds {
  readonly slot: Slot;
  readonly start: Polynomial;
  /** Earlier variables whose changes it makes as well: an offset and what is left, or a merge's counters. */
  readonly peers?: readonly {
    readonly slot: Slot;
    readonly start: Polynomial;
    readonly sign: bigint;
  }[];
}

export interface Guess {
  readonly steps: readonly Step[];
  readonly invariants: readonly Invariant[];
  readonly halvings: readonly Halving[];
  /** Whether what arrays hold may decide when the loop ends. */
  readonly endsByData: boolean;
  /** The variables that may depend on what arrays hold. */
  readonly data: ReadonlySet<Slot>;
}

/** How many earlier variables are tried in pairs, as the parts of a sum. */
const PAIRED = 6;

/** Walks the body once from unknown values, to see what it adds to each. It proves nothing. */
export function guessSteps(walk: Walk, entry: State, loop: Loop): Guess {
  const { level, log } = walk;
  const logged = log.length;
  const state = { ...fork(entry), memory: memoryOfPass(entry) };
  const carried = [...loop.assigned].flatMap((slot) => {
    const start = entry.slots.get(slot);
    if (start?.kind !== 'integer') {
      if (start && start.kind !== 'pointer') state.slots.set(slot, anyValue(walk, slot.type));
      return [];
    }
    const before = unknown(++walk.level, false);
    state.slots.set(slot, { ...start, value: before });
    return [{ slot, start: start.value, before }];
  });
  const endsByData = guessing(walk, () => {
    const { whenTrue, data } = truthOf(evaluate(walk, state, loop.condition));
    state.facts = assumeClaims(state.facts, whenTrue);
    execute(walk, state, loop.body);
    return data;
  });
  const starts = (walk.thorough ? carried : []).flatMap(({ start, before }) =>
    claimsOf(before, '==', start),
  );
  const trial = {
    facts: state.facts,
    firstPass: assumeClaims(state.facts, starts),
    entries: log.splice(logged),
    level,
  };

  const traces = carried.flatMap((each): Trace[] => {
    const after = state.slots.get(each.slot);
    return after?.kind === 'integer' ? [{ ...each, after: after.value }] : [];
  });
  const steps: Step[] = [];
  const stepped: Trace[] = [];
  for (const trace of traces) {
    const step = isRefuted(walk, loop, trace.slot, 'step')
      ? undefined
      : stepOf(walk, trace, stepped, trial);
    if (!step) continue;
    steps.push(step);
    stepped.push(trace);
  }
  const studied = walk.thorough ? traces : [];
  const invariants = studied.flatMap((each) => guessInvariants(walk, entry, loop, each, trial));
  const halvings = studied.flatMap((each) => guessHalving(walk, entry, loop, each, trial));
  // With bounds on both sides, a variable needs no step to be followed beyond what its register holds.
  for (const { slot, start } of studied.filter((each) => !stepped.includes(each))) {
    const sides = new Set(invariants.filter((each) => each.slot === slot).map(({ side }) => side));
    if (sides.size === 2) steps.push({ slot, start });
  }

  const anyData = carried.some(
    ({ slot }) => isData(state.slots.get(slot)) || isData(entry.slots.get(slot)),
  );
  const steady = ({ slot }: { slot: Slot }): boolean =>
    steps.some((step) => step.slot === slot && isExact(step));
  const data = carried
    .filter((each) => (anyData || endsByData) && !steady(each))
    .map(({ slot }) => slot);
  return { steps, invariants, halvings, endsByData, data: new Set(data) };
}

function stepOf(
  walk: Walk,
  trace: Trace,
  earlier: readonly Trace[],
  { facts, level }: Trial,
): Step | undefined {
  const { slot, start } = trace;
  const change = changeOf(trace);
  if (levelOf(change) <= level) return { slot, start, min: change, max: change };

  const alike = earlier.filter(
    (other) =>
      formatType(other.slot.type) === formatType(slot.type) && levelOf(changeOf(other)) > level,
  );
  const singles = alike.flatMap((other) => [1n, -1n].map((sign) => ({ ...other, sign })));
  const near = walk.thorough ? singles.slice(-2 * PAIRED) : [];
  const pairs = near.flatMap((a, index) => near.slice(index + 1).map((b) => [a, b]));
  for (const peers of [...singles.map((each) => [each]), ...pairs]) {
    const rest = subtract(change, add(...peers.map((peer) => multiply(changeOf(peer), peer.sign))));
    if (walk.thorough ? levelOf(rest) <= level : valueOf(rest) === 0n) {
      return { slot, start, min: rest, max: rest, peers };
    }
  }
  // A variable that is doubled, say, has no steady step, but may well never fall.
  const min = lowerBound(facts, change, { level });
  const max = upperBound(facts, change, { level });
  if (min ?? max) return { slot, start, min, max };
  return dependsOnData(change) ? undefined : { slot, start, min: ZERO };
}

function changeOf({ before, after }: Trace): Polynomial {
  return subtract(after, before);
}

/** The state after any number of passes, if the guess is right. */
export function afterPasses(
  walk: Walk,
  entry: State,
  loop: Loop,
  guess: Guess,
  passes: Polynomial,
): State {
  const state = { ...fork(entry), memory: memoryOfPass(entry) };
  for (const slot of loop.assigned) {
    const start = entry.slots.get(slot);
    // A pointer stays, so that the assignment in the body can report it.
    if (!start || start.kind === 'pointer') continue;
    const step = guess.steps.find((each) => each.slot === slot);
    if (!step) {
      state.slots.set(slot, anyValue(walk, slot.type, guess.data.has(slot)));
      continue;
    }
    const { min, max } = reached(state, step, passes);
    const value = min && min.key === max?.key ? min : unknown(++walk.level, guess.data.has(slot));
    state.slots.set(slot, { kind: 'integer', type: slot.type, value });
    if (min) state.facts = assume(state.facts, subtract(value, min));
    if (max) state.facts = assume(state.facts, subtract(max, value));
  }
  for (const invariant of guess.invariants) {
    const now = state.slots.get(invariant.slot);
    if (now?.kind === 'integer') state.facts = assume(state.facts, marginOf(invariant, now.value));
  }
  return state;
}

/**
 * A copy of `state` in which each variable with no step has the value in its register. That is what
 * the next pass starts from, and not a number that merely wraps to it.
 */
export function asStored(state: State, loop: Loop, guess: Guess): State {
  const copy = fork(state);
  for (const slot of loop.assigned) {
    const now = state.slots.get(slot);
    if (now?.kind !== 'integer' || guess.steps.some((step) => step.slot === slot)) continue;
    const range = rangeOf(integerType(now));
    if (isWithin(state.facts, now.value, range)) continue;
    copy.slots.set(slot, { ...now, value: wrapped(now.value, range) });
  }
  return copy;
}

/** Whether the variable is, in `state`, where the guess puts it after so many passes. */
export function keepsStep(state: State, step: Step, passes: Polynomial): boolean {
  const { facts, slots } = state;
  const now = slots.get(step.slot);
  const { min, max } = reached(state, step, passes);
  return (
    now?.kind === 'integer' &&
    (!min || provesAtMost(facts, min, now.value)) &&
    (!max || provesAtMost(facts, now.value, max))
  );
}

function isExact({ min, max, peers }: Step): boolean {
  return !peers && min !== undefined && min.key === max?.key;
}

function reached({ slots }: State, step: Step, passes: Polynomial): Bounds {
  const { start, min, max, peers = [] } = step;
  const moves = peers.flatMap((peer) => {
    const now = slots.get(peer.slot);
    return now?.kind === 'integer' ? multiply(subtract(now.value, peer.start), peer.sign) : [];
  });
  const after = (by?: Polynomial): Polynomial | undefined =>
    by && add(start, ...moves, multiply(by, passes));
  return { min: after(min), max: after(max) };
}
