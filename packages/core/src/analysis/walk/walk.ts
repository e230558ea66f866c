import type { Span } from '../../model/diagnostic';
import { LIMITS } from '../../model/limits';
import type { Program } from '../../body/program';
import { integerTypeOf, rangeOf, type Type } from '../../model/types';
import { unknown } from '../algebra/atoms';
import type { Claim } from '../algebra/claims';
import { assume, spend, type Facts } from '../algebra/facts';
import { LEVEL, subtract, type Polynomial } from '../algebra/polynomial';
import { Unprovable, type Body, type Loop, type Slot, type Term } from '../../body/syntax';
import type { Obstacle, Verdict } from '../verdict';
import type { Route } from './route';
import type { Trail } from './trail';
import type { Bounds, Value } from './values';
import type { Stretch } from './written';

/** One path through a body, or several that have been joined. A branch works on a copy. */
export interface State {
  facts: Facts;
  slots: Map<Slot, Value>;
  written: readonly Stretch[];
  trail?: Trail;
  route: Route;
  /** A call that the facts allow may have returned already. */
  mayHaveLeft: boolean;
  /** The integers loaded since the last write, by place. Paths with no write between share it. */
  memory?: Map<string, Value>;
}

/** The walk is only right for calls in which `margin` is not negative, or a guard is false. */
export interface Limit {
  readonly margin: Polynomial;
  readonly guards: readonly Claim[];
  /** Ordinary calls come near it, so it must not be checked without its guards. */
  readonly near?: boolean;
  /** The operand that asked for it, if the walk could go on without. */
  readonly site?: Term;
  /** The pointer that it serves, if only one. */
  readonly param?: string;
}

/** An operand is only what the walk takes it for if `margin` is not negative. */
export interface Obligation {
  readonly site: Term;
  readonly margin: Polynomial;
  /** The limits that would do in place of a proof, if any would. */
  readonly limitsFor: (state: State, margin: Polynomial) => Limit[] | undefined;
}

export type Entry =
  | { readonly kind: 'verdict'; readonly verdict: Verdict }
  | { readonly kind: 'limit'; readonly limit: Limit }
  /** What the array held before the call may show. Without `param`, this goes for all. */
  | { readonly kind: 'exposed'; readonly param?: string }
  | { readonly kind: 'write'; readonly param: string }
  /** A lane's index that some call is sure to take out of range. */
  | { readonly kind: 'slip'; readonly site: Term }
  /** Two integers were tested for equality. Only a guess logs this. */
  | { readonly kind: 'equality'; readonly difference: Polynomial }
  /** A variable was given an integer. Only a guess logs this. */
  | {
      readonly kind: 'assignment';
      readonly slot: Slot;
      readonly value: Polynomial;
      readonly facts: Facts;
    }
  | { readonly kind: 'return'; readonly state: State; readonly value?: Value };

export interface Walk {
  readonly program: Program;
  /** Whether to use the costlier means of proof, which most bodies do not need. */
  readonly thorough: boolean;
  /** Whether an element is taken to keep its value for as long as the kernel writes nothing. */
  readonly remembers: boolean;
  /** The pointers whose writes are worth following. */
  readonly outs: ReadonlySet<string>;
  /** All that has been found. An attempt that fails cuts it back. */
  readonly log: Entry[];
  /** `check` is the real thing. `guess` looks for a loop's steps, and nothing rests on it. */
  mode: 'check' | 'guess';
  /** Present while a condition is read at the head of its loop, which then has to prove these. */
  assumed?: Obligation[];
  /** Operands that are neither assumed to fit nor given a limit. */
  readonly doubted: Set<Term>;
  /** The guesses about each loop's variables that have failed their check, by role. */
  readonly refuted: Map<Loop, Map<Slot, Set<string>>>;
  refutations: number;
  /** The functions being walked, the export first. */
  readonly calls: Body[];
  /** The keys of the atoms that count the passes of the loops being walked. */
  readonly counters: Set<string>;
  /** The highest level of atom that stays the same throughout the innermost loop. */
  loopLevel: number;
  /** The highest level of atom so far. */
  level: number;
  depth: number;
}

type Given = 'program' | 'thorough' | 'remembers' | 'outs' | 'doubted' | 'calls';

export function startWalk(given: Pick<Walk, Given>): Walk {
  const empty = { log: [], refuted: new Map(), refutations: 0, counters: new Set<string>() };
  return {
    ...given,
    ...empty,
    mode: 'check',
    loopLevel: LEVEL.ofParams,
    level: LEVEL.wrapped,
    depth: 0,
  };
}

export function fork(state: State, facts = state.facts): State {
  return { ...state, facts, slots: new Map(state.slots) };
}

export function guessing<Result>(walk: Walk, action: () => Result): Result {
  const { mode } = walk;
  walk.mode = 'guess';
  const result = action();
  walk.mode = mode;
  return result;
}

/** Takes one step into the body, within the limits on effort and depth. */
export function descend<Result>(walk: Walk, state: State, action: () => Result): Result {
  spend(state.facts);
  if (++walk.depth > LIMITS.walkDepth) throw new Unprovable('it is nested too deep');
  const result = action();
  walk.depth--;
  return result;
}

/** A value of which only the type is known. */
export function anyValue(walk: Walk, type: Type | undefined, data = true): Value {
  const integer = integerTypeOf(type);
  if (!type || !integer) return { kind: 'other', type };
  return { kind: 'integer', type, value: unknown(++walk.level, data, rangeOf(integer)) };
}

/** A value of which only the type and these bounds are known. */
export function within(
  walk: Walk,
  state: State,
  type: Type | undefined,
  { min, max }: Bounds,
  data = true,
): Value {
  const found = anyValue(walk, type, data);
  if (found.kind !== 'integer') return found;
  if (min) state.facts = assume(state.facts, subtract(found.value, min));
  if (max) state.facts = assume(state.facts, subtract(max, found.value));
  return found;
}

export function isRefuted(walk: Walk, loop: Loop, slot: Slot, role: string): boolean {
  return walk.refuted.get(loop)?.get(slot)?.has(role) ?? false;
}

export function refute(walk: Walk, loop: Loop, slot: Slot, role: string): void {
  const slots = walk.refuted.get(loop) ?? new Map<Slot, Set<string>>();
  walk.refuted.set(loop, slots.set(slot, new Set(slots.get(slot)).add(role)));
  walk.refutations++;
}

/** Puts entries back that were taken off the log. There may be too many to spread. */
export function append(walk: Walk, entries: readonly Entry[]): void {
  for (const entry of entries) walk.log.push(entry);
}

export function judge(walk: Walk, verdict: Verdict): void {
  walk.log.push({ kind: 'verdict', verdict });
}

export function obstruct(walk: Walk, pointer: Value | undefined, obstacle: Obstacle): void {
  if (pointer?.kind === 'pointer')
    judge(walk, { kind: 'unbounded', param: pointer.param, obstacle });
}

/** Notes something that may crash, whatever the sizes of the arrays. */
export function hazard(walk: Walk, state: State, site: Term, reason: string): void {
  if (walk.mode !== 'check' || state.facts.impossible) return;
  judge(walk, { kind: 'hazard', site, obstacle: { reason, span: site } });
}

/** Notes that `value`, if it is one of the export's pointers, goes where it cannot be followed. */
export function lose(walk: Walk, value: Value | undefined, span: Span, how: string): void {
  obstruct(walk, value, { reason: `it is ${how}`, span });
}
