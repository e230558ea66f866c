// An index as a place along each axis: `r * cols + c` is row `r` and column `c`.
import { assume } from '../algebra/facts';
import {
  add,
  constant,
  constantPart,
  divideEach,
  multiply,
  polynomial,
  subtract,
  valueOf,
  without,
  ZERO,
  type Polynomial,
} from '../algebra/polynomial';
import { proves, provesAtMost } from '../algebra/prove';
import type { Footprint } from '../walk/trail';

/** The places along one axis from `from` up to `to`: none if `to` is not above `from`. */
export interface Side {
  readonly from: Polynomial;
  readonly to: Polynomial;
}

/** A side for each axis, the outermost first. */
export type Box = readonly Side[];

export function productOf(axes: readonly Polynomial[]): Polynomial {
  return axes.reduce((all, each) => multiply(all, each), constant(1n));
}

/** Long division. Whatever it gives, `value` is `whole * by + rest`. */
export function divide(value: Polynomial, by: Polynomial): { whole: Polynomial; rest: Polynomial } {
  const [lead] = by.monomials;
  let [whole, rest] = [ZERO, value];
  while (lead) {
    const part = polynomial(
      rest.monomials.flatMap(({ coefficient, atoms }) => {
        const left = coefficient % lead.coefficient === 0n && without(atoms, lead.atoms);
        return left ? [{ coefficient: coefficient / lead.coefficient, atoms: left }] : [];
      }),
    );
    if (part.monomials.length === 0) break;
    [whole, rest] = [add(whole, part), subtract(rest, multiply(part, by))];
  }
  const number = valueOf(by) ?? 0n;
  const carry = number > 0n ? divideEach(constant(constantPart(rest)), number) : ZERO;
  return { whole: add(whole, carry), rest: subtract(rest, multiply(carry, by)) };
}

/**
 * The elements of an access, in an array whose axes after the first are `inner`. It is always the
 * same elements, but a side may well stick out of its axis.
 */
export function boxOf({ first, end, facts: given }: Footprint, inner: readonly Polynomial[]): Box {
  const facts = assume(given, ...inner.map((length) => subtract(length, 1n)));
  let rest = first;
  const outer = inner.map((_, axis): Side => {
    const stride = productOf(inner.slice(axis));
    const plain = divide(rest, stride);
    // In `r * n + n - 1 - c`, the second `n` belongs to the column.
    const carry =
      [0n, -1n, 1n, -2n].find((rows) => {
        const left = subtract(plain.rest, multiply(stride, rows));
        return proves(facts, left) && provesAtMost(facts, add(left, 1n), stride);
      }) ?? 0n;
    rest = subtract(plain.rest, multiply(stride, carry));
    return { from: add(plain.whole, carry), to: add(plain.whole, carry + 1n) };
  });
  return [...outer, { from: rest, to: add(rest, subtract(end, first)) }];
}
