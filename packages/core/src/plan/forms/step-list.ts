import { I64, integer, leaf, negate, type Comparison, type Relation } from '../../model/expression';
import { formatReference } from '../../model/module';
import { printComparison, printExpression, type Notation } from '../../model/print-expression';
import { rangeOf, type Range } from '../../model/types';
import type { Result } from '../plan';
import type { Source } from '../rules/collapse';
import { canHold, exactly, hull, intersect, narrow, rangeOfOperation } from './ranges';
import type { Operand, Refusal, Step, Value } from '../steps';

const KEY: Notation<Operand> = {
  leaf: (operand) => {
    if (operand.kind === 'local') return operand.name;
    if (operand.kind !== 'length') return `$${formatReference(operand)}`;
    return `#${operand.array}.${operand.stride ? 'stride' : (operand.measure ?? '')}`;
  },
};

/** A text that equal values share. */
export function keyOf(value: Value): string {
  return printExpression(value, KEY);
}

export function measureOf(array: string, measure: number | 'rank' | 'shape'): Value {
  return leaf({ kind: 'length', array, measure });
}

/**
 * The steps of one form so far, and what they have established. It knows the range of each value,
 * so a check that cannot fail is never added, and no value is computed twice.
 */
export class StepList {
  private readonly steps: Step[] = [];
  private readonly ranges = new Map<string, Range>();
  private readonly locals = new Map<string, Value>();
  private readonly ruledOut = new Set<string>();

  /** `taken` are the names that no new local may have. */
  constructor(private readonly taken: Set<string>) {}

  add(step: Step): void {
    this.steps.push(step);
  }

  range(value: Value): Range {
    const own = this.structuralRange(value);
    return isSmall(value) ? intersect(own, this.ranges.get(keyOf(value)) ?? own) : own;
  }

  /** The local that holds `value`. If there is none yet, `make` gives the step that sets it. */
  local(value: Value, hint: string, range: Range, make: (local: string) => Step): Value {
    const key = keyOf(value);
    const known = this.locals.get(key);
    if (known) return known;

    let name = hint;
    for (let suffix = 2; this.taken.has(name); suffix++) name = `${hint}_${suffix}`;
    const local = this.set(name, range, make(name));
    this.locals.set(key, local);
    return local;
  }

  /** Sets the local that stands for a collapsed parameter, and has its name. */
  collapsed(name: string, { array, axis }: Source): Value {
    const value =
      axis === undefined ? leaf<Operand>({ kind: 'length', array }) : measureOf(array, axis);
    const local = this.set(name, this.range(value), { kind: 'define', local: name, value });
    this.locals.set(keyOf(value), local);
    return local;
  }

  /** Sets a local that has a parameter's name, and stands for it. */
  define(name: string, value: Value, range: Range): void {
    this.set(name, range, { kind: 'define', local: name, value });
  }

  /** Notes a range that the value is known to be in, though its parts do not show it. */
  assume(value: Value, range: Range): void {
    if (value.kind === 'leaf') this.ranges.set(keyOf(value), intersect(this.range(value), range));
  }

  /** From here on, the array's length is what it spans, which has gaps if it has a stride. */
  spans(array: string, extent: Value): void {
    this.locals.set(keyOf(leaf({ kind: 'length', array })), extent);
  }

  lengthOf(array: string): Value {
    return this.named(leaf({ kind: 'length', array }));
  }

  /** The local that holds the value, if there is one, and else the value. */
  named(value: Value): Value {
    return this.locals.get(keyOf(value)) ?? value;
  }

  /** What a local was defined as, for a use that some printers leave out. */
  inlined(value: Value): Value {
    const step = this.steps.find((each) => each.kind === 'define' && each.local === keyOf(value));
    return step?.kind === 'define' ? step.value : value;
  }

  /** The value as a number or a plain name, which is cheap to use again. */
  atom(value: Value, hint: string): Value {
    // An element is read once: the memory may be the caller's, and another thread may write it.
    if (value.kind === 'integer' || (value.kind === 'leaf' && value.leaf.kind !== 'element')) {
      return value;
    }
    return this.local(value, hint, this.range(value), (local) => ({
      kind: 'define',
      local,
      value,
    }));
  }

  /** The steps, less those that only name a value which nothing needs, in them or in `results`. */
  finish(results: readonly Result[]): Step[] {
    const needed = new Set(localsIn(results));
    const kept = this.steps.toReversed().filter((step) => {
      if (step.kind === 'define' && !needed.has(step.local)) return false;
      for (const local of localsIn(step)) needed.add(local);
      return true;
    });
    return kept.reverse();
  }

  /** Refuses the call if any of the comparisons holds. */
  refuseIf(comparisons: readonly Comparison<Operand>[], refusal: Refusal): void {
    const refuseIf = comparisons.filter((each) => this.isPossible(each));
    if (refuseIf.length === 0) return;
    this.add({ kind: 'check', refuseIf, refusal });
    for (const comparison of refuseIf) {
      const implied: Relation[] = comparison.relation === '!=' ? ['<', '>'] : [];
      for (const relation of [comparison.relation, ...implied]) {
        this.ruledOut.add(printComparison({ ...comparison, relation }, KEY));
      }
      const { relation, left, right } = negate(comparison);
      const range = narrow(relation, this.range(left), this.range(right));
      // A check that always refuses leaves no range, but the steps after it must still compile.
      if (range.min <= range.max) this.ranges.set(keyOf(left), range);
    }
  }

  private set(name: string, range: Range, step: Step): Value {
    this.taken.add(name);
    this.ranges.set(name, range);
    this.add(step);
    return leaf({ kind: 'local', name });
  }

  isPossible(comparison: Comparison<Operand>): boolean {
    const { relation, left, right } = comparison;
    if (keyOf(left) === keyOf(right)) return ['==', '<=', '>='].includes(relation);
    if (this.ruledOut.has(printComparison(comparison, KEY))) return false;
    return canHold(relation, this.range(left), this.range(right));
  }

  private structuralRange(value: Value): Range {
    switch (value.kind) {
      case 'integer':
        return exactly(value.value);
      case 'leaf':
        if (value.leaf.kind === 'length' && value.leaf.stride) return I64;
        if (value.leaf.kind === 'length') return { min: 0n, max: I64.max };
        return value.leaf.kind === 'local' ? I64 : rangeOf(value.leaf.type);
      case 'binary': {
        const range = rangeOfOperation(
          value.operator,
          this.range(value.left),
          this.range(value.right),
        );
        return intersect(range, I64);
      }
      case 'conditional': {
        const branches = [this.range(value.then), this.range(value.otherwise)];
        return hull(branches.flatMap(({ min, max }) => [min, max]));
      }
    }
  }
}

/** A name, or one operation on two. Looking up the range of more would cost a key at every level. */
function isSmall(value: Value): boolean {
  return (
    value.kind === 'leaf' || (value.kind === 'binary' && [value.left, value.right].every(isAtom))
  );
}

function isAtom({ kind }: Value): boolean {
  return kind === 'leaf' || kind === 'integer';
}

export function compare(
  left: Value,
  relation: Relation,
  right: Value | bigint,
): Comparison<Operand> {
  return { relation, left, right: typeof right === 'bigint' ? integer(right) : right };
}

/** The locals that a part of a plan uses, at any depth. */
export function localsIn(part: unknown): string[] {
  if (typeof part !== 'object' || part === null) return [];
  const { kind, name } = part as Partial<Operand & { kind: 'local' }>;
  return kind === 'local' && name ? [name] : Object.values(part).flatMap(localsIn);
}
