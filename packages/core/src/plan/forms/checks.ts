import { integer, leaf, leavesOf, negate, operate, type Comparison } from '../../model/expression';
import { formatExpr, needsWholeSteps, type Condition, type Expr } from '../../model/module';
import { isIntegerType, rangeOf, type IntegerType } from '../../model/types';
import { enforcedLimits, waivesProof } from '../rules/guards';
import { Arithmetic } from './arithmetic';
import { Fallback } from './fallback';
import { giverOf, type Collapses } from '../rules/collapse';
import type { InputSize } from '../rules/input-sizes';
import type { Out } from '../rules/outs';
import { planOverlaps, type Extent } from './overlaps';
import { Refusals, type Quantity } from './refusals';
import { compare, StepList } from './step-list';
import type { InputCopy, Operand, Value } from '../steps';
import type { Bindable, Pointer } from '../rules/support';

/** Adds to a form the steps that enforce each rule. The order of the rules is the caller's. */
export class Checks {
  readonly list: StepList;
  readonly refusals: Refusals;
  readonly fallback: Fallback;

  constructor(
    private readonly exported: Bindable,
    private readonly collapses: Collapses,
    form: string,
  ) {
    this.list = new StepList(new Set(exported.params.map(({ name }) => name)));
    this.refusals = new Refusals(form, collapses);
    this.fallback = new Fallback(exported, collapses, this.list);
  }

  /** Takes each collapsed length from its array, and keeps a kernel's loop sound. */
  lengths(): void {
    const { params, kernel } = this.exported;
    for (const param of params) {
      if (param.kind !== 'scalar' || !isIntegerType(param.scalar)) continue;
      const { name, scalar: type } = param;
      const step = kernel && param === params.at(-1) ? BigInt(kernel.step) : undefined;
      // The loop tests `i + step <= n`, and that sum must not wrap.
      const most = step ? (rangeOf(type).max / step) * step - 1n : rangeOf(type).max;
      const limit = operate('min', most, ceilingOf(this.exported, name) ?? most);

      const source = this.collapses.get(name);
      if (source?.stride ?? (!source && !step)) continue;
      const value = source ? this.list.collapsed(name, source) : this.input(name, type);
      const refusal = source
        ? this.refusals.tooLong(name, value, limit)
        : this.refusals.boundTooLarge(name, value, limit);
      this.list.refuseIf([compare(value, '>', limit)], refusal);

      if (step && needsWholeSteps(this.exported)) {
        const natural = source !== undefined;
        const rest = {
          kind: 'binary',
          operator: '%',
          left: value,
          right: integer(step),
          natural,
        } as const;
        this.list.refuseIf(
          [compare(rest, '!=', 0n)],
          this.refusals.notWholeSteps(name, value, step),
        );
      }
    }
  }

  requirement(condition: Condition): void {
    this.list.refuseIf([this.breaks(condition)], this.refusals.unmet(condition));
  }

  /** What the proven sizes rest on, unless a call that breaks it is let through. */
  limits(): void {
    for (const condition of enforcedLimits(this.exported)) {
      this.list.refuseIf([this.breaks(condition)], this.refusals.beyondLimit(condition));
    }
  }

  inputSize(array: string, size: InputSize): void {
    if (size.kind === 'match') {
      this.match(array, size.length, size.origin === 'assumed', size.least);
    }
    if (size.kind === 'minimum') {
      const role = size.origin === 'proven' ? 'need' : 'size';
      this.atLeast({ role, array, expr: size.elements });
    }
    if (size.kind === 'open' && size.atMost) this.match(array, size.atMost, false, integer(0n));
    this.inputNeed(array, size);
  }

  /** What the body needs beyond the array's size. */
  inputNeed(array: string, size: InputSize): void {
    if (size.need) this.atLeast({ role: 'need', array, expr: size.need });
    if (size.worstCase) this.fallback.worstCase(array, this.list.lengthOf(array), size.worstCase);
  }

  capHolds(cap: Quantity, has: Value, expr: Expr): void {
    const need = { role: 'need', array: cap.array, expr } as const;
    const wanted = this.quantity(need);
    this.list.refuseIf(
      [compare(has, '<', wanted)],
      this.refusals.capTooSmall(cap, has, need, wanted),
    );
  }

  /** The caller's array has that many elements, or more. */
  atLeast(quantity: Quantity): void {
    // A negative need is that of a loop which does not run, and the limits keep it from wrapping.
    const wanted = quantity.role === 'need' ? this.quantity(quantity) : this.elements(quantity);
    const has = this.list.lengthOf(quantity.array);
    this.list.refuseIf([compare(has, '<', wanted)], this.refusals.tooShort(quantity, has, wanted));
  }

