// Whether calling an export on each chunk of its arrays gives what one call on the whole does.
import { accessOf, isOwnCall } from '../../body/operations';
import type { Program } from '../../body/program';
import {
  Unprovable,
  type Loop,
  type Slot,
  type Statement,
  type Term,
  type TermOf,
} from '../../body/syntax';
import { subterms, termsIn } from '../../body/traverse';
import type { Span } from '../../model/diagnostic';
import {
  choiceOf,
  compares,
  eitherOf,
  relationOf,
  settlingValue,
  startsShare,
} from './chunk-operations';
import { ChunkTerms, type Block, type Cuts } from './chunk-terms';
import {
  constant,
  constantOf,
  dependent,
  FINISHED,
  floorOf,
  mix,
  objectionTo,
  PLAIN,
  plus,
  WHY,
  type Linear,
  type Meaning,
  type Objection,
  type Value,
} from './chunk-values';
import { bodyOf } from './effort';
import { changedBy, growthsIn, partsOf, placeOf } from './passes';

export type { Cuts, Objection };

/** An inner loop with fixed bounds is followed pass by pass, up to this many. */
const MOST_UNROLLED = 256;
/** Rounds in which the variables of any other inner loop must settle. */
const MOST_ROUNDS = 6;

/** Holds what a function returns. */
const RESULT: Slot = { name: 'return', type: { kind: 'primitive', name: 'bool' } };

/** Undefined if the export may be split. Throws Unprovable if its body cannot be followed. */
export function objectionToSplit(
  program: Program,
  name: string,
  cuts: Cuts,
): Objection | undefined {
  return new SplitWalk(program, cuts).export(name);
}

interface Frame {
  /** The values of the returns that not every path has reached. */
  readonly early: Value[];
  /** The loop over the elements that the function was called in, if any. */
  readonly within?: Block | 'tail';
  /** Only of the export. */
  readonly returnsFlag?: boolean;
}

class SplitWalk {
  private readonly terms: ChunkTerms;
  private frame: Frame = { early: [] };
  /** A return that settles the result, and skips the rest of the elements. */
  private shortcut?: Span;
  private last: Span = { start: 0, end: 0 };

  constructor(
    private readonly program: Program,
    cuts: Cuts,
  ) {
    this.terms = new ChunkTerms(cuts, (term, args) => this.call(term, args));
  }

  export(name: string): Objection | undefined {
    const { terms } = this;
    const { params, returns, statements } = bodyOf(this.program, name);
    for (const slot of params) terms.slots.set(slot, terms.named(this.meaningOf(slot)));
    const returnsFlag = returns?.kind === 'primitive' && returns.name === 'bool';
    this.frame = { early: [], returnsFlag };
    this.block(statements);

    const { seed, read, stores } = terms;
    if (seed && (read.size > 1 || stores > 0)) this.object(seed.span, 'would differ in each chunk');
    if (this.shortcut && stores > 0) this.object(this.shortcut, LEAVES);
    return terms.strays[0] ?? terms.objections[0];
  }

  private meaningOf({ name, type }: Slot): Meaning {
    const { length, grain } = this.terms.cuts;
    if (name === length) return { ...constant(0n), grains: grain };
    return type.kind === 'pointer' ? { kind: 'pointer', array: name } : PLAIN;
  }

  private object(span: Span, why: string): void {
    this.terms.objections.push({ span, why });
  }

  private call(term: TermOf<'call'>, args: readonly Value[]): Value {
    const { terms } = this;
    const { params, statements } = bodyOf(this.program, term.name, term);
    const [slots, frame] = [terms.slots, this.frame];
    terms.slots = new Map(params.map((slot, index) => [slot, args[index] ?? terms.named(PLAIN)]));
    this.frame = { early: [], within: terms.block };
    if (this.block(statements)) this.leave();
    const [first = terms.named(PLAIN), ...others] = this.frame.early;
    [terms.slots, this.frame] = [slots, frame];
    return others.reduce((a, b) => terms.named(eitherOf(a, b, term, terms.chunks)), first);
  }

  private leave(): void {
    this.frame.early.push(this.terms.slots.get(RESULT) ?? this.terms.named(PLAIN));
  }

  /** True if every path through the statements returns. */
  private block(statements: readonly Statement[]): boolean {
    for (const [index, each] of statements.entries()) {
      // In `if a < b { return a } return b`, the second return is the other branch.
      const [next, further] = statements.slice(index + 1, index + 3);
      const paired = each.kind === 'if' && next?.kind === 'return' && !further && this.frame.within;
      const statement =
        paired && each.then.at(-1)?.kind === 'return'
          ? { ...each, otherwise: [...each.otherwise, next] }
          : each;
      if (this.terms.effort.nested(undefined, () => this.statement(statement))) return true;
    }
    return false;
  }

