// Follows the expressions of a body for one chunk, and objects to each access outside its own pass.
import {
  accessOf,
  isOwnCall,
  isVectorWrite,
  elementsPerLane,
  type Access,
} from '../../body/operations';
import type { Slot, Term, TermOf } from '../../body/syntax';
import { chainOf, partsOf } from '../../body/traverse';
import { isLogical } from '../../body/typing';
import type { Span } from '../../model/diagnostic';
import type { Reduction } from '../../model/module';
import { formatType } from '../../model/types';
import { constant, FAR } from './chunk-linear';
import { binaryOf, intrinsicOf, lanesOfShare } from './chunk-operations';
import { AROUND, between, FINISHED, strided } from './chunk-shares';
import {
  constantOf,
  dependent,
  mix,
  objectionTo,
  PLAIN,
  WHY,
  type Meaning,
  type Objection,
  type Setting,
  type Value,
} from './chunk-values';
import { Effort } from './effort';

/** How a call is cut. */
export interface Cuts {
  /** The parameter that is the length of every array. */
  readonly length: string;
  /** Each chunk starts at a multiple of `grain`, and has at least `least` elements. */
  readonly grain: bigint;
  readonly least: bigint;
  readonly reduction?: Reduction;
  /** The call is not cut, but its elements come in another order. */
  readonly reordered?: boolean;
}

/** The elements of pass `p` of a loop over the arrays: `stride` of them, from `stride * p + first`. */
export interface Block {
  readonly stride: bigint;
  readonly first: bigint;
  /** The elements before a cut that its passes leave out in a chunk. */
  readonly left: bigint;
  /** It goes on from where another loop stopped, this far before the cut. The whole call has no such passes. */
  readonly resumes?: bigint;
}

export class ChunkTerms {
  readonly effort = new Effort();
  /** Accesses to the elements of other passes, which say most, and all else that is in the way. */
  readonly strays: Objection[] = [];
  readonly objections: Objection[] = [];
  slots = new Map<Slot, Value>();
  block?: Block | 'tail';
  /** Why a store here would not be made in every chunk alike. */
  swayed?: Objection;
  /** The read of the first elements from which a least or greatest value starts. */
  seed?: Span;
  readonly read = new Set<string>();
  stores = 0;
  private readonly ids = new Map<string, number>();
  private made = 0;

  constructor(
    readonly cuts: Cuts,
    private readonly call: (term: TermOf<'call'>, args: readonly Value[]) => Value,
  ) {}

  get setting(): Setting {
    const { block, cuts } = this;
    if (typeof block === 'object') return { ...cuts, place: 'pass', stride: block.stride };
    return { ...cuts, place: block ?? 'once' };
  }

  /** Values with one key are equal. One with no key is equal to no other. */
  named(meaning: Meaning, key?: string): Value {
    const id = (key === undefined ? undefined : this.ids.get(key)) ?? ++this.made;
    if (key !== undefined) this.ids.set(key, id);
    return { ...meaning, id };
  }

  /** Objects unless the value is the same in a chunk as in the whole call. */
  demand(value: Meaning, at: Span): void {
    const objection = objectionTo(value, at, this.setting);
    if (objection) this.objections.push(objection);
  }

  term(term: Term): Value {
    return this.effort.nested(term, () => {
      if (term.kind === 'variable') return this.slots.get(term.slot) ?? this.named(PLAIN);
      if (term.kind === 'binary') return this.chain(term);
      const parts = partsOf(term).map((part) => this.term(part));
      if (isOwnCall(term)) return this.call(term, parts);
      const access = accessOf(term);
      if (access && isVectorWrite(term))
        this.store(term, access, parts, parts[2] ?? PLAIN, partsOf(term)[2]);
      const meaning =
        access && !isVectorWrite(term)
          ? this.load(term, access, parts)
          : this.meaningOf(term, parts);
      const own = 'name' in term ? term.name : 'text' in term ? term.text : constantOf(meaning);
      const fields = term.kind === 'struct' ? term.parts.keys() : [];
      const ids = parts.map(({ id }) => id);
      const key = [term.kind, term.type && formatType(term.type), own, ...fields, ...ids];
      return this.named(meaning, [...key, access && this.stores].join());
    });
  }

  store(
    term: Term,
    access: Access,
    parts: readonly Value[],
    value: Meaning,
    at: Span = term,
  ): void {
    this.stores++;
    if (this.swayed) this.objections.push(this.swayed);
    this.demand(value, at);
    this.keepToPass(term, access, parts);
  }

  private chain(term: Term): Value {
    const { first, links } = chainOf(term);
    return links.reduce((left, link) => {
      // The left side of `&&` or `||` decides whether a helper on its right stores anything.
      const { swayed } = this;
      if (isLogical(link)) this.swayed ??= objectionTo(left, link.left, this.setting);
      const right = this.term(link.right);
      this.swayed = swayed;
      const key = `${link.operator} ${left.id} ${right.id}`;
      return this.named(binaryOf(link, left, right, this.setting), key);
    }, this.term(first));
  }

