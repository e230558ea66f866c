// Whether an out may be written over an input: no element may be read once it has been written.
import {
  accessOf,
  isOwnCall,
  isVectorWrite,
  elementsPerLane,
  type Access,
} from '../../body/operations';
import type { Program } from '../../body/program';
import { slotsSetIn, soleAdvance, stepsIn } from '../../body/steps';
import { Unprovable, type Loop, type Slot, type Statement, type Term } from '../../body/syntax';
import { chainOf, partsOf, statementsIn } from '../../body/traverse';
import type { Param } from '../../model/module';
import { lineOf } from '../../model/shapes';
import type { Interval } from '../../model/types';
import { fromExpr } from '../algebra/convert';
import {
  add,
  constant,
  fromAtom,
  multiply,
  subtract,
  ZERO,
  type Atom,
  type Polynomial,
} from '../algebra/polynomial';
import { bodyOf, Effort } from './effort';
import { constantIn, exactly, Intervals, operate } from './intervals';
import { changedBy, growthsIn, isWide, placeOf } from './passes';
import { endsBy, writeOfLoop, type Write } from './written-parts';

/** A pointer is the name of the export's parameter. */
type Value = Interval<Polynomial> | string;

interface Read {
  readonly array: string;
  /** Absent if it may be of any element. */
  readonly start?: Polynomial;
}

/**
 * For each out, those of its candidates that cannot serve as its buffer. In doubt, all of them.
 * `declared` are the export's parameters, for their strides.
 */
export function clobberedInputs(
  program: Program,
  name: string,
  candidates: ReadonlyMap<string, readonly string[]>,
  declared: readonly Param[] = [],
): ReadonlyMap<string, readonly string[]> {
  try {
    const upwards = clobberedGoing('up', program, name, candidates, declared);
    const isClear = [...upwards.values()].every((inputs) => inputs.length === 0);
    if (isClear) return upwards;
    const downwards = clobberedGoing('down', program, name, candidates, declared);
    return new Map(
      Array.from(upwards, ([out, inputs]) => [
        out,
        inputs.filter((input) => downwards.get(out)?.includes(input)),
      ]),
    );
  } catch (error) {
    if (error instanceof Unprovable) return candidates;
    throw error;
  }
}

/** The way in which reads must stay ahead of writes. Either is enough. */
type Direction = 'up' | 'down';

function clobberedGoing(
  direction: Direction,
  program: Program,
  name: string,
  candidates: ReadonlyMap<string, readonly string[]>,
  declared: readonly Param[],
): ReadonlyMap<string, readonly string[]> {
  const walk = new OrderWalk(program, candidates, direction);
  walk.export(name, declared);
  return new Map(
    Array.from(candidates, ([out, inputs]) => [
      out,
      inputs.filter((input) => walk.clobbered.has(`${out} ${input}`)),
    ]),
  );
}

/** It goes on past a `return`, which only adds accesses that no call makes. */
class OrderWalk {
  readonly clobbered = new Set<string>();
  private readonly effort = new Effort();
  private readonly numbers = new Intervals();
  private readonly reads: Read[] = [];
  private writes: Write[] = [];
  private slots = new Map<Slot, Value>();
  private returned: Value[] = [];

  constructor(
    private readonly program: Program,
    private readonly candidates: ReadonlyMap<string, readonly string[]>,
    private readonly direction: Direction,
  ) {}

  export(name: string, declared: readonly Param[]): void {
    const { params, statements } = bodyOf(this.program, name);
    for (const slot of params) {
      this.slots.set(slot, slot.type.kind === 'pointer' ? slot.name : this.numbers.unknown());
    }
    // Every wrapper holds a stride to a line's length, or more.
    const integers = new Map(
      [...this.slots].flatMap(([slot, value]) =>
        typeof value === 'string' ? [] : [[slot.name, value.min] as const],
      ),
    );
    for (const { stride, shape = [] } of declared) {
      const slot = params.find((each) => each.name === stride);
      const line = slot && fromExpr(lineOf(shape), integers);
      if (line) this.slots.set(slot, exactly(add(line, fromAtom(this.numbers.atom(true)))));
    }
    this.block(statements);
  }