  private statement(statement: Statement): boolean {
    const { terms } = this;
    if (statement.kind === 'if') return this.branch(statement);
    if (statement.kind === 'while') {
      this.loop(statement);
      return false;
    }
    const value = statement.value ? terms.term(statement.value) : terms.named(PLAIN);
    this.last = statement.value ?? this.last;
    if ('slot' in statement) terms.slots.set(statement.slot, value);
    if (statement.kind === 'store') this.store(statement.target, value, statement.value);
    if (statement.kind === 'return') this.returns(value, statement.value);
    return statement.kind === 'return';
  }

  private store(target: Term, value: Value, at: Span): void {
    const { terms } = this;
    const place = placeOf(target);
    const access = accessOf(place);
    const lane = target !== place && target.kind === 'index' ? [terms.term(target.index)] : [];
    const stored = mix([value, ...lane], at, terms.chunks);
    if (access) {
      terms.store(
        place,
        access,
        partsOf(place).map((part) => terms.term(part)),
        stored,
      );
    } else if (place.kind === 'variable') {
      terms.slots.set(
        place.slot,
        terms.named(mix([terms.term(place), stored], place, terms.chunks)),
      );
    }
  }

  private returns(value: Value, term: Term | undefined): void {
    const { terms, frame } = this;
    const at = term ?? this.last;
    terms.slots.set(RESULT, value);
    if (terms.block !== frame.within) {
      const settling = settlingValue(terms.chunks);
      const settles = frame.returnsFlag && settling !== undefined && constantOf(value) === settling;
      if (settles && !terms.swayed) this.shortcut ??= at;
      else this.object(at, LEAVES);
      return;
    }
    if (frame.returnsFlag === undefined || !term) return;
    if (terms.swayed) terms.objections.push(terms.swayed);
    // The chunks' lengths add up to the whole.
    const counts = terms.cuts.reduction === 'sum' && value.kind === 'linear' && !value.offset;
    if (counts || startsShare(value, terms.chunks)) return;
    terms.objections.push(objectionTo(value, at, terms.chunks) ?? { span: at, why: REPEATED });
  }

  private branch({ condition, then, otherwise }: Statement & { kind: 'if' }): boolean {
    const { terms } = this;
    this.last = condition;
    if (otherwise.length === 0 && this.isTail(condition)) {
      this.tail(then, condition, () => this.block(then));
      return false;
    }
    const test = terms.term(condition);
    const decided = constantOf(test);
    if (decided !== undefined) return this.block(decided ? then : otherwise);

    // A comparison with a share may choose the least or the greatest, and nothing else.
    const [swayed, entry] = [terms.swayed, new Map(terms.slots)];
    terms.effort.spend(entry.size / 8, condition);
    if (test.kind === 'order') terms.swayed = { span: condition, why: WHY.carried };
    else terms.demand(test, condition);
    const early = this.frame.early.length;
    const thenLeft = this.block(then);
    const taken = terms.slots;
    terms.slots = entry;
    const otherLeft = this.block(otherwise);
    terms.swayed = swayed;

    if (thenLeft !== otherLeft || this.frame.early.length > early) terms.demand(test, condition);
    if (thenLeft === otherLeft) {
      for (const [slot, b] of terms.slots) {
        const a = taken.get(slot) ?? b;
        if (a.id === b.id) continue;
        terms.slots.set(slot, terms.named(choiceOf(test, a, b, condition, terms.chunks)));
      }
      return thenLeft;
    }
    const [gone, going] = thenLeft ? [taken, terms.slots] : [terms.slots, taken];
    terms.slots = gone;
    this.leave();
    terms.slots = going;
    return false;
  }

  /** The left side of a comparison less its right, if both are linear. */
  private differenceOf(condition: Term): Linear | undefined {
    if (condition.kind !== 'binary' || !relationOf(condition.operator)) return undefined;
    if (subterms([condition]).some((each) => accessOf(each))) return undefined;
    const [left, right] = [this.terms.term(condition.left), this.terms.term(condition.right)];
    return left.kind === 'linear' && right.kind === 'linear' ? plus(left, right, -1n) : undefined;
  }

  /** Whether the condition holds only where something is left after the whole grains. */
  private isTail(condition: Term): boolean {
    const difference = this.terms.block ? undefined : this.differenceOf(condition);
    const relation = condition.kind === 'binary' && relationOf(condition.operator);
    if (!difference?.ragged || difference.grains || !relation) return false;
    return !compares(difference.offset, relation);
  }

