import type { Comparison } from '../../model/expression';
import type { Expr } from '../../model/module';
import { extentOf, factorsOf, productOf, roomForLines } from '../../model/shapes';
import type { InputSize } from '../rules/input-sizes';
import type { Out } from '../rules/outs';
import { isSameSize } from '../rules/proven';
import { spanOf, type Ruling } from '../rules/ruling';
import type { Pointer } from '../rules/support';
import type { Stacking } from '../stacks';
import type { Operand, Value } from '../steps';
import type { Checks } from './checks';
import { compare, measureOf } from './step-list';

type Shape = readonly Expr[];

/** Adds the steps that enforce `@shape`. An array with no axes of its own is held to their product. */
export class ShapeChecks {
  constructor(
    private readonly ruling: Ruling,
    private readonly checks: Checks,
    /** Whether the caller's arrays have axes. */
    private readonly withAxes: boolean,
    private readonly stacking: Stacking,
  ) {}

  /** It comes before any axis is read. */
  rank(array: string, shape: Shape): void {
    if (!this.measures(shape)) return;
    const { list, refusals } = this.checks;
    const { whyNot } = this.stacking;
    const stacked = compare(measureOf(array, 'rank'), '>', BigInt(shape.length));
    if (whyNot) list.refuseIf([stacked], refusals.noStack(array, shape, whyNot));
    list.refuseIf([this.wrongRank(array, shape)], refusals.wrongShape(array, shape));
  }

  /** A stride that is passed leaves room for a line. One that a wrapper finds does so anyway. */
  strides(): void {
    const { params } = this.ruling.exported;
    for (const param of params) {
      const room = !this.findsStride(param) && roomForLines(param, params);
      if (room) this.checks.requirement(room);
    }
  }

  /** In place of `Checks.inputSize`. */
  input(array: string, param: Pointer, shape: Shape, size: InputSize): void {
    const { checks } = this;
    const declared = param.size?.declared;
    const axes = this.axes(array, shape);
    if (this.measures(shape)) this.exactly(array, shape, axes);
    const expr = productOf(shape);
    if (param.stride) {
      const { params } = this.ruling.exported;
      const spanning = (span: Expr) => ({ role: 'size', array, expr: span }) as const;
      if (this.findsStride(param))
        checks.list.spans(array, checks.elements(spanning(spanOf(param, params))));
      else checks.atLeast(spanning(extentOf(param, params)));
      checks.inputNeed(array, size);
      return;
    }
    // Where any axes are a stack's, a row of the shape `()` has its one element.
    if (!this.measures(shape) && !this.stacking.plan) {
      const wanted = checks.quantity({ role: 'size', array, expr });
      const has = checks.list.lengthOf(array);
      const refusal = checks.refusals.notOfShape(array, shape, has, wanted);
      checks.list.refuseIf([compare(has, '!=', wanted)], refusal);
    }
    if (declared && isSameSize(declared, expr)) checks.inputNeed(array, size);
    else checks.inputSize(array, size);
  }

  /** The axes of an out, if it is to have any. Two negative ones would make a cap that is not. */
  out({ name, shape }: Out): Value[] | undefined {
    const axes = shape && this.axes(name, shape);
    return this.withAxes ? axes : undefined;
  }

  /** With two negative factors, a cap has elements that no loop writes. */
  factors({ name, shape, cap }: Out): void {
    const factors = factorsOf(cap);
    if (!shape && factors.length > 1) this.axes(name, factors);
  }

  /** The cap is the product of the axes, even in a call where that could not be seen beforehand. */
  cap(out: Out, has: Value): void {
    const { name: array, shape, stride, cap: expr } = out;
    if (!shape || isSameSize(expr, productOf(shape))) return;
    // Only an array that has axes and no strides must be without gaps.
    if (stride && (!this.withAxes || this.findsStride(out))) return;
    const { list, refusals } = this.checks;
    const wanted = this.checks.quantity({ role: 'size', array, expr: productOf(shape) });
    const refusal = refusals.shapeDisagrees({ role: 'cap', array, expr }, has, shape, wanted);
    list.refuseIf([compare(has, '!=', wanted)], refusal);
  }

  /** The caller's array has just these axes. */
  exactly(array: string, shape: Shape, axes: readonly Value[]): void {
    const { list, refusals } = this.checks;
    const rank = this.wrongRank(array, shape);
    const own = (axis: number): Value =>
      shape.length === 1 ? list.lengthOf(array) : list.named(measureOf(array, axis));
    const wrong = axes.map((wanted, axis) => compare(own(axis), '!=', wanted));
    list.refuseIf([rank, ...wrong], refusals.wrongShape(array, shape, axes));
  }

  /** One element is one element, whether it comes as `()` or as `(1,)`. */
  measures(shape: Shape): boolean {
    return this.withAxes && shape.length > 0;
  }

  /** Whether the array's stride leaves the signature. */
  findsStride({ stride }: { readonly stride?: string }): boolean {
    return stride !== undefined && this.ruling.collapses.has(stride);
  }

  private wrongRank(array: string, shape: Shape): Comparison<Operand> {
    return compare(measureOf(array, 'rank'), this.stacking.plan ? '<' : '!=', BigInt(shape.length));
  }

  private axes(array: string, shape: Shape): Value[] {
    return shape.map((expr) => this.checks.elements({ role: 'axis', array, expr }));
  }
}
