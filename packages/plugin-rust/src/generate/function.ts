import {
  commaList,
  formatLiteral,
  indented,
  separated,
  type CallPlan,
  type Code,
  type ElementType,
  type Form,
  type FormParam,
  type Listed,
  type Result,
} from '@ea/core';
import { Body } from './body';
import { isUnsafe } from './call';
import { bullets, docComment, paragraph, section, userDoc, type Markdown } from './docs';
import { call } from './syntax';
import { F16_NOTE, isF16, type Context } from './types';
import { Values } from './values';

/** One wrapper, which is added to `listed`, and its `try_` form, which does the work. */
export function printFunction(
  exported: CallPlan,
  form: Form,
  context: Context,
  listed: Listed[],
): Code {
  const { names } = context;
  const values = new Values(form, context);
  const arrays = form.params.filter((param) => param.kind === 'array');
  const viewed = arrays.filter(({ name }) => form.results.some((each) => isArray(each, name)));
  // The results borrow from those slices alone, which needs saying if there is another.
  const lifetime = viewed.length > 0 && arrays.length > 1 ? "'a" : undefined;
  const view = lifetime ? `&${lifetime} mut ` : '&mut ';

  const paramType = (param: FormParam): string => {
    if (param.kind === 'scalar') return param.type;
    const written = viewed.includes(param) ? view : '&mut ';
    return `${param.access === 'read' ? '&' : written}[${names.element(param.element)}]`;
  };
  const resultType = (result: Result): string => {
    if (result.kind === 'returned') return result.type;
    const element = names.element(result.element);
    if (result.scalar) return element;
    return viewed.some(({ name }) => name === result.name)
      ? `${view}[${element}]`
      : `${names.vec}<${element}>`;
  };
  const results = form.results.map(resultType).join(', ');
  const value = form.results.length === 1 ? results : `(${results})`;
  const returns = results && ` -> ${value}`;
  const keyword = isUnsafe(exported) ? 'unsafe fn' : 'fn';
  const open = (name: string): string => `${keyword} ${name}${lifetime ? `<${lifetime}>` : ''}(`;
  const params = form.params.map((param) => `${values.scope.of(param.name)}: ${paramType(param)}`);
  listed.push({ open: open(names.form(form)), params, close: `)${returns}` });

  const fallible = `) -> ${names.result}<${value}, ${names.error}> {`;
  return separated([
    [
      docComment(document(exported, form, values, context)),
      '#[inline]',
      results !== '' && arrays.every(({ access }) => access === 'read') && '#[must_use]',
      '#[track_caller]',
      commaList(`pub ${open(names.form(form))}`, params, `)${returns} {`),
      indented(delegate(exported, form, values, context)),
      '}',
    ],
    [
      docComment(documentTry(exported, form, context)),
      '#[inline]',
      commaList(`pub ${open(names.tryForm(form))}`, params, fallible),
      indented(new Body(exported, form, values, context).print()),
      '}',
    ],
  ]);
}

/** Calls the `try_` form, and panics with its error. */
function delegate(exported: CallPlan, form: Form, { scope }: Values, { names }: Context): Code {
  const name = names.tryForm(form);
  // A parameter of that name would hide the function.
  const callee = scope.has(name) ? `self::${name}` : name;
  const args = form.params.map((param) => scope.of(param.name));
  const end = form.results.length > 0 ? '' : ';';
  if (!isUnsafe(exported)) return call(`${names.support}::or_panic(${callee}(`, args, `))${end}`);
  return [
    '// SAFETY: The caller vouches for what is not checked.',
    call(`${names.support}::or_panic(unsafe { ${callee}(`, args, `) })${end}`),
  ];
}

function documentTry(exported: CallPlan, form: Form, { names }: Context): Markdown {
  const link = `[\`${names.form(form)}()\`]`;
  return [
    [`Like ${link}, but returns an error in place of a panic.`],
    ...section('Errors', [`Wherever ${link} panics.`]),
    ...(isUnsafe(exported) ? section('Safety', [`As for ${link}.`]) : []),
  ];
}

function isArray(result: Result, name: string): boolean {
  return result.kind === 'array' && result.name === name;
}

function document(exported: CallPlan, form: Form, { scope }: Values, { names }: Context): Markdown {
  const about = (name: string, doc: string, element: ElementType): string =>
    `\`${scope.of(name)}\`: ${doc}${isF16(element) ? ` ${F16_NOTE}` : ''}`;
  const params = form.params.flatMap((param) => {
    if (param.kind === 'array') return about(param.name, param.doc, param.element);
    if (param.default === undefined) return [];
    return `\`${scope.of(param.name)}\`: The kernel's default is \`${formatLiteral(param.default)}\`.`;
  });
  const results = form.results.map((result) =>
    result.kind === 'array'
      ? about(result.name, result.doc, result.element)
      : "The kernel's own result.",
  );
  const difference = form === exported.into ? "writes into the caller's slices" : 'in place';
  const summary =
    form === exported.allocating
      ? userDoc(exported.doc, `Calls the kernel \`${exported.name}\`.`)
      : [[`Like [\`${names.form(exported.allocating)}()\`], but ${difference}.`]];
  const duties = exported.unknownSizes.map(
    (name) => `\`${scope.of(name)}\` holds every element that the kernel touches in this call.`,
  );
  if (exported.unguarded) duties.push('No integer division in this call is by zero, or overflows.');
  return [
    ...summary,
    ...(exported.unguarded ? [paragraph(exported.unguarded)] : []),
    ...section('Arguments', bullets(params)),
    ...(form.results.some(({ kind }) => kind === 'array')
      ? section('Returns', bullets(results))
      : []),
    ...section('Panics', bullets(panics(exported, form))),
    ...(duties.length > 0
      ? section(
          'Safety',
          paragraph('The caller must ensure what cannot be checked:'),
          bullets(duties),
        )
      : []),
  ];
}

function panics({ requires, twin }: CallPlan, { steps }: Form): string[] {
  const kinds = new Set(steps.flatMap((step) => ('refusal' in step ? step.refusal.kind : [])));
  return [
    ...(kinds.has('size') || kinds.has('range') ? ['If a size is wrong or out of range.'] : []),
    ...requires.map((condition) => `Unless \`${condition}\`.`),
    ...(kinds.has('count') ? ['If a count is negative or above its cap.'] : []),
    ...(twin
      ? ['If the kernel goes outside a slice, or divides by zero. It may have written by then.']
      : []),
    'If the library cannot be loaded.',
  ];
}