  private block(statements: readonly Statement[]): void {
    for (const each of statements) this.effort.nested(undefined, () => this.statement(each));
  }

  private statement(statement: Statement): void {
    switch (statement.kind) {
      case 'let':
      case 'assign':
        this.slots.set(statement.slot, this.term(statement.value));
        return;
      case 'store': {
        const place = placeOf(statement.target);
        const access = accessOf(place);
        const parts = access ? partsOf(place).map((part) => this.term(part)) : [];
        for (let part: Term = statement.target; part !== place && 'object' in part;) {
          if (part.kind === 'index') this.term(part.index);
          part = part.object;
        }
        this.term(statement.value);
        if (access) this.access(place, access, parts, true);
        return;
      }
      case 'evaluate':
        this.term(statement.value);
        return;
      case 'return':
        if (statement.value) this.returned.push(this.term(statement.value));
        return;
      case 'if':
        this.term(statement.condition);
        this.branch(statement.then, statement.otherwise);
        return;
      case 'while':
        this.loop(statement);
    }
  }

  private branch(then: readonly Statement[], otherwise: readonly Statement[]): void {
    const [slots, writes] = [new Map(this.slots), [...this.writes]];
    this.effort.spend((slots.size + writes.length) / 8);
    this.block(then);
    const taken = { slots: this.slots, writes: this.writes.slice(writes.length) };
    [this.slots, this.writes] = [slots, writes];
    this.block(otherwise);
    for (const [slot, b] of this.slots) {
      const a = taken.slots.get(slot) ?? b;
      if (a === b) continue;
      const numeric = typeof a !== 'string' && typeof b !== 'string';
      this.slots.set(slot, numeric ? this.numbers.hull(a, b) : this.numbers.unknown());
    }
    this.writes = this.writes.concat(taken.writes);
  }

  private loop({ condition, body }: Loop): void {
    this.effort.spend((statementsIn(body).length + this.slots.size) / 8, condition);
    const entry = new Map(this.slots);
    const steps = this.stepsOf(body);
    const advance = (passes: Atom): void => {
      for (const [slot, step] of steps) {
        const { min, max } = this.number(entry.get(slot));
        const grown = step && {
          min: add(min, multiply(fromAtom(passes), step.min)),
          max: add(max, multiply(fromAtom(passes), step.max)),
        };
        this.slots.set(slot, grown ?? this.numbers.unknown());
      }
    };

    const [firstRead, firstWrite] = [this.reads.length, this.writes.length];
    const pass = this.numbers.atom(true);
    advance(pass);
    const slack = this.slackOf(condition);
    this.block(body);
    const own = this.writes.splice(firstWrite);
    for (const { array, start } of own.length > 0 ? this.reads.slice(firstRead) : []) {
      this.check({ array, start: start && this.numbers.later(start, pass) }, own);
    }

    const count = this.numbers.atom(true);
    this.writes = this.writes.concat(own.map((each) => writeOfLoop(each, { pass, count, slack })));
    advance(count);
    this.term(condition);
  }

  /** What a pass adds to each variable that it changes, if that is known. */
  private stepsOf(body: readonly Statement[]): Map<Slot, Interval<Polynomial> | undefined> {
    const growths = growthsIn(body, (slot) => constantIn(this.number(this.slots.get(slot))));
    const [steps, varying] = [stepsIn(body), slotsSetIn(body)];
    const stepOf = (slot: Slot): Interval<Polynomial> | undefined => {
      const growth = growths.get(slot);
      if (growth) return { min: constant(growth.min), max: constant(growth.max) };
      // As in `row = row + width`.
      const { operator, amount } = soleAdvance(steps.get(slot) ?? []) ?? {};
      const stays = operator === '+' && amount?.kind === 'variable' && !varying.has(amount.slot);
      const stride = stays && isWide(slot.type) && this.number(this.slots.get(amount.slot));
      // A constant that gave no growth is too great for one.
      return stride && constantIn(stride) === undefined ? stride : undefined;
    };
    return new Map(changedBy(body).map((slot) => [slot, stepOf(slot)]));
  }

