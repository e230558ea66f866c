// What one pass of a loop does to the variables around it, as far as the text shows.
import { accessOf } from '../../body/operations';
import type { Slot, Statement, Term } from '../../body/syntax';
import { chainOf, statementsIn } from '../../body/traverse';
import { operate } from '../../model/expression';
import { byteSize, integerTypeOf, type Type } from '../../model/types';

/** The least and the most that a pass adds to a variable. */
export interface Growth {
  readonly least: bigint;
  readonly most: bigint;
}

/** Whether it is an integer that can count an array's elements without wrapping around. */
export function isWide(type: Type | undefined): boolean {
  const integer = integerTypeOf(type);
  return integer !== undefined && byteSize(integer) >= 4;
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

/** The steps that finding each variable's growth takes, as each is sought in the whole body. */
export function costOfGrowths(body: readonly Statement[]): number {
  return (changedBy(body).length * statementsIn(body).length) / 8;
}

/**
 * The growth of each variable to which the body only adds constants. `known` gives the value that
 * a variable has before the loop, if that is a constant.
 */
export function growthsIn(
  body: readonly Statement[],
  known: (slot: Slot) => bigint | undefined,
): Map<Slot, Growth> {
  const varying = new Set(statementsIn(body).flatMap((each) => ('slot' in each ? each.slot : [])));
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
    changedBy(body).flatMap((slot) => {
      const growth = isWide(slot.type) ? growthOf(slot, body, constantOf) : undefined;
      return growth ? [[slot, growth] as const] : [];
    }),
  );
}

/** The variable that each pass adds to `slot`, as in `row = row + width`, if that stays as it is. */
export function strideOf(slot: Slot, body: readonly Statement[]): Slot | undefined {
  const setters = statementsIn(body).filter((each) => 'slot' in each);
  const [only, other] = setters.filter((each) => each.slot === slot);
  if (!only || other || !body.includes(only) || !isWide(slot.type)) return undefined;
  const added = addedBy(only.value, slot);
  const stays = added?.kind === 'variable' && setters.every((each) => each.slot !== added.slot);
  return stays ? added.slot : undefined;
}

function growthOf(
  slot: Slot,
  statements: readonly Statement[],
  constantOf: (term: Term) => bigint | undefined,
): Growth | undefined {
  let [least, most] = [0n, 0n];
  for (const each of statements) {
    if (each.kind === 'while' && each.assigned.has(slot)) return undefined;
    if (each.kind === 'assign' && each.slot === slot) {
      const added = addedBy(each.value, slot);
      const by = added ? constantOf(added) : takenBy(each.value, slot, constantOf);
      if (by === undefined) return undefined;
      [least, most] = [least + by, most + by];
    } else if (each.kind === 'if') {
      const [a, b] = [each.then, each.otherwise].map((side) => growthOf(slot, side, constantOf));
      if (!a || !b) return undefined;
      least += operate('min', a.least, b.least);
      most += operate('max', a.most, b.most);
    }
  }
  return { least, most };
}

/** The -1 of `i - 1`. */
function takenBy(
  value: Term,
  slot: Slot,
  constantOf: (term: Term) => bigint | undefined,
): bigint | undefined {
  if (value.kind !== 'binary' || value.operator !== '-') return undefined;
  const by =
    value.left.kind === 'variable' && value.left.slot === slot
      ? constantOf(value.right)
      : undefined;
  return by === undefined ? undefined : -by;
}

function addedBy(value: Term, slot: Slot): Term | undefined {
  if (value.kind !== 'binary' || value.operator !== '+') return undefined;
  const isSlot = (term: Term): boolean => term.kind === 'variable' && term.slot === slot;
  if (isSlot(value.left)) return value.right;
  return isSlot(value.right) ? value.left : undefined;
}
