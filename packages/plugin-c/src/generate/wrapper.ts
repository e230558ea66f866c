import {
  cPacked,
  cType,
  cWrapperComment,
  docLines,
  formatLiteral,
  indented,
  type CallPlan,
  type Code,
  type Form,
  type FormParam,
  type Listed,
  type Result,
} from '@ea/core';
import { Body } from './body';
import type { Names } from './names';

/** One wrapper: its documentation, its signature and its body. It is added to `listed`. */
export function printWrapper(plan: CallPlan, form: Form, names: Names, listed: Listed[]): Code {
  const body = new Body(plan, form, names);
  const declare = (param: FormParam): string[] => {
    const name = body.scope.of(param.name);
    if (param.kind === 'scalar') return [`${cType(param.type)} ${name}`];
    const type = `${param.access === 'read' ? 'const ' : ''}${names.type(param.element)}`;
    return [`${type}* ${name}, size_t ${body.length(param.name)}`];
  };
  const typeOf = (result: Result): string => {
    if (result.kind === 'returned') return cType(result.type);
    return result.scalar ? names.type(result.element) : 'size_t';
  };
  const params = [
    ...form.params.flatMap(declare),
    ...form.results.map((result) => `${typeOf(result)}* ${body.target(result)}`),
    `ea_error* ${body.error}`,
  ];
  const open = `int ${names.of(form)}(`;
  listed.push({ open, params, close: ')' });
  return [
    document(plan, form, body, names),
    cPacked(`static inline ${open}`, params, ') {'),
    indented(body.print()),
    '}',
  ];
}

function document(plan: CallPlan, form: Form, body: Body, names: Names): Code {
  const own = docLines(plan.doc?.trim() || `Calls the kernel \`${plan.name}\`.`);
  const difference = form === plan.into ? 'with buffers that are not cleared first' : 'in place';
  const params = form.params.flatMap((param) => {
    const tag = `@param ${body.scope.of(param.name)}`;
    if (param.kind === 'array') return `${tag} ${param.doc}`;
    return param.default === undefined ? [] : `${tag} Usually ${formatLiteral(param.default)}.`;
  });
  const results = form.results.map((result) => {
    const tag = `@param[out] ${body.target(result)}`;
    if (result.kind === 'returned') return `${tag} The kernel's result.`;
    if (result.scalar) return `${tag} ${result.doc}`;
    return `${tag} How much of \`${body.scope.of(result.name)}\` is the result. ${result.doc}`;
  });
  const summary =
    form === plan.allocating ? own : [`\`${names.of(plan.allocating)}\`, ${difference}.`];
  return cWrapperComment(plan, summary, [...params, ...results]);
}