  private meaningOf(term: Term, parts: readonly Value[]): Meaning {
    const [first, lane] = parts;
    if (term.kind === 'integer') return constant(term.value);
    if (term.kind === 'float') return Number(term.text) === 0 ? constant(0n) : PLAIN;
    if (term.kind === 'opaque' && /^(true|false)$/.test(term.text)) {
      return constant(term.text === 'true' ? 1n : 0n);
    }
    if (term.kind === 'call') return intrinsicOf(term, parts, this.setting);
    if (term.kind === 'vector' && parts.every((each) => constantOf(each) === 0n))
      return constant(0n);
    const ofShare = term.kind === 'index' && first?.kind === 'share' && !this.block;
    if (ofShare && lane && mix([lane], term, this.setting) === PLAIN)
      return lanesOfShare(first, term);
    return mix(parts, term, this.setting);
  }

  private load(term: Term, access: Access, parts: readonly Value[]): Meaning {
    const [pointer, index] = parts;
    if (pointer?.kind === 'pointer') this.read.add(pointer.array);
    const { reduction } = this.cuts;
    const elements = lanesOf(access);
    const seeds = !this.block && (reduction === 'min' || reduction === 'max');
    const whole = access.vector?.count ? undefined : elements;
    if (seeds && pointer?.kind === 'pointer' && constantOf(index) === 0n && whole) {
      this.seed ??= term;
      return { ...FINISHED, inChunks: between(0n, whole) };
    }
    if (!this.keepToPass(term, access, parts)) return dependent(term, 'is of another element');
    const { seed, block } = this;
    if (!seed || typeof block !== 'object') return PLAIN;
    // Where a seed stands for some elements, each must go into the result as it is.
    if (index?.kind !== 'linear' || !whole) return dependent(seed, WHY.seed);
    const { stride, first, left, resumes } = block;
    const start = index.offset - (resumes ?? 0n);
    const taken = strided(start, whole, stride);
    const passes = resumes
      ? between(-resumes, -left)
      : between(-AROUND, -left) | between(first, AROUND);
    const [inWhole, inChunks] = [resumes ? 0n : taken, taken & passes];
    const strewn = start % whole !== 0n || stride % whole !== 0n;
    return { ...FINISHED, parts: [], inWhole, inChunks, strewn };
  }

  private keepToPass(term: Term, access: Access, parts: readonly Value[]): boolean {
    const { block } = this;
    const [pointer, index] = parts;
    if (pointer?.kind !== 'pointer') {
      this.objections.push({ span: term, why: 'goes through a pointer that cannot be followed' });
      return false;
    }
    if (!block) {
      this.objections.push({ span: term, why: 'lies outside the loop over the elements' });
      return false;
    }
    const lanes = lanesOf(access);
    const count = access.vector?.count && parts.at(-1);
    if (count && !this.isRoom(count)) this.demand(count, access.vector.count ?? term);
    const { grain, least, reordered } = this.cuts;
    if (count && reordered && !this.isRoom(count, lanes) && !this.isRest(count)) {
      this.objections.push({ span: term, why: 'may leave out elements' });
    }

    if (index?.kind === 'linear' && access.index && lanes) {
      const { pass, grains, offset, ragged } = index;
      if (block === 'tail') {
        if (grains === grain && offset + (ragged?.min ?? 0n) >= -least) return true;
      } else if (pass === block.stride && !grains && !ragged) {
        if (offset >= block.first && offset + lanes <= block.first + block.stride) return true;
      }
    }
    this.strays.push({ span: term, why: 'may lie in another chunk' });
    return false;
  }

  /** Whether the value is how many elements are left for a tail. */
  private isRest(value: Meaning): boolean {
    return this.block === 'tail' && value.kind === 'linear' && !!value.ragged;
  }

  /** Whether the value is how many elements are left from this pass on, as `n - i` is, up to `lanes`. */
  private isRoom(value: Meaning, lanes = -FAR): boolean {
    const { room = value, most = FAR } =
      (value.kind === 'dependent' ? value.clipped : undefined) ?? {};
    if (room.kind !== 'linear' || most < lanes || typeof this.block !== 'object') return false;
    const { stride, first } = this.block;
    return room.pass === -stride && room.grains === this.cuts.grain && room.offset === -first;
  }
}

/** How many elements in a row the access touches, if it is such a one. */
function lanesOf(access: Access): bigint | undefined {
  const { vector } = access;
  if (!vector) return 1n;
  const inRow = !vector.scattered && elementsPerLane(access) === 1;
  return inRow && vector.shape ? BigInt(vector.shape.lanes) : undefined;
}
