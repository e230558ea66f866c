import {
  cComment,
  cLiteral,
  cString,
  docLines,
  indented,
  Namer,
  wrap,
  type Code,
  type FormParam,
  type Listed,
} from '@ea/core';
import { isReserved, LAYOUT, packed } from '@ea/plugin-cpp';
import { describe } from '../ops/describe';
import { cutRankOf, isView, parametersOf, type Operator } from '../ops/operator';
import { isBase } from '../ops/schemas';
import type { SchemaArgument } from '../schema/model';

/** The function that calls an operator from C++, which is added to `listed`. `detail` holds its helpers. */
export function printFunction(
  operator: Operator,
  name: string,
  detail: string,
  listed: Listed[],
): Code {
  const { form, schema } = operator;
  const scope = new Namer(
    form.params.map((param) => param.name),
    isReserved,
  );
  const params = parametersOf(operator).map(([param, arg]) => {
    const type = typeOf(operator, param, arg);
    const own = scope.of(param.name);
    const optional = arg.default !== undefined && param.kind === 'scalar';
    const value =
      optional &&
      param.default !== undefined &&
      cLiteral(param.default, type === 'double' ? 'f64' : param.type);
    return {
      declared: `${type} ${own}${value ? ` = ${value}` : ''}`,
      passed: type === 'std::uint64_t' ? `at::Scalar(${own})` : own,
    };
  });

  const [op, stack] = [scope.fresh('op'), scope.fresh('stack')];
  const values = form.results.map((result, index) => {
    const tensor = `${stack}[${index}].toTensor()`;
    if (result.kind !== 'array' || !isView(result, form)) return tensor;
    const rank = cutRankOf(result, form) ?? [];
    const args = [
      scope.of(result.name),
      tensor,
      typeof rank === 'string' ? `${scope.of(rank)}.dim()` : rank,
    ];
    return `${detail}::filled(${args.flat().join(', ')})`;
  });
  const tensors = values.map(() => 'at::Tensor');
  const type = tensors.length > 1 ? `std::tuple<${tensors.join(', ')}>` : (tensors[0] ?? 'void');
  const [open, declared] = [`${type} ${name}(`, params.map((each) => each.declared)];
  listed.push({ open, params: declared, close: ')' });
  return [
    document(operator, scope),
    packed(`inline ${open}`, declared, ') {'),
    indented(
      `static const auto& ${op} = ${detail}::find(${cString(schema.name)});`,
      packed(
        `std::vector<c10::IValue> ${stack}{`,
        params.map(({ passed }) => passed),
        '};',
      ),
      `${detail}::call(${op}, ${stack});`,
      values.length > 1
        ? packed('return {', values, '};')
        : values.map((value) => `return ${value};`),
    ),
    '}',
  ];
}

/** The types that torch's own functions take. The kernel checks the range of its own. */
function typeOf({ kind }: Operator, param: FormParam, { type }: SchemaArgument): string {
  if (param.kind === 'array' || isBase(type, 'Tensor')) return 'const at::Tensor&';
  if (isBase(type, 'Scalar')) return kind === 'kernel' ? 'std::uint64_t' : 'const at::Scalar&';
  if (isBase(type, 'bool')) return 'bool';
  return isBase(type, 'float') ? 'double' : 'std::int64_t';
}

function document(operator: Operator, scope: Namer): Code {
  const { summary, args, returns, remarks } = describe(operator);
  const tags = [
    ...args.map(([param, about]) => `@param ${scope.of(param)} ${about}`),
    ...(returns.length > 0 ? [`@return ${returns.join(' ')}`] : []),
    ...operator.plan.requires.map((condition) => `@pre \`${condition}\`, which is checked.`),
  ].flatMap((tag) => wrap(tag, LAYOUT.width - 3));
  return cComment([...docLines(summary), ...docLines(remarks), ...(tags[0] ? ['', ...tags] : [])]);
}
