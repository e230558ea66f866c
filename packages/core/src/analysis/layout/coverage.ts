// Which elements of an array are sure to have been written, as boxes along its axes.
import { operation } from '../algebra/atoms';
import { settle } from '../algebra/bounds';
import { provesClaim } from '../algebra/claims';
import { assume, type Facts } from '../algebra/facts';
import {
  add,
  atomsOf,
  constant,
  fromAtom,
  levelOf,
  substitute,
  subtract,
  ZERO,
  type Atom,
  type Polynomial,
} from '../algebra/polynomial';
import { provesAtMost } from '../algebra/prove';
import {
  eventsOf,
  type Event,
  type Footprint,
  type Pass,
  type Point,
  type Trail,
} from '../walk/trail';
import { boxOf, type Box, type Side } from './coordinates';

/** How many boxes are remembered. To forget one is always sound. */
const KEPT = 16;

/** The writes to one array, seen along these axes. It speaks of calls in which the array is not empty. */
export class Coverage {
  private readonly added = new Map<Event, readonly Box[]>();
  private readonly known = new Map<Facts, Facts>();

  constructor(
    private readonly param: string,
    private readonly axes: readonly Polynomial[],
    /** The room that each axis after the first has, which is more than its length if there are gaps. */
    private readonly inner: readonly Polynomial[] = axes.slice(1),
  ) {}

  /** Whether every element has been written by then. */
  isWhole(point: Point): boolean {
    const whole = this.axes.map((to) => ({ from: ZERO, to }));
    return (
      this.isRuledOut(point) ||
      covers(this.factsAt(point), this.since(undefined, point.trail), whole)
    );
  }

  /** Whether the elements of an access have been written before it. */
  precedes(access: Footprint): boolean {
    const wanted = boxOf(access, this.inner);
    return covers(this.factsAt(access), this.since(undefined, access.trail), wanted);
  }

  private isRuledOut(point: Point, start?: Trail): boolean {
    const facts = this.factsAt(point);
    return eventsOf(point.trail, start).some(
      (event) =>
        event.kind === 'unless' && event.claims.every((claim) => provesClaim(facts, claim)),
    );
  }

  private factsAt({ facts }: Point): Facts {
    const more =
      this.known.get(facts) ?? assume(facts, ...this.axes.map((each) => subtract(each, 1n)));
    this.known.set(facts, more);
    return more;
  }

  private since(start: Trail, trail: Trail): readonly Box[] {
    let boxes: readonly Box[] = [];
    for (const event of eventsOf(trail, start)) {
      const added = this.added.get(event) ?? this.writtenBy(event);
      this.added.set(event, added);
      for (const box of added) boxes = withBox(this.factsAt(event), boxes, box);
    }
    return boxes;
  }

  private writtenBy(event: Event): readonly Box[] {
    switch (event.kind) {
      case 'write':
        return event.param === this.param ? [boxOf(event.footprint, this.inner)] : [];
      case 'unless':
        return [];
      case 'pass':
        return this.overPasses(event, fromAtom(event.pass), this.factsAt(event));
      case 'loop':
        return this.overPasses(event.each, event.count, this.factsAt(event)).map((box) =>
          this.trimmed(event, box),
        );
      case 'choice': {
        const taken = event.paths.filter((path) => !this.isRuledOut(path, event.before));
        const paths = taken.map((path) => ({
          path,
          boxes: this.since(event.before, path.trail),
        }));
        return paths
          .flatMap(({ boxes }) => boxes)
          .filter((box) =>
            paths.every(({ path, boxes }) => covers(this.factsAt(path), boxes, box)),
          );
      }
    }
  }

  /** What the first `count` passes write, where each goes on along one axis from the one before. */
  private overPasses(opening: Event & Pass, count: Polynomial, after: Facts): Box[] {
    const { pass, end } = opening;
    if (!end) return [];
    const stays = ({ from, to }: Side): boolean =>
      Math.max(levelOf(from), levelOf(to)) < pass.level;
    return this.since(opening, end.trail).flatMap((box) => {
      if (box.every(stays)) return provesAtMost(after, constant(1n), count) ? [box] : [];
      const [side, other] = box.filter((each) => !stays(each));
      const length = side && this.axes[box.indexOf(side)];
      if (!side || !length || other) return [];
      const swept = sweep(this.factsAt(end), side, length, pass, count);
      return swept ? [box.map((each) => (each === side ? swept : each))] : [];
    });
  }

