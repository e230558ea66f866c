// The loops that go through a chunk's elements, and what they leave in the variables around them.
import { accessOf } from '../../body/operations';
import type { Loop, Slot, Statement, Term } from '../../body/syntax';
import { statementsIn, subterms } from '../../body/traverse';
import type { Span } from '../../model/diagnostic';
import { compares, relationOf, startsShare } from './chunk-operations';
import type { Block, ChunkTerms } from './chunk-terms';
import {
  constant,
  constantOf,
  dependent,
  FINISHED,
  floorOf,
  PLAIN,
  plus,
  WHY,
  type Linear,
  type Objection,
} from './chunk-values';
import { changedBy, growthsIn } from './passes';

interface Counter {
  readonly start: Linear;
  readonly step: bigint;
}

/** A loop that stops less than a step before the end of any chunk, for another to go on from. */
export interface Unfinished {
  readonly slot: Slot;
  /** That of the value which it left in its counter. */
  readonly id: number;
  readonly objection: Objection;
}

const LEAVES_OUT = 'would leave out elements at one end of each chunk';

export class ChunkLoops {
  constructor(private readonly terms: ChunkTerms) {}

  /** Whether the loop goes through the elements, from the start or from where `before` stopped. */
  isSweep({ condition, assigned }: Loop, before: Unfinished | undefined): boolean {
    if (this.terms.block) return false;
    if (before && assigned.has(before.slot)) return true;
    return Boolean(this.differenceOf(condition)?.grains);
  }

  /** Follows such a loop. Returns what is then unfinished. */
  sweep(
    { condition, body }: Loop,
    before: Unfinished | undefined,
    run: () => unknown,
  ): Unfinished | undefined {
    const { terms } = this;
    const { grain } = terms.cuts;
    // Only distances from the counter matter, so a loop that goes on is taken to start at 0.
    const resumes = before !== undefined && terms.slots.get(before.slot)?.id === before.id;
    if (resumes) terms.slots.set(before.slot, terms.named(constant(0n)));
    const counters = this.countersOf(body);
    for (const [slot, { start, step }] of counters) {
      terms.slots.set(slot, terms.named({ ...start, pass: step }));
    }
    const excess = this.excessOf(condition);
    const slot = subterms([condition]).flatMap((each) =>
      each.kind === 'variable' && counters.has(each.slot) ? each.slot : [],
    )[0];
    const counter = slot && counters.get(slot);
    if (!excess || !counter || (before && (!resumes || slot !== before.slot))) {
      terms.objections.push({ span: condition, why: 'does not go up the arrays in equal steps' });
      return undefined;
    }

    const { start, step } = counter;
    const passes = before ? undefined : passesOf(excess, grain);
    const stride = passes ? grain / passes.grains : step;
    const first = (start.offset * stride) / step;
    const whole = passes !== undefined && first === -stride * passes.offset;
    // `i + step <= n`, which leaves less than a step.
    const fills =
      excess.pass === step &&
      excess.grains === -grain &&
      !excess.ragged &&
      excess.offset === start.offset + step - 1n;
    const objection = { span: condition, why: LEAVES_OUT };
    const starts = first >= 0n && first <= (terms.seed?.elements ?? 0n);
    if (!starts || !(whole || fills)) terms.objections.push(objection);

    const others = changedBy(body).filter((each) => !counters.has(each));
    this.accumulate(others, { stride, first }, condition, run);
    for (const [each, own] of counters) {
      const end = whole
        ? plus(own.start, { ...passes, ragged: passes.ragged || stride > 1n }, own.step)
        : dependent(condition, WHY.length);
      terms.slots.set(each, terms.named(end));
    }
    const left = terms.slots.get(slot);
    return !whole && step > 1n && left ? { slot, id: left.id, objection } : undefined;
  }

  /** The left side of a comparison less its right, if both are linear. */
  private differenceOf(condition: Term): Linear | undefined {
    if (condition.kind !== 'binary' || !relationOf(condition.operator)) return undefined;
    if (subterms([condition]).some((each) => accessOf(each))) return undefined;
    const [left, right] = [this.terms.term(condition.left), this.terms.term(condition.right)];
    return left.kind === 'linear' && right.kind === 'linear' ? plus(left, right, -1n) : undefined;
  }