  /** A number of elements, which is neither negative nor beyond the kernel's own arithmetic. */
  elements(quantity: Quantity): Value {
    const value = this.quantity(quantity);
    this.list.refuseIf([compare(value, '<', 0n)], this.refusals.negative(quantity, value));
    const type = widestType(quantity.expr);
    if (type) {
      const refusal = this.refusals.tooLarge(quantity, value, type);
      this.list.refuseIf([compare(value, '>', rangeOf(type).max)], refusal);
    }
    return value;
  }

  /** The array whose first element is a count has one. */
  roomForCount(array: string, length: Value): void {
    this.list.refuseIf([compare(length, '<', 1n)], this.refusals.noRoomForCount(array));
  }

  count({ name: array }: Out, expr: Expr, cap: Value): Value {
    const quantity = { role: 'count', array, expr } as const;
    const value = this.quantity(quantity);
    const outside = [compare(value, '<', 0n), compare(value, '>', cap)];
    this.list.refuseIf(outside, this.refusals.badCount(quantity, value, cap));
    return value;
  }

  /** No written array among the caller's overlaps another where either is `restrict`. */
  overlaps(arrays: readonly Pointer[]): void {
    arrays.forEach((first, index) => {
      for (const second of arrays.slice(index + 1)) {
        const [written, other] = first.type.mutable ? [first, second] : [second, first];
        const restricted = [written, other].find(({ type }) => type.restrict);
        if (!written.type.mutable || !restricted) continue;
        const refusal = this.refusals.overlap(written.name, other.name, restricted.name);
        this.list.add({ kind: 'disjoint', arrays: [first.name, second.name], refusal });
      }
    });
  }

  /** No buffer overlaps another written array. Returns the inputs that a buffer may overwrite. */
  sharedBuffers(arrays: readonly Extent[]): readonly InputCopy[] {
    const { refusals, copies } = planOverlaps(this.exported, arrays, this.refusals);
    for (const step of refusals) this.list.add(step);
    return copies;
  }

  /** The array has that length, or at least `least` of it. */
  private match(array: string, length: string, assumed: boolean, least?: Expr): void {
    if (giverOf(length, this.collapses) === array) return;
    const has = this.list.lengthOf(array);
    const wanted = leaf<Operand>({ kind: 'local', name: length });
    const refusal = this.refusals.mismatch(array, has, length, wanted, assumed);
    if (!least) {
      this.list.refuseIf([compare(has, '!=', wanted)], refusal);
      return;
    }
    const need =
      least.kind === 'integer' ? least : this.quantity({ role: 'need', array, expr: least });
    const fewest: Value = { kind: 'binary', operator: 'min', left: need, right: wanted };
    this.list.refuseIf([compare(has, '>', wanted), compare(has, '<', fewest)], refusal);
  }

  quantity(quantity: Quantity): Value {
    const { exported, fallback, list } = this;
    // Where there are no limits, a twin trusts each exact size, so no call may get past its check.
    const isWaived = quantity.role === 'need' && waivesProof(exported) && exported.limits?.length;
    if (isWaived) return fallback.need(quantity.array, quantity.expr);
    const purpose = this.refusals.forQuantity(quantity);
    return list.atom(
      new Arithmetic(list, this.collapses, purpose).value(quantity.expr),
      purpose.hint,
    );
  }

  private breaks(condition: Condition): Comparison<Operand> {
    const purpose = this.refusals.forRequirement(condition);
    return negate(new Arithmetic(this.list, this.collapses, purpose).comparison(condition));
  }

  private input(name: string, type: IntegerType): Value {
    return this.quantity({ role: 'size', array: name, expr: leaf({ kind: 'input', name, type }) });
  }
}

/** The limit `name <= ceiling`, if there is one. A length's own check then serves for both. */
function ceilingOf(exported: Bindable, name: string): bigint | undefined {
  const limits = enforcedLimits(exported);
  const found = limits.find(({ relation, left }) => relation === '<=' && formatExpr(left) === name);
  return found?.right.kind === 'integer' && found.right.value >= 0n ? found.right.value : undefined;
}

function widestType(expr: Expr): IntegerType | undefined {
  const types = leavesOf(expr).map(({ type }) => type);
  return types.sort((a, b) => Number(rangeOf(b).max - rangeOf(a).max))[0];
}
