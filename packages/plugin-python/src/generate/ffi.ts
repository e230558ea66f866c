import { commaList, indented, type Code, type GenerateOptions, type ModulePlan } from '@ea/core';
import type { Globals } from './globals';
import { comment, string } from './syntax';
import { ctype } from './types';

/** Loads the library, and sets `target` to a namespace of its raw functions. */
export function printFfi(
  plan: ModulePlan,
  target: string,
  nameOf: (exported: string) => string,
  globals: Globals,
  { libraryDirectory }: GenerateOptions,
): Code {
  const library = globals.use('_library');
  const fingerprint = plan.fingerprint === undefined ? 'None' : string(plan.fingerprint);
  const load = [string(plan.library), string(libraryDirectory), fingerprint];
  const functions = plan.exports.map((exported) => {
    const { params, returns } = exported.signature;
    const args = [
      library,
      string(exported.name),
      returns ? ctype(returns, 'result', globals) : 'None',
      ...params.map(({ type }) => ctype(type, 'param', globals)),
    ];
    return [
      exported.kind === 'raw' && [comment(exported.doc), comment(exported.reason)],
      commaList(`${nameOf(exported.name)}=${globals.use('_function')}(`, args, '),'),
    ];
  });
  return [
    commaList(`${library} = ${globals.use('_load')}(`, load, ')'),
    '',
    comment('The raw C functions, which check nothing. Of a `bool` result, only bit 0 counts.'),
    `${target} = ${globals.use('SimpleNamespace')}(`,
    indented(functions),
    ')',
  ];
}
