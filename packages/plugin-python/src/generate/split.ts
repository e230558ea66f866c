import {
  commaList,
  indented,
  type Argument,
  type Code,
  type ParallelPlan,
  type ScalarType,
} from '@ea/core';
import { printFaultCheck, type CallSite } from './call';
import type { Globals } from './globals';
import type { FormNames } from './names';
import { ctype, pythonType } from './types';
import type { Values } from './values';

export interface SplitCall extends Pick<
  CallSite,
  'plan' | 'twin' | 'where' | 'ffi' | 'name' | 'record'
> {
  readonly args: readonly Argument[];
  /** What the result is assigned to, up to and with the `=`, and its type. */
  readonly result?: { readonly target: string; readonly type: ScalarType };
}

/** The call step of a `_parallel` form: one call for each chunk, and then the reduction. */
export function printSplit(
  { length, multiples, least, aliases, whole, reduction }: ParallelPlan,
  call: SplitCall,
  { scope, split }: Required<Pick<FormNames, 'scope' | 'split'>>,
  values: Values,
  globals: Globals,
): Code {
  const { twin, args, result, record } = call;
  const { threads, cuts, parts, records } = split;
  const shifted = aliases.map(
    (pair) => `${globals.use('_shifted')}(${pair.map((each) => scope.of(each)).join(', ')})`,
  );
  const limits = [
    `[${multiples.map((each) => values.value(each)).join(', ')}]`,
    values.value(least),
  ];
  const texts = args.map(({ kind, name }) =>
    kind === 'local' ? globals.use('_LENGTH') : scope.of(name),
  );
  const run = (namespace: string, all: readonly string[]): Code =>
    commaList(
      `${result ? `${parts} = ` : ''}${globals.use('_split')}(`,
      [`${namespace}.${call.name}`, `[${all.join(', ')}]`, cuts],
      ')',
    );
  const guarded = twin && [
    commaList(
      `${records} = ${globals.use('_each_chunk')}(`,
      [cuts, globals.use('_record'), ...twin.lengths.map((each) => values.value(each))],
      ')',
    ),
    run(globals.use('_twins'), [...texts, records]),
    `for ${record} in ${records}.values():`,
    indented(printFaultCheck(call, globals)),
  ];
  const condition = twin?.when?.map((each) => values.comparison(each)).join(' or ');
  return [
    whole ? `${threads} = 1` : shifted.map((each) => [`if ${each}:`, indented(`${threads} = 1`)]),
    commaList(`${cuts} = ${globals.use('_cuts')}(`, [scope.of(length), threads, ...limits], ')'),
    condition
      ? [`if ${condition}:`, indented(guarded), 'else:', indented(run(call.ffi, texts))]
      : (guarded ?? run(call.ffi, texts)),
    result && reduction && `${result.target}${reduce(reduction, result.type, parts, globals)}`,
  ];
}

function reduce(
  reduction: NonNullable<ParallelPlan['reduction']>,
  type: ScalarType,
  parts: string,
  globals: Globals,
): string {
  if (reduction === 'sum') {
    const own = ctype({ kind: 'primitive', name: type }, 'result', globals);
    return `${globals.use('_total')}(${parts}, ${own})`;
  }
  const choose = globals.use(reduction);
  switch (pythonType(type)) {
    case 'bool':
      return `${choose}(part & 1 for part in ${parts})`;
    case 'float':
      return `${globals.use('_extreme')}(${choose}, ${parts})`;
    case 'int':
      return `${choose}(${parts})`;
  }
}