  private slackOf(condition: Term): Polynomial | undefined {
    if (condition.kind !== 'binary' || !/^[<>]=?$/.test(condition.operator)) {
      this.term(condition);
      return undefined;
    }
    const { operator } = condition;
    const left = this.number(this.term(condition.left));
    const right = this.number(this.term(condition.right));
    const [less, more] = operator.startsWith('<') ? [left, right] : [right, left];
    return add(subtract(more.max, less.min), operator.endsWith('=') ? 0n : -1n);
  }

  private number(value: Value | undefined): Interval<Polynomial> {
    return typeof value === 'object' ? value : this.numbers.unknown();
  }

  private term(term: Term): Value {
    return this.effort.nested(term, () => {
      if (term.kind === 'integer')
        return this.numbers.held(exactly(constant(term.value)), term.type);
      if (term.kind === 'variable') return this.slots.get(term.slot) ?? this.numbers.unknown();
      if (term.kind === 'binary') return this.chain(term);
      const parts = partsOf(term).map((part) => this.term(part));
      if (isOwnCall(term)) return this.call(term, parts);
      const access = accessOf(term);
      if (access) this.access(term, access, parts, isVectorWrite(term));
      const converts = term.kind === 'call' && term.intrinsic === 'conversion';
      const keeps = converts && isWide(term.type) && isWide(term.args[0]?.type);
      return keeps ? this.numbers.held(this.number(parts[0]), term.type) : this.numbers.unknown();
    });
  }

  private chain(term: Term): Value {
    const { first, links } = chainOf(term);
    return links.reduce((left, { operator, right, type }) => {
      const [a, b] = [this.number(left), this.number(this.term(right))];
      return this.numbers.held(isWide(type) ? operate(operator, a, b) : undefined, type);
    }, this.term(first));
  }

  private call(term: Term & { kind: 'call' }, args: readonly Value[]): Value {
    const { params, statements } = bodyOf(this.program, term.name, term);
    const caller = { slots: this.slots, returned: this.returned };
    this.slots = new Map(
      params.map((slot, index) => [slot, args[index] ?? this.numbers.unknown()]),
    );
    this.returned = [];
    this.block(statements);
    const [only, other] = this.returned;
    ({ slots: this.slots, returned: this.returned } = caller);
    return only && !other && statements.at(-1)?.kind === 'return' ? only : this.numbers.unknown();
  }

  private access(term: Term, access: Access, [array, given]: Value[], writes: boolean): void {
    if (typeof array !== 'string') throw new Unprovable('a pointer cannot be followed', term);
    const { vector } = access;
    const lanes = vector ? vector.shape?.lanes : 1;
    const known = lanes !== undefined && !vector?.scattered && elementsPerLane(access) === 1;
    const start = access.index ? this.number(given) : exactly(ZERO);
    // Going down is going up in the array's mirror image, where a vector starts at its last lane.
    const mirrored = (end: Polynomial): Polynomial =>
      subtract(constant(BigInt(1 - (lanes ?? 1))), end);
    const index =
      this.direction === 'up' ? start : { min: mirrored(start.max), max: mirrored(start.min) };

    if (!writes) {
      const read = { array, start: known ? index.min : undefined };
      this.reads.push(read);
      this.check(read, this.writes);
    } else if (this.candidates.has(array)) {
      this.writes.push({ array, ends: known ? [add(index.max, BigInt(lanes))] : [], assumed: [] });
    } else {
      // One of two results would be lost.
      for (const out of this.candidates.keys()) this.clobbered.add(`${out} ${array}`);
    }
  }

  private check({ array, start }: Read, writes: readonly Write[]): void {
    this.effort.spend(writes.length);
    for (const write of writes) {
      const matters = this.candidates.get(write.array)?.includes(array);
      if (matters && !endsBy(write, start)) this.clobbered.add(`${write.array} ${array}`);
    }
  }
}
