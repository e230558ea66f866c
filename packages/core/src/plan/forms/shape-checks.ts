import type { Expr } from '../../model/module';
import { factorsOf, productOf } from '../../model/shapes';
import type { InputSize } from '../rules/input-sizes';
import type { Out } from '../rules/outs';
import { isSameSize } from '../rules/proven';
import type { Pointer } from '../rules/support';
import type { Value } from '../steps';
import type { Checks } from './checks';
import { compare, measureOf } from './step-list';

type Shape = readonly Expr[];

/** Adds the steps that enforce `@shape`. An array with no axes of its own is held to their product. */
export class ShapeChecks {
  constructor(
    private readonly checks: Checks,
    /** Whether the caller's arrays have axes. */
    private readonly withAxes: boolean,
  ) {}

  /** It comes before any axis is read. */
  rank(array: string, shape: Shape): void {
    if (!this.measures(shape)) return;
    const { list, refusals } = this.checks;
    const wrong = compare(measureOf(array, 'rank'), '!=', BigInt(shape.length));
    list.refuseIf([wrong], refusals.wrongShape(array, shape));
  }

  /** In place of `Checks.inputSize`. */
  input(array: string, { size: { declared } = {} }: Pointer, shape: Shape, size: InputSize): void {
    const { checks } = this;
    const axes = this.axes(array, shape);
    if (this.measures(shape)) this.exactly(array, shape, axes);
    const expr = productOf(shape);
    if (!this.measures(shape)) {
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
  cap({ name: array, shape, cap: expr }: Out, has: Value): void {
    if (!shape || isSameSize(expr, productOf(shape))) return;
    const { list, refusals } = this.checks;
    const wanted = this.checks.quantity({ role: 'size', array, expr: productOf(shape) });
    const refusal = refusals.shapeDisagrees({ role: 'cap', array, expr }, has, shape, wanted);
    list.refuseIf([compare(has, '!=', wanted)], refusal);
  }

  /** The caller's array has just these axes. */
  exactly(array: string, shape: Shape, axes: readonly Value[]): void {
    const { list, refusals } = this.checks;
    const rank = compare(measureOf(array, 'rank'), '!=', BigInt(shape.length));
    const own = (axis: number): Value =>
      shape.length === 1 ? list.lengthOf(array) : list.named(measureOf(array, axis));
    const wrong = axes.map((wanted, axis) => compare(own(axis), '!=', wanted));
    list.refuseIf([rank, ...wrong], refusals.wrongShape(array, shape, axes));
  }

  /** One element is one element, whether it comes as `()` or as `(1,)`. */
  measures(shape: Shape): boolean {
    return this.withAxes && shape.length > 0;
  }

  private axes(array: string, shape: Shape): Value[] {
    return shape.map((expr) => this.checks.elements({ role: 'axis', array, expr }));
  }
}