  /** A side that reaches the end of its axis is said to end there, which outer loops can follow. */
  private trimmed(point: Point, box: Box): Box {
    const facts = this.factsAt(point);
    return box.map(({ from, to }, axis) => {
      const length = this.axes[axis] ?? to;
      return { from, to: provesAtMost(facts, length, to) ? length : settle(facts, to) };
    });
  }
}

/** One side of a pass as that of `count` passes, if it leaves no gap before the next, upwards or downwards. */
function sweep(
  facts: Facts,
  { from, to }: Side,
  length: Polynomial,
  pass: Atom,
  count: Polynomial,
): Side | undefined {
  const isSteady = (value: Polynomial): boolean =>
    atomsOf(value).every(({ key, level }) => level < pass.level || key === pass.key);
  const at = (value: Polynomial, passes: Polynomial): Polynomial => substitute(value, pass, passes);
  const next = add(fromAtom(pass), 1n);

  if (isSteady(from) && provesAtMost(facts, from, subtract(at(from, next), 1n))) {
    const all = { from: at(from, ZERO), to: at(from, count) };
    if (provesAtMost(facts, at(from, next), to)) return all;
    // The last tile is cut short at the end of the axis.
    if (provesAtMost(facts, operation('min', at(from, next), length), to))
      return { ...all, to: operation('min', all.to, length) };
  }
  const falls = isSteady(to) && provesAtMost(facts, from, at(to, next));
  return falls ? { from: at(to, count), to: at(to, ZERO) } : undefined;
}

function holds(facts: Facts, outer: Side | undefined, inner: Side): boolean {
  return (
    !!outer &&
    provesAtMost(facts, outer.from, inner.from) &&
    provesAtMost(facts, inner.to, outer.to)
  );
}

/** Adds a box, as one with another where the two lie end to end. */
function withBox(facts: Facts, boxes: readonly Box[], added: Box): readonly Box[] {
  for (const old of boxes) {
    const joined = extended(facts, old, added) ?? extended(facts, added, old);
    if (joined)
      return withBox(
        facts,
        boxes.filter((each) => each !== old),
        joined,
      );
  }
  return boxes.length < KEPT ? [...boxes, added] : boxes;
}

/** One box that is both, if the second lies in the first, or goes on from it along one axis. */
function extended(facts: Facts, first: Box, second: Box): Box | undefined {
  const [beyond, other] = second.filter((side, axis) => !holds(facts, first[axis], side));
  if (!beyond) return first;
  const along = second.indexOf(beyond);
  const start = first[along];
  const joins =
    start &&
    !other &&
    first.every((side, axis) => axis === along || holds(facts, second[axis], side)) &&
    provesAtMost(facts, beyond.from, start.to) &&
    provesAtMost(facts, start.from, beyond.from) &&
    provesAtMost(facts, start.to, beyond.to);
  return joins ? first.with(along, { from: start.from, to: beyond.to }) : undefined;
}

/** Whether the boxes leave nothing of `wanted`. Each in turn may take a slice off its start. */
function covers(given: Facts, boxes: readonly Box[], wanted: Box): boolean {
  const facts = assume(given, ...wanted.map(({ from, to }) => subtract(to, add(from, 1n))));
  if (facts.impossible || wanted.some(({ from, to }) => provesAtMost(facts, to, from))) return true;
  return boxes.some((box) => {
    const [beyond, other] = wanted.filter((side, axis) => !holds(facts, box[axis], side));
    if (!beyond) return true;
    const along = wanted.indexOf(beyond);
    const side = box[along];
    if (other || !side || !provesAtMost(facts, side.from, beyond.from)) return false;
    if (!provesAtMost(facts, beyond.from, side.to)) return false;
    const others = boxes.filter((each) => each !== box);
    return covers(facts, others, wanted.with(along, { from: side.to, to: beyond.to }));
  });
}
