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
import { termsIn, partsOf } from '../../body/traverse';
import type { Span } from '../../model/diagnostic';
import { constant } from './chunk-linear';
import { ChunkLoops } from './chunk-loops';
import { isSettled } from './chunk-shares';
import { ChunkTerms, type Block, type Cuts } from './chunk-terms';
import {
  choiceOf,
  constantOf,
  eitherOf,
  mix,
  objectionTo,
  PLAIN,
  settlingValue,
  startsShare,
  WHY,
  type Meaning,
  type Objection,
  type Value,
} from './chunk-values';
import { bodyOf } from './effort';
import { changedBy, placeOf } from './passes';

export type { Cuts, Objection };

/** An inner loop with fixed bounds is followed pass by pass, up to this many. */
const MOST_UNROLLED = 256;
/** Rounds in which the variables of any other inner loop must settle. */
const MOST_ROUNDS = 6;

/** Holds what a function returns. */
const RESULT: Slot = { name: 'return', type: { kind: 'primitive', name: 'bool' } };

/** The greatest grain that a loop may ask for. */
const MOST_GRAIN = 4096n;

export type Split =
  /** It may be cut at multiples of this, which is a multiple of the grain that was asked about. */
  | { readonly kind: 'splits'; readonly grain: bigint }
  | ({ readonly kind: 'objection' } & Objection);

/** Throws Unprovable if the export's body cannot be followed. */
export function splitOf(program: Program, name: string, cuts: Cuts): Split {
  const walk = new SplitWalk(program, cuts);
  const objection = walk.export(name);
  if (!objection) return { kind: 'splits', grain: cuts.grain };
  const { wanted = 0n } = walk.loops;
  return wanted > cuts.grain && wanted <= MOST_GRAIN
    ? splitOf(program, name, { ...cuts, grain: wanted })
    : { kind: 'objection', ...objection };
}

interface Frame {
  /** The values of the returns that not every path has reached. */
  readonly early: Value[];
  /** The loop over the elements that the function was called in, if any. */
  readonly calledIn?: Block | 'tail';
  /** Only of the export. */
  readonly returnsFlag?: boolean;
}

class SplitWalk {
  private readonly terms: ChunkTerms;
  readonly loops: ChunkLoops;
  private frame: Frame = { early: [] };
  /** A return that settles the result, and skips the rest of the elements. */
  private shortcut?: Span;
  private last: Span = { start: 0, end: 0 };

  constructor(
    private readonly program: Program,
    cuts: Cuts,
  ) {
    this.terms = new ChunkTerms(cuts, (term, args) => this.call(term, args));
    this.loops = new ChunkLoops(this.terms);
  }

  export(name: string): Objection | undefined {
    const { terms } = this;
    const { params, returns, statements } = bodyOf(this.program, name);
    for (const slot of params) terms.slots.set(slot, terms.named(this.meaningOf(slot)));
    const returnsFlag = returns?.kind === 'primitive' && returns.name === 'bool';
    this.frame = { early: [], returnsFlag };
    this.block(statements);

    const { seed, read, stores } = terms;
    if (seed && (read.size > 1 || stores > 0)) this.object(seed, 'would differ in each chunk');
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
    this.frame = { early: [], calledIn: terms.block };
    if (this.block(statements)) this.leave();
    const [first = terms.named(PLAIN), ...others] = this.frame.early;
    [terms.slots, this.frame] = [slots, frame];
    return others.reduce((a, b) => terms.named(eitherOf(a, b, term, terms.setting)), first);
  }

  private leave(): void {
    this.frame.early.push(this.terms.slots.get(RESULT) ?? this.terms.named(PLAIN));
  }

  /** True if every path through the statements returns. */
  private block(statements: readonly Statement[]): boolean {
    for (const [index, each] of statements.entries()) {
      // In `if a < b { return a } return b`, the second return is the other branch.
      const [next, further] = statements.slice(index + 1, index + 3);
      const paired =
        each.kind === 'if' && next?.kind === 'return' && !further && this.frame.calledIn;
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
    const stored = mix([value, ...lane], at, terms.setting);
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
        terms.named(mix([terms.term(place), stored], place, terms.setting)),
      );
    }
  }

  private returns(value: Value, term: Term | undefined): void {
    const { terms, frame } = this;
    const at = term ?? this.last;
    terms.slots.set(RESULT, value);
    if (terms.block !== frame.calledIn) {
      const settling = settlingValue(terms.setting);
      const settles = frame.returnsFlag && settling !== undefined && constantOf(value) === settling;
      if (settles && !terms.swayed && !terms.seed) this.shortcut ??= at;
      else this.object(at, LEAVES);
      return;
    }
    if (frame.returnsFlag === undefined || !term) return;
    if (terms.swayed) terms.objections.push(terms.swayed);
    if (value.kind === 'share' && !isSettled(value)) this.object(at, WHY.seed);
    // The chunks' lengths add up to the whole.
    const counts = terms.cuts.reduction === 'sum' && value.kind === 'linear' && !value.offset;
    if (counts || startsShare(value, terms.setting)) return;
    terms.objections.push(objectionTo(value, at, terms.setting) ?? { span: at, why: WHY.repeated });
  }

  private branch({ condition, then, otherwise }: Statement & { kind: 'if' }): boolean {
    const { terms } = this;
    this.last = condition;
    if (otherwise.length === 0 && this.loops.isTail(condition)) {
      this.loops.tail(then, condition, () => this.block(then));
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
        terms.slots.set(slot, terms.named(choiceOf(test, a, b, condition, terms.setting)));
      }
      return thenLeft;
    }
    const [gone, going] = thenLeft ? [taken, terms.slots] : [terms.slots, taken];
    terms.slots = gone;
    this.leave();
    terms.slots = going;
    return false;
  }

  private loop(loop: Loop): void {
    const { condition, body } = loop;
    this.last = condition;
    const { loops } = this;
    if (loops.isTail(condition)) loops.tail(body, condition, () => this.inner(loop));
    else if (loops.isSweep(loop)) loops.sweep(loop, () => this.block(body));
    else if (!loops.resume(loop, () => this.block(body))) this.inner(loop);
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
        const either = eitherOf(a, b, condition, terms.setting);
        terms.slots.set(slot, terms.named(either));
        return !isAlike(a, either);
      });
      if (round > 0 && moved.length === 0) return;
    }
    throw new Unprovable('a loop cannot be followed', condition);
  }
}

const LEAVES = 'leaves the loop early, which the other chunks would not';

/** Whether `b`, which takes in `a`, adds nothing to it. */
function isAlike(a: Meaning, b: Meaning): boolean {
  const marksOf = (value: Meaning): unknown[] => {
    if (value.kind === 'linear') return [value.offset, value.ragged?.min, value.ragged?.max];
    return value.kind === 'share'
      ? [value.inWhole, value.inChunks, value.strewn, value.natural]
      : [];
  };
  return a.kind === b.kind && marksOf(a).join() === marksOf(b).join();
}
