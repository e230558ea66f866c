import {
  cComment,
  cLiteral,
  cWrapperComment,
  docLines,
  indented,
  separated,
  type CallPlan,
  type Code,
  type Form,
  type FormParam,
  type Listed,
  type Namer,
} from '@ea/core';
import { Body, isView, type Context } from './body';
import type { Names } from './names';
import { packed } from './syntax';
import { elementType, paramType, scalarType, vectorType } from './types';

/** One wrapper: its documentation, its signature and its body. It is added to `listed`. */
export function printFunction(
  plan: CallPlan,
  form: Form,
  context: Context,
  listed: Listed[],
): Code {
  const { names } = context;
  const scope = names.scope(form.params);
  const isInto = form === plan.into;
  const define = (params: readonly FormParam[], body: Code): Code => {
    const declared = params.map((param) => {
      const value = isInto ? undefined : defaultOf(param);
      return `${paramType(param, names)} ${scope.of(param.name)}${value ? ` = ${value}` : ''}`;
    });
    const head = `${mustUse(form) ? '[[nodiscard]] ' : ''}inline`;
    const open = `${resultType(form, names)} ${names.form(form)}(`;
    if (params === form.params) listed.push({ open, params: declared, close: ')' });
    return [packed(`${head} ${open}`, declared, ') {'), indented(body), '}'];
  };

  // C++ has defaults only at the end, where an `_into` form has its buffers.
  const optional = isInto ? form.params.filter((param) => defaultOf(param) !== undefined) : [];
  const overloads = optional.map((_, index) => {
    const omitted = optional.slice(index);
    const args = form.params.map(
      (param) => (omitted.includes(param) ? defaultOf(param) : undefined) ?? scope.of(param.name),
    );
    const given = form.params.filter((param) => !omitted.includes(param));
    const call = packed(`return ::${names.namespace}::${names.form(form)}(`, args, ');');
    const defaults = omitted.map((param) => `\`${param.name} = ${defaultOf(param) ?? ''}\``);
    return [cComment([`The same, with ${defaults.join(', ')}.`]), define(given, call)];
  });
  const body = new Body(plan, form, scope, context).print();
  return separated([[document(plan, form, scope, names), define(form.params, body)], ...overloads]);
}

function defaultOf(param: FormParam): string | undefined {
  return param.kind === 'scalar' && param.default !== undefined
    ? cLiteral(param.default, param.type)
    : undefined;
}

/** A view of the caller's own buffer may be dropped, unless only it tells how much was written. */
function mustUse(form: Form): boolean {
  return form.results.some(
    (each) => !isView(each, form) || (each.kind === 'array' && each.dataDependent),
  );
}

function resultType(form: Form, names: Names): string {
  const types = form.results.map((result) => {
    if (result.kind === 'returned') return scalarType(result.type);
    const { element } = result;
    if (result.scalar) return elementType(element, names);
    return isView(result, form)
      ? `std::span<${elementType(element, names)}>`
      : vectorType(element, names);
  });
  return types.length > 1 ? `std::tuple<${types.join(', ')}>` : (types[0] ?? 'void');
}

function document(plan: CallPlan, form: Form, scope: Namer, names: Names): Code {
  const own = docLines(plan.doc);
  const difference =
    form === plan.into
      ? "writing into the caller's arrays and returning views of them"
      : 'in place';
  const derived = `\`${names.form(plan.allocating)}\`, ${difference}.`;
  const summary = own.length > 0 ? own : [`Calls the kernel \`${plan.name}\`.`];
  const results = form.results.map((result) =>
    result.kind === 'array'
      ? `\`${result.name}\`: ${result.doc}`
      : `The kernel's ${result.type} result.`,
  );
  const tags = [
    ...form.params.flatMap((param) =>
      param.kind === 'array' ? `@param ${scope.of(param.name)} ${param.doc}` : [],
    ),
    ...(results.length > 0 ? [`@return ${results.join(' ')}`] : []),
  ];
  return cWrapperComment(plan, form === plan.allocating ? summary : [derived], tags);
}
