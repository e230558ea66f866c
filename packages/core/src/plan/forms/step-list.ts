import { I64, leaf, negate, type Comparison } from '../../model/expression';
import { formatReference } from '../../model/module';
import { printComparison, printExpression, type Notation } from '../../model/print-expression';
import { rangeOf, type Range } from '../../model/types';
import { canHold, exactly, hull, intersect, narrow, rangeOfOperation } from './ranges';
import type { Operand, Refusal, Step, Value } from '../steps';

const KEY: Notation<Operand> = {
  leaf: (operand) => {
    if (operand.kind === 'local') return operand.name;
    return operand.kind === 'length' ? `#${operand.array}` : `$${formatReference(operand)}`;
  },
};

/** A text that equal values share. */
export function keyOf(value: Value): string {
  return printExpression(value, KEY);
}

/**
 * The steps of one form so far, and what they have established. It knows the range of each value,
 * so a check that cannot fail is never added, and no value is computed twice.
 */
export class StepList {
  readonly steps: Step[] = [];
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
    return value.kind === 'leaf' ? intersect(own, this.ranges.get(keyOf(value)) ?? own) : own;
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
  collapsed(name: string, array: string): Value {
    const value = leaf<Operand>({ kind: 'length', array });
    const local = this.set(name, this.range(value), { kind: 'define', local: name, value });
    this.locals.set(keyOf(value), local);
    return local;
  }

  lengthOf(array: string): Value {
    const value = leaf<Operand>({ kind: 'length', array });
    return this.locals.get(keyOf(value)) ?? value;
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

  /** Refuses the call if any of the comparisons holds. */
  refuseIf(comparisons: readonly Comparison<Operand>[], refusal: Refusal): void {
    const refuseIf = comparisons.filter((each) => this.isPossible(each));
    if (refuseIf.length === 0) return;
    this.add({ kind: 'check', refuseIf, refusal });
    for (const comparison of refuseIf) {
      this.ruledOut.add(printComparison(comparison, KEY));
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
