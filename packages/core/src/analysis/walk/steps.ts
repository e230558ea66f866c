import { formatType, rangeOf } from '../../model/types';
import { unknown, wrapped } from '../algebra/atoms';
import { lowerBound, upperBound } from '../algebra/bounds';
import { assumeClaims } from '../algebra/claims';
import { assume } from '../algebra/facts';
import {
  add,
  dependsOnData,
  levelOf,
  multiply,
  subtract,
  ZERO,
  type Polynomial,
} from '../algebra/polynomial';
import { proves, provesAtMost } from '../algebra/prove';
import type { Loop, Slot } from '../../body/syntax';
import { evaluate } from './evaluate';
import { execute } from './execute';
import { integerType, isData, truthOf } from './values';
import { anyValue, fork, inMode, type State, type Walk } from './walk';

/** How much one pass of a loop adds to a variable. Neither bound changes during the loop. */
export interface Step {
  readonly slot: Slot;
  readonly start: Polynomial;
  readonly least?: Polynomial;
  readonly most?: Polynomial;
  /** An earlier variable that changes by as much, or by the opposite: an offset and what is left. */
  readonly twin?: { readonly slot: Slot; readonly start: Polynomial; readonly sign: bigint };
}

export interface Guess {
  readonly steps: readonly Step[];
  /** Whether what arrays hold may decide when the loop ends. */
  readonly endsByData: boolean;
  /** The variables that may depend on what arrays hold. */
  readonly data: ReadonlySet<Slot>;
}

/** Walks the body once from unknown values, to see what it adds to each. It proves nothing. */
export function guessSteps(walk: Walk, entry: State, loop: Loop): Guess {
  const { level, log } = walk;
  const logged = log.length;
  const state = fork(entry);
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
  const endsByData = inMode(walk, 'guess', () => {
    const { whenTrue, data } = truthOf(evaluate(walk, state, loop.condition));
    state.facts = assumeClaims(state.facts, whenTrue);
    execute(walk, state, loop.body);
    return data;
  });
  log.length = logged;

  const changes = carried.flatMap(({ slot, start, before }) => {
    const after = state.slots.get(slot);
    const possible = after?.kind === 'integer' && !walk.refuted.get(loop)?.has(slot);
    return possible ? [{ slot, start, change: subtract(after.value, before) }] : [];
  });
  const guesses = changes.flatMap(({ slot, start, change }, index): Step[] => {
    if (levelOf(change) <= level) return [{ slot, start, least: change, most: change }];
    const [twin] = changes
      .slice(0, index)
      .filter((other) => formatType(other.slot.type) === formatType(slot.type))
      .flatMap((other) =>
        [1n, -1n]
          .filter((sign) => multiply(other.change, sign).key === change.key)
          .map((sign) => ({ ...other, sign })),
      );
    if (twin) return [{ slot, start, twin }];
    // A variable that is doubled, say, has no steady step, but may well never fall.
    const least = lowerBound(state.facts, change, { level });
    const most = upperBound(state.facts, change, { level });
    if (least ?? most) return [{ slot, start, least, most }];
    return dependsOnData(change) ? [] : [{ slot, start, least: ZERO }];
  });
  const steps = guesses.filter(
    ({ twin }) => !twin || guesses.some(({ slot }) => slot === twin.slot),
  );
  const anyData = carried.some(
    ({ slot }) => isData(state.slots.get(slot)) || isData(entry.slots.get(slot)),
  );
  const steady = ({ slot }: { slot: Slot }): boolean =>
    steps.some((step) => step.slot === slot && isExact(step));
  const data = carried
    .filter((each) => (anyData || endsByData) && !steady(each))
    .map(({ slot }) => slot);
  return { steps, endsByData, data: new Set(data) };
}

/** The state after any number of passes, if the guess is right. */
export function afterPasses(
  walk: Walk,
  entry: State,
  loop: Loop,
  guess: Guess,
  passes: Polynomial,
): State {
  const state = fork(entry);
  for (const slot of loop.assigned) {
    const start = entry.slots.get(slot);
    // A pointer stays, so that the assignment in the body can report it.
    if (!start || start.kind === 'pointer') continue;
    const step = guess.steps.find((each) => each.slot === slot);
    if (!step) {
      state.slots.set(slot, anyValue(walk, slot.type, guess.data.has(slot)));
      continue;
    }
    const { least, most } = reached(state, step, passes);
    const value =
      least && least.key === most?.key ? least : unknown(++walk.level, guess.data.has(slot));
    state.slots.set(slot, { kind: 'integer', type: slot.type, value });
    if (least) state.facts = assume(state.facts, subtract(value, least));
    if (most) state.facts = assume(state.facts, subtract(most, value));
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
    const margins = [subtract(now.value, range.min), subtract(range.max, now.value)];
    if (margins.every((margin) => proves(state.facts, margin))) continue;
    copy.slots.set(slot, { ...now, value: wrapped(now.value, range) });
  }
  return copy;
}

/** Whether the variable is, in `state`, where the guess puts it after so many passes. */
export function keepsStep(state: State, step: Step, passes: Polynomial): boolean {
  const { facts, slots } = state;
  const now = slots.get(step.slot);
  const { least, most } = reached(state, step, passes);
  return (
    now?.kind === 'integer' &&
    (!least || provesAtMost(facts, least, now.value)) &&
    (!most || provesAtMost(facts, now.value, most))
  );
}

function isExact({ least, most }: Step): boolean {
  return least !== undefined && least.key === most?.key;
}

function reached({ slots }: State, step: Step, passes: Polynomial): Pick<Step, 'least' | 'most'> {
  const { start, least, most, twin } = step;
  const other = twin && slots.get(twin.slot);
  if (twin && other?.kind === 'integer') {
    const value = add(start, multiply(subtract(other.value, twin.start), twin.sign));
    return { least: value, most: value };
  }
  const after = (by?: Polynomial): Polynomial | undefined => by && add(start, multiply(by, passes));
  return { least: after(least), most: after(most) };
}