  /** Whether the condition holds only where something is left after the whole grains. */
  isTail(condition: Term): boolean {
    const difference = this.terms.block ? undefined : this.differenceOf(condition);
    const relation = condition.kind === 'binary' && relationOf(condition.operator);
    if (!difference?.ragged || difference.grains || !relation) return false;
    return !compares(difference.offset, relation);
  }

  private countersOf(body: readonly Statement[]): Map<Slot, Counter> {
    const { slots, effort } = this.terms;
    effort.spend((statementsIn(body).length + slots.size) / 8);
    return new Map(
      [...growthsIn(body, (slot) => constantOf(slots.get(slot)))].flatMap(([slot, growth]) => {
        const start = slots.get(slot);
        const steady = start?.kind === 'linear' && growth.min === growth.max && growth.max > 0n;
        return steady ? [[slot, { start, step: growth.max }] as const] : [];
      }),
    );
  }

  /** What is negative for as long as the loop goes on, if that rises towards the length. */
  private excessOf(condition: Term): Linear | undefined {
    const difference = this.differenceOf(condition);
    const operator = condition.kind === 'binary' ? condition.operator : '';
    if (!difference || !/[<>]/.test(operator)) return undefined;
    const strictness = constant(operator.endsWith('=') ? -1n : 0n);
    const excess = plus(strictness, difference, operator.startsWith('<') ? 1n : -1n);
    return excess.pass > 0n && excess.grains < 0n ? excess : undefined;
  }

  /** Statements that only the last chunk runs, on the same elements as the whole call would. */
  tail(body: readonly Statement[], at: Span, run: () => unknown): void {
    const { terms } = this;
    const counters = this.countersOf(body);
    const positions = new Map<Slot, Linear>();
    for (const slot of changedBy(body)) {
      const value = terms.slots.get(slot);
      const moves = counters.has(slot) || constantOf(value) === undefined;
      if (value?.kind === 'linear' && moves) positions.set(slot, { ...value, ragged: true });
    }
    for (const [slot, start] of positions) terms.slots.set(slot, terms.named(start));
    this.accumulate(
      changedBy(body).filter((slot) => !positions.has(slot)),
      'tail',
      at,
      run,
    );
    for (const [slot, start] of positions) {
      const end = terms.slots.get(slot);
      const kept = end?.kind === 'linear' && end.grains === start.grains;
      terms.slots.set(slot, terms.named(kept ? start : dependent(at, WHY.length)));
    }
  }

  /** Runs a pass, in which a variable from outside may gather a share of the result, and no more. */
  private accumulate(
    slots: readonly Slot[],
    block: Block | 'tail',
    at: Span,
    run: () => unknown,
  ): void {
    const { terms } = this;
    const entry = new Map(terms.slots);
    for (const slot of slots) terms.slots.set(slot, terms.named({ kind: 'share', parts: [slot] }));
    terms.block = block;
    run();
    terms.block = undefined;
    for (const slot of slots) {
      const [start = PLAIN, end = PLAIN] = [entry.get(slot), terms.slots.get(slot)];
      const gathers = end.kind === 'share' && end.parts.length === 1 && end.parts[0] === slot;
      const failed = [end, start].find(({ kind }) => kind === 'dependent');
      const why = gathers
        ? `starts from a value of \`${slot.name}\` that each chunk would repeat`
        : `carries \`${slot.name}\` from one element to the next`;
      const shared = gathers && startsShare(start, terms.chunks);
      terms.slots.set(slot, terms.named(shared ? FINISHED : (failed ?? dependent(at, why))));
    }
  }
}

/** How many passes a chunk of whole grains takes, if each grain takes as many. */
function passesOf(excess: Linear, grain: bigint): Linear | undefined {
  const grains = -excess.grains / excess.pass;
  if (excess.grains % excess.pass !== 0n || grain % grains !== 0n) return undefined;
  return { ...excess, pass: 0n, grains, offset: -floorOf(excess.offset, excess.pass) };
}
