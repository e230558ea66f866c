import {
  commaList,
  indented,
  type CallPlan,
  type Code,
  type ElementType,
  type Form,
  type FormParam,
} from '@ea/core';
import { Body } from './body';
import type { Context } from './context';
import { docstring, literal } from './syntax';
import { argumentHint, arrayHint, itemHint, pythonType, scalarHint } from './types';

const STACKS = 'Axes in front of a shape are a stack of rows, which each result has too.';

/** One wrapper: its signature, its docstring and its body. */
export function printFunction(plan: CallPlan, form: Form, context: Context): Code {
  const { name, scope, split } = context.names.form(form);
  const firstDefault = form.params.findIndex((param) => defaultOf(param) !== undefined);
  const params = form.params.map((param, index) => {
    const afterDefault = firstDefault >= 0 && index > firstDefault;
    const value = defaultOf(param) ?? (afterDefault && context.globals.use('_REQUIRED'));
    return `${scope.of(param.name)}: ${paramHint(param, context)}${value ? ` = ${value}` : ''}`;
  });
  if (split) params.push(`${split.threads}: ${context.globals.use('int')} | None = None`);
  return [
    commaList(`def ${name}(`, params, `) -> ${resultHint(form, context)}:`),
    indented(document(plan, form, context), new Body(plan, form, context).print()),
  ];
}

function defaultOf(param: FormParam): string | undefined {
  return param.kind === 'scalar' && param.default !== undefined
    ? literal(param.default)
    : undefined;
}

function paramHint(param: FormParam, { globals }: Context): string {
  return param.kind === 'scalar'
    ? scalarHint(param.type, globals)
    : argumentHint(param.element, param.access !== 'read', globals);
}

function resultHint({ results, stack }: Form, { globals }: Context): string {
  // With a stack a number becomes an array. A union with that would fail every call that has none.
  const orRows = (hint: string): string => (stack ? `${hint} | ${globals.use('Any')}` : hint);
  const hints = results.map((result) =>
    result.kind === 'returned'
      ? orRows(globals.use(pythonType(result.type)))
      : result.scalar
        ? orRows(itemHint(result.element, globals))
        : arrayHint(result.element, globals),
  );
  return hints.length > 1 ? `${globals.use('tuple')}[${hints.join(', ')}]` : (hints[0] ?? 'None');
}

function document(plan: CallPlan, form: Form, { names }: Context): Code {
  const { scope, split } = names.form(form);
  const item = (element: ElementType): string =>
    element.kind === 'struct' ? `\`${names.struct(element.name)}\`` : element.name;
  const array = (element: ElementType): string => `Array of ${item(element)}.`;
  const args = form.params.map((param) => {
    const about =
      param.kind === 'scalar' ? `${param.type}.` : `${array(param.element)} ${param.doc}`;
    return `${scope.of(param.name)}: ${about}`;
  });
  if (split) args.push(`${split.threads}: The most threads to use; by default, one for each CPU.`);
  const returns = form.results.map((result) =>
    result.kind === 'array'
      ? `${result.name}: ${result.scalar ? `${item(result.element)}.` : `${array(result.element)} ${result.doc}`}`
      : `The kernel's ${result.type} result.`,
  );
  const difference = split
    ? `with ${plan.parallel ? 'large arrays' : 'the rows of a stack'} split among threads`
    : form === plan.inplace
      ? 'in place'
      : "writing into the caller's arrays and returning views of them";
  const summary =
    form === plan.allocating
      ? plan.doc?.trim() || `Call the kernel \`${plan.name}\`.`
      : `\`${names.form(plan.allocating).name}\`, ${difference}.`;
  return docstring(
    [summary, form.stack && STACKS, plan.unguarded],
    [
      { title: 'Args', entries: args },
      { title: 'Returns', entries: returns },
      { title: 'Requires', entries: plan.requires },
    ],
  );
}