  private loop(loop: Loop): void {
    const { condition, body } = loop;
    this.last = condition;
    if (this.isTail(condition)) this.tail(body, condition, () => this.inner(loop));
    else if (!this.terms.block && this.differenceOf(condition)?.grains) this.sweep(loop);
    else this.inner(loop);
  }

  /** A loop whose passes do not depend on the length. */
  private inner({ condition, body }: Loop): void {
    const { terms } = this;
    const pass = (): boolean => {
      const left = this.block(body);
      if (left) this.leave();
      return left;
    };
    const touches = termsIn(body).some((each) => accessOf(each) !== undefined || isOwnCall(each));
    for (let count = 0; touches && count <= MOST_UNROLLED; count++) {
      const decided = constantOf(terms.term(condition));
      if (decided === undefined) break;
      if (!decided || pass()) return;
    }

    const changed = changedBy(body);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const entry = new Map(terms.slots);
      terms.demand(terms.term(condition), condition);
      pass();
      const moved = changed.filter((slot) => {
        const [a, b] = [entry.get(slot) ?? PLAIN, terms.slots.get(slot) ?? PLAIN];
        const either = eitherOf(a, b, condition, terms.chunks);
        terms.slots.set(slot, terms.named(either));
        return !isAlike(a, either);
      });
      if (round > 0 && moved.length === 0) return;
    }
    throw new Unprovable('a loop cannot be followed', condition);
  }

  /** A loop over the elements, which must take each chunk from its start to its end. */
  private sweep({ condition, body }: Loop): void {
    const { terms } = this;
    const counters = this.countersOf(body);
    for (const [slot, { start, step }] of counters) {
      terms.slots.set(slot, terms.named({ ...start, pass: step }));
    }
    const passes = this.passesOf(condition);
    const [counter] = subterms([condition]).flatMap((each) =>
      each.kind === 'variable' ? (counters.get(each.slot) ?? []) : [],
    );
    if (!passes || !counter) {
      const { grain } = terms.cuts;
      this.object(condition, `does not go up the arrays in equal steps that divide ${grain}`);
      return;
    }
    const stride = terms.cuts.grain / passes.grains;
    const first = (counter.start.offset * stride) / counter.step;
    const whole = first === -stride * passes.offset && first >= 0n;
    if (!whole || first > (terms.seed?.elements ?? 0n)) {
      this.object(condition, 'would leave out elements at one end of each chunk');
    }

    const others = changedBy(body).filter((slot) => !counters.has(slot));
    this.accumulate(others, { stride, first }, condition, () => this.block(body));
    for (const [slot, { start, step }] of counters) {
      terms.slots.set(
        slot,
        terms.named(plus(start, { ...passes, ragged: passes.ragged || stride > 1n }, step)),
      );
    }
  }

  private countersOf(body: readonly Statement[]): Map<Slot, { start: Linear; step: bigint }> {
    const { slots } = this.terms;
    return new Map(
      [...growthsIn(body, (slot) => constantOf(slots.get(slot)))].flatMap(([slot, growth]) => {
        const start = slots.get(slot);
        const steady = start?.kind === 'linear' && growth.least === growth.most && growth.most > 0n;
        return steady ? [[slot, { start, step: growth.most }] as const] : [];
      }),
    );
  }

  /** How many passes a chunk of whole grains takes, once the counters are those of any pass. */
  private passesOf(condition: Term): Linear | undefined {
    const difference = this.differenceOf(condition);
    if (!difference || condition.kind !== 'binary' || !/[<>]/.test(condition.operator))
      return undefined;
    const { operator } = condition;
    // The loop goes on while this is negative.
    const excess = plus(
      constant(operator.endsWith('=') ? -1n : 0n),
      difference,
      operator.startsWith('<') ? 1n : -1n,
    );
    if (excess.pass <= 0n || excess.grains >= 0n || excess.grains % excess.pass !== 0n)
      return undefined;
    const grains = -excess.grains / excess.pass;
    if (this.terms.cuts.grain % grains !== 0n) return undefined;
    return { ...excess, pass: 0n, grains, offset: -floorOf(excess.offset, excess.pass) };
  }

  /** Statements that only the last chunk runs, on the same elements as the whole call would. */
  private tail(body: readonly Statement[], at: Span, run: () => unknown): void {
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

const LEAVES = 'leaves the loop early, which the other chunks would not';
const REPEATED = 'would be added once for each chunk';

function isAlike(a: Meaning, b: Meaning): boolean {
  if (a.kind !== 'linear' || b.kind !== 'linear') return a.kind === b.kind;
  return a.offset === b.offset && a.ragged === b.ragged;
}
