import {
  commaList,
  indented,
  RECORD,
  type CallPlan,
  type Code,
  type Form,
  type Step,
} from '@ea/core';
import type { Context } from './context';
import type { Layouts } from './layouts';
import { loopName } from './native/rows';
import { string } from './syntax';
import type { Values } from './values';

/** The call step of a call that has a stack: the export or its twin, on each row. */
export function printEachRow(
  plan: CallPlan,
  form: Form,
  { args, twin }: Step & { kind: 'call' },
  spelling: { readonly values: Values; readonly layouts: Layouts },
  { names, globals, ffi, dtype }: Context,
): Code {
  const { values, layouts } = spelling;
  const { scope, stack, row, record, returns, split } = names.form(form);
  const { returns: type } = plan.signature;
  const [name, native] = [names.export(plan.name), globals.use('_native')];
  const texts = args.map((arg) =>
    arg.kind === 'array'
      ? `(${layouts.passed(arg.name)}, ${layouts.depth(arg.name)})`
      : scope.of(arg.name),
  );
  const each = (target: string, namespace: string, ...more: string[]): Code =>
    commaList(
      `${target}${globals.use('_each_row')}(`,
      [
        `${native} and ${native}.${loopName(plan)}`,
        `${namespace}.${name}`,
        stack,
        `[${texts.join(', ')}]`,
        ...(type ? [returns] : []),
        ...more,
        ...(split ? [`threads=${split.threads}`] : []),
      ],
      ')',
    );
  const place = `${globals.use('_in_row')}(${string(form.name)}, ${stack}, ${row})`;
  const guarded = twin && [
    commaList(
      `${record} = ${globals.use('_record')}(`,
      twin.lengths.map((length) => values.value(length)),
      ')',
    ),
    each(`${row} = `, globals.use('_twins'), `record=${record}`),
    `if ${record}[${RECORD.fault}]:`,
    indented(
      commaList(
        `${globals.use('_raise_fault')}(`,
        [place, `[${plan.twin?.arrays.map(string).join(', ') ?? ''}]`, record],
        ')',
      ),
    ),
  ];
  const condition = twin?.when?.map((comparison) => values.comparison(comparison)).join(' or ');
  return [
    type?.kind === 'primitive' &&
      `${returns} = ${globals.use('np')}.empty(${stack}, ${dtype(type)})`,
    split &&
      form.stack?.aliases.map((pair) => [
        `if ${layouts.test(pair, true)}:`,
        indented(`${split.threads} = 1`),
      ]),
    condition
      ? [`if ${condition}:`, indented(guarded), 'else:', indented(each('', ffi))]
      : (guarded ?? each('', ffi)),
  ];
}
