import { commaList, type CallPlan, type Code, type Form, type ModulePlan } from '@ea/core';
import type { Context } from './context';
import { dtypesOf } from './native/dtypes';
import { extensionName } from './native/layout';
import { string } from './syntax';

/** Looks for the extension that has this key, and sets `BACKEND`. */
export function printBackend(
  plan: ModulePlan,
  key: string,
  builtIn: string,
  { globals }: Context,
): Code {
  const native = globals.use('_native');
  const args = ['__file__', ...[extensionName(plan.name), builtIn, key].map(string)];
  return [
    commaList(`${native} = ${globals.use('_choose_backend')}(`, args, ')'),
    `BACKEND: ${globals.use('str')} = "native" if ${native} else "ctypes"`,
  ];
}

/** Hands the form's body in C the very functions that ctypes would call, and its dtypes. */
export function printDecorator(plan: CallPlan, form: Form, context: Context): Code {
  const { globals, names, ffi, dtype } = context;
  const args = [globals.use('_native'), `${ffi}.${names.export(plan.name)}`];
  const twin = plan.twin ? [`twin=${globals.use('_twins')}.${names.export(plan.name)}`] : [];
  return commaList(
    `@${globals.use('_fast')}(`,
    [...args, ...dtypesOf(form).map(dtype), ...twin],
    ')',
  );
}
