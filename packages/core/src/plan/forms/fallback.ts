import { integer, negate, type Comparison } from '../../model/expression';
import { hasTwin, type Expr } from '../../model/module';
import type { Collapses } from '../rules/collapse';
import { waivesProof } from '../rules/guards';
import type { Bindable } from '../rules/support';
import type { Operand, TwinCall, Value } from '../steps';
import { Estimate } from './estimate';
import { compare, keyOf, type StepList } from './step-list';

/** Tells the calls that a form lets through, though the proof does not cover them. None is refused here. */
export class Fallback {
  /** If any of these holds, an array is below its worst case, or its size could not be worked out. */
  private readonly shortfalls: Comparison<Operand>[] = [];

  constructor(
    private readonly exported: Bindable,
    private readonly collapses: Collapses,
    private readonly list: StepList,
  ) {}

  /** Holds if the call breaks a limit, and is let through. Undefined if no call is. */
  beyondLimits(): Comparison<Operand> | undefined {
    const limits = waivesProof(this.exported) ? (this.exported.limits ?? []) : [];
    const estimate = new Estimate(this.list, this.collapses);
    const broken = limits.map((each) => negate(estimate.comparison(each)));
    return this.anyOf([...estimate.doubts, ...broken]);
  }

  /** A proven size. Where the proof says nothing of a call, it asks for nothing. */
  need(array: string, expr: Expr): Value {
    const beyond = this.beyondLimits();
    const estimate = new Estimate(this.list, this.collapses);
    const value = estimate.value(expr);
    this.shortfalls.push(...estimate.doubts);
    const unknown = this.anyOf([beyond ?? [], estimate.doubts].flat());
    return this.list.atom(unknown ? zeroIf(unknown, value) : value, `${array}_need`);
  }

  /** Notes that the call goes to the twin if the array has fewer elements than it may need. */
  worstCase(array: string, has: Value, expr: Expr): void {
    if (!hasTwin(this.exported) || this.exported.guard?.calls === 'all') return;
    const wanted = this.need(array, expr);
    this.shortfalls.push(compare(has, '<', wanted));
  }

  /** When the twin is called in place of the export, if ever. */
  twinCondition(): Pick<TwinCall, 'when'> | undefined {
    if (!hasTwin(this.exported)) return undefined;
    if (this.exported.guard?.calls === 'all') return {};
    const when = this.possible([this.beyondLimits() ?? [], this.shortfalls].flat());
    return when.length > 0 ? { when } : undefined;
  }

  /** One comparison that holds if any of these does. Undefined if none can. */
  anyOf(comparisons: readonly Comparison<Operand>[]): Comparison<Operand> | undefined {
    const possible = this.possible(comparisons);
    if (possible.length <= 1) return possible[0];
    const any = possible.reduceRight<Value>(
      (otherwise, condition) => ({ kind: 'conditional', condition, then: integer(1n), otherwise }),
      integer(0n),
    );
    return compare(this.list.atom(any, 'beyond_limits'), '!=', 0n);
  }

  /** Those that can hold, each once. */
  private possible(comparisons: readonly Comparison<Operand>[]): Comparison<Operand>[] {
    const byText = comparisons.map(
      (each) => [`${keyOf(each.left)} ${each.relation} ${keyOf(each.right)}`, each] as const,
    );
    return [...new Map(byText).values()].filter((each) => this.list.isPossible(each));
  }
}

function zeroIf(condition: Comparison<Operand>, otherwise: Value): Value {
  const { relation, left, right } = condition;
  // A linter would ask for `max(n, 0)` in place of `n < 0 ? 0 : n`.
  if (relation === '<' && keyOf(right) === '0' && keyOf(left) === keyOf(otherwise)) {
    return { kind: 'binary', operator: 'max', left, right };
  }
  return { kind: 'conditional', condition, then: integer(0n), otherwise };
}
