// The loops that go through a chunk's elements, and what they leave in the variables around them.
import { accessOf } from '../../body/operations';
import type { Loop, Slot, Statement, Term } from '../../body/syntax';
import { statementsIn, subterms } from '../../body/traverse';
import type { Span } from '../../model/diagnostic';
import { gcd } from '../../model/expression';
import { constant, EVEN, FAR, plus, quotientOf, widened, type Linear } from './chunk-linear';
import { compares, differenceOf, relationOf } from './chunk-operations';
import { FINISHED, merged, NEAR } from './chunk-shares';
import type { Block, ChunkTerms } from './chunk-terms';
import { constantOf, dependent, PLAIN, shareOf, startsShare, WHY } from './chunk-values';
import { changedBy, growthsIn } from './passes';

interface Counter {
  readonly start: Linear;
  readonly step: bigint;
}

const UNEVEN = 'does not go up the arrays in equal steps';

export class ChunkLoops {
  /** A multiple of the grain, with which a loop would no longer have a pass across a cut. */
  wanted?: bigint;

  constructor(private readonly terms: ChunkTerms) {}

  /** Whether the loop goes through the elements. */
  isSweep({ condition }: Loop): boolean {
    return !this.terms.block && Boolean(this.differenceOf(condition)?.grains);
  }

  /** Follows such a loop. Each grain must take the same passes, so that no pass lies across a cut. */
  sweep({ condition, body }: Loop, run: () => unknown): void {
    const { terms } = this;
    const { grain } = terms.cuts;
    const object = (why: string): void => void terms.objections.push({ span: condition, why });
    const counters = this.countersOf(body);
    for (const [slot, { start, step }] of counters) {
      terms.slots.set(slot, terms.named({ ...start, pass: step }));
    }
    const excess = this.excessOf(condition);
    const [counter] = subterms([condition]).flatMap(
      (each) => (each.kind === 'variable' ? counters.get(each.slot) : undefined) ?? [],
    );
    if (!excess || !counter) {
      object(UNEVEN);
      return;
    }

    const { start, step } = counter;
    const passes = passesOf(excess, grain);
    if (!passes) this.wanted ??= (grain * excess.pass) / gcd(excess.pass, excess.grains);
    const stride = passes ? grain / passes.grains : step;
    const first = (start.offset * stride) / step;
    const left = passes ? -first - stride * passes.offset : -1n;
    // What a seeded loop leaves out is judged by the share that it gives.
    const most = terms.seed && stride <= NEAR ? NEAR : 0n;
    const isNear = [first, left].every((each) => each >= 0n && each <= most);
    if (!isNear || (terms.seed && !most))
      object('would leave out elements at one end of each chunk');

    this.passes({ condition, body }, [...counters.keys()], { stride, first, left }, run);
    for (const [each, own] of counters) {
      const end = passes ? plus(own.start, passes, own.step) : dependent(condition, WHY.length);
      terms.slots.set(each, terms.named(end));
    }
  }

  /** Follows a loop that takes what a seeded one has left out before the cut. False if it is none. */
  resume(loop: Loop, run: () => unknown): boolean {
    const { terms } = this;
    const { grain, least } = terms.cuts;
    const [counter, other] = terms.seed && !terms.block ? this.countersOf(loop.body) : [];
    if (!counter || other) return false;
    const [slot, { start, step }] = counter;
    const { min } = start.ragged ?? EVEN;
    const isNear = start.offset < 0n && start.offset >= -NEAR && start.offset + min >= -least;
    if (start.grains !== grain || !isNear || step > NEAR) return false;

    // Only distances from the counter matter, so it is taken to start at 0.
    const before = terms.slots.get(slot);
    terms.slots.set(slot, terms.named({ ...constant(0n), pass: step }));
    const excess = this.excessOf(loop.condition);
    // `i + step <= n`, which leaves less than a step.
    const fills = excess?.pass === step && excess.grains === -grain && excess.offset === step - 1n;
    if (!fills || excess.ragged) {
      if (before) terms.slots.set(slot, before);
      return false;
    }
    const resumes = -start.offset;
    const left = resumes % step;
    this.passes(loop, [slot], { stride: step, first: 0n, left, resumes }, run);
    const ragged = { min: min - resumes, max: FAR };
    terms.slots.set(slot, terms.named({ ...start, offset: -left, ragged }));
    return true;
  }

  private passes(
    { condition, body }: Pick<Loop, 'condition' | 'body'>,
    counters: readonly Slot[],
    block: Block,
    run: () => unknown,
  ): void {
    const others = changedBy(body).filter((each) => !counters.includes(each));
    this.accumulate(others, block, condition, () => {
      // Its bound may be a variable that a pass changes, to end the loop early.
      if (!this.excessOf(condition)) this.terms.objections.push({ span: condition, why: UNEVEN });
      run();
    });
  }

  private differenceOf(condition: Term): Linear | undefined {
    const { terms } = this;
    if (condition.kind !== 'binary' || !relationOf(condition.operator)) return undefined;
    if (subterms([condition]).some((each) => accessOf(each))) return undefined;
    const [left, right] = [terms.term(condition.left), terms.term(condition.right)];
    return differenceOf(condition, left, right, terms.setting);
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
      if (value?.kind === 'linear' && moves)
        positions.set(slot, { ...value, ragged: value.ragged ?? EVEN });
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
      terms.slots.set(slot, terms.named(kept ? widened(start, end) : dependent(at, WHY.length)));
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
    for (const slot of slots) terms.slots.set(slot, terms.named({ ...FINISHED, parts: [slot] }));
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
      const share =
        gathers && startsShare(start, terms.setting)
          ? { ...merged(shareOf(start), end), parts: FINISHED.parts }
          : undefined;
      terms.slots.set(slot, terms.named(share ?? failed ?? dependent(at, why)));
    }
  }
}

/** How many passes a chunk of whole grains takes, if each grain takes as many. */
function passesOf(excess: Linear, grain: bigint): Linear | undefined {
  const grains = -excess.grains / excess.pass;
  if (excess.grains % excess.pass !== 0n || grain % grains !== 0n) return undefined;
  const left = { ...excess, pass: 0n };
  // With a pass for each element, nothing is left over.
  const exact = grains === grain && !excess.ragged;
  const passes = plus(constant(0n), quotientOf(left, excess.pass), -1n);
  return exact ? { ...passes, ragged: undefined } : passes;
}
