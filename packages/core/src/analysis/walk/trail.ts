// The writes on the way to a point of a body, as they happened. The walk only keeps this record:
// `layout/` reads it afterwards, once it knows the axes of each array.
import type { Claim } from '../algebra/claims';
import type { Facts } from '../algebra/facts';
import type { Atom, Polynomial } from '../algebra/polynomial';
import type { Truth } from './values';

/** The last thing that happened, or nothing at the start of the export. */
export type Trail = Event | undefined;

/** A point of a body. */
export interface Point {
  readonly facts: Facts;
  readonly trail?: Trail;
}

/** The elements of one access, from `first` up to `end`. */
export interface Footprint extends Point {
  readonly first: Polynomial;
  readonly end: Polynomial;
  readonly reads: boolean;
  /** A call may well not make it. That is only known once the walk is over. */
  readonly uncertain?: boolean;
}

/** The start of a pass of a loop. */
export interface Pass {
  readonly kind: 'pass';
  /** Its number, from 0. */
  readonly pass: Atom;
  readonly condition: readonly Claim[];
  /** Where it ends, once it has been walked. */
  end?: Point;
}

export type Event = {
  readonly before: Trail;
  /** What is known once it has happened. */
  readonly facts: Facts;
} & (
  | Pass
  | { readonly kind: 'write'; readonly param: string; readonly footprint: Footprint }
  | { readonly kind: 'loop'; readonly each: Event & Pass; readonly count: Polynomial }
  /** A side of an `if` that no call takes in which all these claims hold. */
  | { readonly kind: 'unless'; readonly claims: readonly Claim[] }
  /** One of these paths was taken, each of which goes back to `before`. */
  | { readonly kind: 'choice'; readonly paths: readonly Point[] }
);

/** That `rows <= 0 || cols <= 0` is true gives no fact, so what would rule it out is kept instead. */
export function afterTest(
  { facts, trail }: Point,
  truth: Truth,
  outcome: 'whenTrue' | 'whenFalse',
): Trail {
  const other = outcome === 'whenTrue' ? 'whenFalse' : 'whenTrue';
  if (truth[outcome].length > 0 || !truth.exact?.[other]) return trail;
  return { kind: 'unless', before: trail, facts, claims: truth[other] };
}

export function afterChoice({ facts, trail }: Point, paths: readonly Point[]): Trail {
  if (paths.every((each) => each.trail === trail)) return trail;
  const points = paths.map((each) => ({ facts: each.facts, trail: each.trail }));
  return { kind: 'choice', before: trail, facts, paths: points };
}

export function afterLoop<State extends Point>(
  state: State,
  each: Event & Pass,
  count: Polynomial,
): State {
  return {
    ...state,
    trail: { kind: 'loop', before: each.before, facts: state.facts, each, count },
  };
}

/** The walk visits the target of `y[i] = y[i] + 1` first, but the value is read before that is written. */
export function store(
  state: { facts: Facts; trail?: Trail },
  target: () => void,
  value: () => void,
): void {
  const start = state.trail;
  target();
  const last = state.trail;
  const write = last !== start && last?.kind === 'write' ? last : undefined;
  if (write) state.trail = write.before;
  value();
  if (write) state.trail = { ...write, before: state.trail, facts: state.facts };
}

/** What has happened since `start`, in order. */
export function eventsOf(trail: Trail, start?: Trail): Event[] {
  const events: Event[] = [];
  for (let event = trail; event && event !== start; event = event.before) events.push(event);
  return events.reverse();
}
