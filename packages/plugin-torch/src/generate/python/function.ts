import {
  commaList,
  indented,
  isIntegerType,
  type Code,
  type FormParam,
  type Listed,
} from '@ea/core';
import { docstring, literal, string, type Globals } from '@ea/plugin-python';
import { describe } from '../ops/describe';
import { cutRankOf, isView, parametersOf, subjectOf, type Operator } from '../ops/operator';
import { isBase } from '../ops/schemas';
import type { SchemaArgument } from '../schema/model';
import type { Locals } from './locals';
import { argumentHint, tensorsHint } from './types';

/** The typed, documented function that calls an operator. It is added to `listed`. */
export function printFunction(
  operator: Operator,
  locals: Locals,
  globals: Globals,
  listed: Listed[],
): Code {
  const { schema, out, form } = operator;
  const hint = tensorsHint(form.results.length, globals);
  const params = signature(operator, globals);
  if (out) params.push('*', `${locals.out}: ${hint} | None = None`);
  listed.push({ open: `${schema.name}(`, params, close: `) -> ${hint}` });

  const packet = `${globals.use('_ops')}.${schema.name}`;
  const args = parametersOf(operator).map(([param, arg]) => checked(operator, param, arg, globals));
  const call = (target: string): Code => commaList(`${target}${packet}.default(`, args, ')');
  const outs = (out?.args ?? []).filter(({ keywordOnly }) => keywordOnly);
  const passed = outs.map(
    ({ name }, at) => `${name}=${locals.out}${outs.length > 1 ? `[${at}]` : ''}`,
  );
  const views = form.results.map((result, index) => {
    const own = form.results.length > 1 ? `${locals.result}[${index}]` : locals.result;
    if (result.kind !== 'array' || !isView(result, form)) return own;
    const { scope } = operator;
    const rank = cutRankOf(result, form) ?? [];
    const all = [
      scope.of(result.name),
      own,
      typeof rank === 'string' ? `${scope.of(rank)}.dim()` : rank,
    ];
    return `${globals.use('_trimmed')}(${all.flat().join(', ')})`;
  });
  const returned = form.results.some((each) => isView(each, form))
    ? views.join(', ')
    : locals.result;
  return [
    commaList(`def ${schema.name}(`, params, `) -> ${hint}:`),
    indented(
      document(operator, locals),
      out && [
        `if ${locals.out} is not None:`,
        indented(commaList(`${packet}.out(`, [...args, ...passed], ')'), `return ${locals.out}`),
      ],
      views.length === 0 ? call('') : [call(`${locals.result}: ${hint} = `), `return ${returned}`],
    ),
  ];
}

function signature(operator: Operator, globals: Globals): string[] {
  let optional = false;
  return parametersOf(operator).map(([param, arg]) => {
    // An `_into` form has defaults before its buffers, which a schema cannot say.
    const own =
      operator.kind === 'kernel' && param.kind === 'scalar' && !isBase(arg.type, 'Tensor');
    const given = own && param.default !== undefined ? literal(param.default) : arg.default;
    const value = given ?? (optional ? globals.use('_REQUIRED') : undefined);
    optional = value !== undefined;
    const hint = isMixed(operator, arg) ? globals.use('float') : argumentHint(param, arg, globals);
    return `${arg.name}: ${hint}${value ? ` = ${value}` : ''}`;
  });
}

/** Whether the argument's type depends on the variant. */
function isMixed({ kind }: Operator, { type }: SchemaArgument): boolean {
  return kind === 'dispatching' && isBase(type, 'Scalar');
}

/** torch would turn 1.5 in a tensor into the integer 1, and drop a tensor's gradient. */
function checked(
  operator: Operator,
  param: FormParam,
  arg: SchemaArgument,
  globals: Globals,
): string {
  if (param.kind === 'array' || isBase(arg.type, 'Tensor')) return arg.name;
  const where = string(subjectOf(operator, param));
  if (!isIntegerType(param.type) || isMixed(operator, arg)) {
    return `${globals.use(param.type === 'bool' ? '_as_bool' : '_as_number')}(${arg.name}, ${where})`;
  }
  // Each variant checks its own range.
  const widest =
    operator.kind === 'dispatching' || (param.type === 'u64' && !isBase(arg.type, 'Scalar'));
  return `${globals.use('_as_integer')}(${arg.name}, ${string(widest ? 'i64' : param.type)}, ${where})`;
}

function document(operator: Operator, locals: Locals): Code {
  const { summary, args, returns, remarks } = describe(operator);
  const entries = args.map(([name, about]) => `${operator.scope.of(name)}: ${about}`);
  if (operator.out)
    entries.push(`${locals.out}: Receives what is returned. It is resized if it is empty.`);
  return docstring(
    [summary, remarks],
    [
      { title: 'Args', entries },
      { title: 'Returns', entries: returns },
      { title: 'Requires', entries: operator.plan.requires },
    ],
  );
}
