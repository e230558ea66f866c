// What one pass of a loop does to the variables around it, as far as the text shows.
import { accessOf } from '../../body/operations';
import { slotsSetIn, stepsIn, type Step } from '../../body/steps';
import type { Slot, Statement, Term } from '../../body/syntax';
import { chainOf, statementsIn } from '../../body/traverse';
import { operate } from '../../model/expression';
import { byteSize, integerTypeOf, type Range, type Type } from '../../model/types';

const MODEST = 2n ** 24n;

/** Whether it is an integer that can count an array's elements without wrapping around. */
export function isWide(type: Type | undefined): boolean {
  const integer = integerTypeOf(type);
  return integer !== undefined && byteSize(integer) >= 4;
}

/** Whether it may be a step or an offset. A greater one is there to wrap around, as in a hash. */
export function isModest(number: bigint): boolean {
  return -MODEST <= number && number <= MODEST;
}

/** What a store changes: the element in `p[i].x`, or the variable in `v[0]`. */
export function placeOf(target: Term): Term {
  const isPart = target.kind === 'index' || target.kind === 'field';
  return isPart && !accessOf(target) ? placeOf(target.object) : target;
}

/** The variables from outside that the statements change, or change a lane or a field of. */
export function changedBy(statements: readonly Statement[]): Slot[] {
  const all = statementsIn(statements);
  const own = new Set(all.flatMap((each) => (each.kind === 'let' ? each.slot : [])));
  const changed = all.flatMap((each) => {
    if (each.kind === 'assign') return each.slot;
    const place = each.kind === 'store' ? placeOf(each.target) : undefined;
    return place?.kind === 'variable' ? place.slot : [];
  });
  return [...new Set(changed)].filter((slot) => !own.has(slot));
}

/**
 * The least and the most that a pass adds to each variable to which it only adds constants. `known`
 * gives the value that a variable has before the loop, if that is a constant.
 */
export function growthsIn(
  body: readonly Statement[],
  known: (slot: Slot) => bigint | undefined,
): Map<Slot, Range> {
  const varying = slotsSetIn(body);
  const constantOf = (term: Term): bigint | undefined => {
    if (term.kind === 'integer') return term.value;
    if (term.kind === 'variable') return varying.has(term.slot) ? undefined : known(term.slot);
    if (term.kind !== 'binary') return undefined;
    const { first, links } = chainOf(term);
    return links.reduce<bigint | undefined>((left, { operator, right }) => {
      const by = constantOf(right);
      if (left === undefined || by === undefined) return undefined;
      const folds = operator === '+' || operator === '-' || operator === '*';
      return folds ? BigInt.asIntN(64, operate(operator, left, by)) : undefined;
    }, constantOf(first));
  };
  return new Map(
    [...stepsIn(body)].flatMap(([slot, step]) => {
      const growth = isWide(slot.type) ? growthOf(step, constantOf) : undefined;
      return growth ? [[slot, growth] as const] : [];
    }),
  );
}

function growthOf(step: Step, constantOf: (term: Term) => bigint | undefined): Range | undefined {
  let [min, max] = [0n, 0n];
  for (const part of step) {
    if (part.kind === 'advance') {
      const by = constantOf(part.amount);
      if (by === undefined || !isModest(by)) return undefined;
      [min, max] = [operate(part.operator, min, by), operate(part.operator, max, by)];
    } else {
      const [a, b] = part.sides.map((side) => growthOf(side, constantOf));
      if (!a || !b) return undefined;
      min += operate('min', a.min, b.min);
      max += operate('max', a.max, b.max);
    }
  }
  return { min, max };
}
