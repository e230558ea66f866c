import {
  commaList,
  indented,
  libraryNames,
  type Code,
  type GenerateOptions,
  type ModulePlan,
  type Signature,
} from '@ea/core';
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
  afterLoading?: Code,
): Code {
  const library = globals.use('_library');
  const fingerprint = plan.fingerprint === undefined ? 'None' : string(plan.fingerprint);
  const { linux, windows, macos } = libraryNames(plan.library);
  const file = `${globals.use('_by_system')}(${[linux, windows, macos].map(string).join(', ')})`;
  const load = ['__file__', file, string(libraryDirectory), fingerprint];
  const entry = (name: string, symbol: string, { params, returns }: Signature): Code => {
    const args = [
      library,
      string(symbol),
      returns ? ctype(returns, 'result', globals) : 'None',
      ...params.map(({ type }) => ctype(type, 'param', globals)),
    ];
    return commaList(`${nameOf(name)}=${globals.use('_function')}(`, args, '),');
  };
  const functions = plan.exports.map((exported) => [
    exported.kind === 'raw' && [comment(exported.doc), comment(exported.reason)],
    entry(exported.name, exported.name, exported.signature),
  ]);
  const twins = plan.exports.flatMap((each) =>
    each.kind === 'call' && each.twin
      ? [entry(each.name, each.twin.symbol, each.twin.signature)]
      : [],
  );
  return [
    commaList(`${library} = ${globals.use('_load')}(`, load, ')'),
    afterLoading,
    '',
    comment('The raw C functions, which check nothing. Of a `bool` result, only bit 0 counts.'),
    `${target} = ${globals.use('SimpleNamespace')}(`,
    indented(functions),
    ')',
    twins.length > 0 && [
      '',
      comment('The same kernels, with guards on what is not proven.'),
      `${globals.use('_twins')} = ${globals.use('SimpleNamespace')}(`,
      indented(twins),
      ')',
    ],
  ];
}
