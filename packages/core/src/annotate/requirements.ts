// The `@require` lines: for a tail that is dropped, and for what an axis needs to hold every access.
import type { Proviso } from '../analysis/layout';
import { holds, integer, isDivision, leaf, leavesOf } from '../model/expression';
import { formatReference, type Condition, type Expr } from '../model/module';
import { integerTypeOf } from '../model/types';
import { demandsOf } from '../plan/contract';
import { droppedTail } from '../plan/rules/misread-lengths';
import type { Bindable } from '../plan/rules/support';
import { nameOf, namesIn, pointersOf, type Surveyed } from './arrays';

/** Two periods of the longest step: enough values to tell whether one condition implies another. */
const TRIED = Array.from({ length: 2049 }, (_, value) => BigInt(value));

/** A parameter of which every array uses whole steps only must be a multiple of the step. */
export function wholeSteps(exported: Bindable, arrays: readonly Surveyed[]): Proviso[] {
  return exported.params.flatMap(({ name: param }): Proviso[] => {
    const value = droppedTail(exported, param)?.step ?? commonStep(exported, arrays, param);
    return value ? [{ param, kind: 'multiple', value }] : [];
  });
}

function commonStep(
  exported: Bindable,
  arrays: readonly Surveyed[],
  param: string,
): bigint | undefined {
  const steps = pointersOf(exported).flatMap(({ name, out, size }) => {
    // An author who sizes an array by a part of the parameter knows of the rest.
    const declared = [out?.cap, out?.count, size?.declared];
    if (declared.some((each) => each && divides(each, param))) return [undefined];
    if (!namesIn(size?.proven).includes(param)) return [];
    const axes = arrays.find((each) => each.param.name === name)?.axes ?? [];
    const own = axes.filter(({ length }) => namesIn(length).includes(param));
    return own.length > 0
      ? own.map(({ length, step }) => (nameOf(length) ? step : undefined))
      : [undefined];
  });
  return new Set(steps).size === 1 ? steps[0] : undefined;
}

function divides(expr: Expr, param: string): boolean {
  if (expr.kind === 'conditional')
    return [expr.then, expr.otherwise].some((each) => divides(each, param));
  if (expr.kind !== 'binary') return false;
  const own = isDivision(expr.operator) && namesIn(expr.left).includes(param);
  return own || [expr.left, expr.right].some((each) => divides(each, param));
}

/** The provisos as conditions, less those that the export has, or that another implies. */
export function newRequirements(exported: Bindable, provisos: readonly Proviso[]): Condition[] {
  const known = demandsOf({ ...exported, limits: undefined });
  const added: Condition[] = [];
  for (const proviso of provisos.toSorted((a, b) => Number(b.value - a.value))) {
    const condition = conditionOf(exported, proviso);
    if (condition && !implies([...known, ...added], condition, proviso.param))
      added.push(condition);
  }
  return added;
}

function conditionOf(
  { params }: Bindable,
  { param: name, kind, value }: Proviso,
): Condition | undefined {
  const type = integerTypeOf(params.find((each) => each.name === name)?.type);
  if (!type) return undefined;
  const left: Expr = leaf({ kind: 'input', name, type });
  if (kind === 'least') return { relation: '>=', left, right: integer(value) };
  const rest: Expr = { kind: 'binary', operator: '%', left, right: integer(value) };
  return { relation: '==', left: rest, right: integer(0n) };
}

function implies(known: readonly Condition[], wanted: Condition, param: string): boolean {
  const own = known.filter((each) => leavesOf(each).every((one) => formatReference(one) === param));
  return TRIED.every(
    (value) => holds(wanted, () => value) || own.some((each) => !holds(each, () => value)),
  );
}
