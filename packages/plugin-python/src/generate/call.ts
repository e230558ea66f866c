import {
  commaList,
  indented,
  RECORD,
  type CallPlan,
  type Code,
  type Comparison,
  type Operand,
  type TwinCall,
  type Value,
} from '@ea/core';
import type { Globals } from './globals';
import { string } from './syntax';

/** A call step through ctypes, with its parts spelled. */
export interface CallSite {
  readonly plan: CallPlan;
  readonly twin?: TwinCall;
  /** The wrapper, as its messages name it. */
  readonly where: string;
  /** The namespace of raw functions, and the export's name in it and among the twins. */
  readonly ffi: string;
  readonly name: string;
  readonly args: readonly string[];
  /** The local that takes the result, and its type hint, if any. */
  readonly result?: { readonly local: string; readonly hint?: string };
  /** A free local, for the twin's record. */
  readonly record: string;
  readonly value: (value: Value) => string;
  readonly comparison: (comparison: Comparison<Operand>) => string;
}

/** Calls the export, its twin, or whichever of the two the step's conditions choose. */
export function printCall(site: CallSite, globals: Globals): Code {
  const { twin, ffi, name, args, result, record } = site;
  const call = (namespace: string, all: readonly string[], hint?: string): Code => {
    const target = result ? `${result.local}${hint ? `: ${hint}` : ''} = ` : '';
    return commaList(`${target}${namespace}.${name}(`, all, ')');
  };
  if (!twin) return call(ffi, args, result?.hint);
  const guarded = [
    commaList(`${record} = ${globals.use('_record')}(`, twin.lengths.map(site.value), ')'),
    call(globals.use('_twins'), [...args, record], result?.hint),
    printFaultCheck(site, globals),
  ];
  if (!twin.when) return guarded;
  const condition = twin.when.map(site.comparison).join(' or ');
  return [`if ${condition}:`, indented(guarded), 'else:', indented(call(ffi, args))];
}

export function printFaultCheck(
  { plan, where, record }: Pick<CallSite, 'plan' | 'where' | 'record'>,
  globals: Globals,
): Code {
  const arrays = `[${plan.twin?.arrays.map(string).join(', ') ?? ''}]`;
  return [
    `if ${record}[${RECORD.fault}]:`,
    indented(commaList(`${globals.use('_raise_fault')}(`, [string(where), arrays, record], ')')),
  ];
}
