import { leavesOf } from '../../model/expression';
import { hasTwin } from '../../model/module';
import { isIntegerType } from '../../model/types';
import { Checks } from './checks';
import { inputsOf, type Collapses } from '../rules/collapse';
import { describeBuffer, describeInput, describeResult } from './describe';
import type { Ruling } from '../rules/ruling';
import { countReferences, isDataDependent, type Out } from '../rules/outs';
import type { ArrayParam, ArrayResult, Feature, Form, FormParam, Result } from '../plan';
import type { Argument, Value } from '../steps';
import type { Pointer, Scalar } from '../rules/support';

/**
 * Orders a wrapper's work. All that can be refused beforehand is, before anything is allocated, so
 * a refused call has no effect.
 */
export function planForm(
  ruling: Ruling,
  variant: 'allocating' | 'into' | 'parallel',
  features: readonly Feature[] = [],
): Form {
  const { exported, collapses, sizes, outs } = ruling;
  const name = variant === 'allocating' ? exported.name : `${exported.name}_${variant}`;
  const returnedOuts = outs.filter(({ usedUp }) => !usedUp);
  const buffers = new Set(variant === 'into' ? returnedOuts.map((out) => out.name) : []);
  const checks = new Checks(exported, collapses, name);
  const { list } = checks;

  checks.lengths();
  for (const condition of exported.requires) checks.requirement(condition);
  checks.limits();
  for (const [array, size] of sizes) checks.inputSize(array, size);

  const capped = outs.map((out) => {
    const quantity = { role: 'cap', array: out.name, expr: out.cap } as const;
    if (buffers.has(out.name)) checks.atLeast(quantity);
    return { out, quantity, cap: checks.elements(quantity) };
  });
  const references = countReferences(exported);
  for (const reference of references) {
    if (reference.kind !== 'element') continue;
    const cap = capped.find(({ out }) => out.name === reference.array)?.cap;
    checks.roomForCount(reference.array, cap ?? list.lengthOf(reference.array));
  }

  for (const { out, quantity, cap } of capped) {
    if (out.need) checks.capHolds(quantity, cap, out.need);
    if (out.worstCase) checks.worstCase(out.name, cap, out.worstCase);
  }

  const counts = new Map<Out, Value>();
  const checkCounts = (dataDependent: boolean): void => {
    for (const { out, cap } of capped) {
      if (out.count && isDataDependent(out.count) === dataDependent) {
        counts.set(out, checks.count(out, out.count, cap));
      }
    }
  };
  checkCounts(false);

  const pointers = exported.params.filter((param) => param.kind === 'pointer');
  // A buffer may be longer than its cap, but what went there would be missing from the result.
  const extents = pointers.map((param) => ({
    param,
    length: capped.find(({ out }) => out.name === param.name)?.cap ?? list.lengthOf(param.name),
  }));
  const callers = extents.filter(({ param }) => !param.out || buffers.has(param.name));
  checks.overlaps(callers.map(({ param }) => param));
  const copies = features.includes('overlaps') ? checks.sharedBuffers(callers) : [];

  const allocated = capped.filter(({ out }) => !buffers.has(out.name));
  const unzeroed = allocated.filter(({ out }) => out.filled && !out.usedUp);
  const beyondLimits = unzeroed.length > 0 ? checks.beyondLimits() : undefined;
  const toTwin = checks.twinCondition();

  for (const each of allocated) {
    const { name: array, element, shapeOf, usedUp: scratch, filled } = each.out;
    // An out is only proven to be filled within the limits.
    const zeroedIf = unzeroed.includes(each) ? beyondLimits : undefined;
    const zeroing = { zeroed: !filled, ...(zeroedIf && { zeroedIf }) };
    list.add({ kind: 'allocate', array, element, length: each.cap, shapeOf, ...zeroing, scratch });
  }
  const args = exported.params.map((param) => argumentOf(param, collapses));
  const lengths = extents.map(({ length }) => length);
  list.add({
    kind: 'call',
    args,
    ...(toTwin && { twin: { ...toTwin, lengths } }),
    ...(copies.length > 0 && { copies }),
  });
  checkCounts(true);

  const results: Result[] = capped
    .filter(({ out }) => !out.usedUp)
    .map(({ out, cap }) => {
      const trimTo = counts.get(out) ?? (buffers.has(out.name) ? cap : undefined);
      return arrayResult(out, trimTo, collapses);
    });
  if (exported.returns && !references.some(({ kind }) => kind === 'returned')) {
    results.unshift({ kind: 'returned', type: exported.returns });
  }
  const bufferParams = returnedOuts
    .filter((out) => buffers.has(out.name))
    .map((out) => bufferParam(out, collapses));
  return { name, params: [...inputParams(ruling), ...bufferParams], steps: list.steps, results };
}

function inputParams({ exported, collapses, sizes, outs }: Ruling): FormParam[] {
  const sizing = new Set(
    outs
      .flatMap(({ cap, count }) => [...leavesOf(cap), ...(count ? leavesOf(count) : [])])
      .flatMap((reference) => (reference.kind === 'input' ? [reference.name] : [])),
  );
  return inputsOf(exported).flatMap((param): FormParam[] => {
    const { name } = param;
    if (param.kind === 'scalar') {
      if (collapses.has(name)) return [];
      const { scalar: type, default: value } = param;
      return [{ kind: 'scalar', name, type, default: value, sizesResult: sizing.has(name) }];
    }
    const size = sizes.get(name) ?? { kind: 'unknown', origin: 'unknown' };
    const access = param.type.mutable ? 'write' : 'read';
    const doc = describeInput(param, size, collapses, hasTwin(exported));
    return [{ kind: 'array', name, element: param.element, access, origin: size.origin, doc }];
  });
}

function bufferParam(out: Out, collapses: Collapses): ArrayParam {
  const { name, element } = out;
  const doc = describeBuffer(out, collapses);
  return { kind: 'array', name, element, access: 'buffer', origin: 'declared', doc };
}

function argumentOf(param: Scalar | Pointer, collapses: Collapses): Argument {
  const { name } = param;
  if (param.kind === 'pointer') return { kind: 'array', name, mutable: param.type.mutable };
  return collapses.has(name) && isIntegerType(param.scalar)
    ? { kind: 'local', name, type: param.scalar }
    : { kind: 'scalar', name };
}

function arrayResult(out: Out, trimTo: Value | undefined, collapses: Collapses): ArrayResult {
  const { name, element, shapeOf, count } = out;
  const dataDependent = count !== undefined && isDataDependent(count);
  const doc = describeResult(out, collapses);
  return { kind: 'array', name, element, trimTo, shapeOf, dataDependent, doc };
}
