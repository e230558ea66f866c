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
} from '@ea/core';
import { isReserved, LAYOUT, packed } from '@ea/plugin-cpp';
import { describe } from '../ops/describe';
import { parametersOf, type Operator } from '../ops/operator';
import { isBase } from '../ops/schemas';
import type { SchemaArgument } from '../schema/model';

/** The function that calls an operator from C++, for the header and for the source. */
export function printFunction(
  operator: Operator,
  name: string,
  namespace: string,
): { declaration: Code; definition: Code } {
  const { form, plan, schema } = operator;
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
      declared: `${type} ${own}`,
      value: value ? ` = ${value}` : '',
      passed: type === 'std::uint64_t' ? `at::Scalar(${own})` : own,
    };
  });

  const [op, results] = [scope.fresh('op'), scope.fresh('results')];
  const values = form.results.map((result, index) =>
    result.kind === 'array' && form === plan.into
      ? `ea_torch::filled(${scope.of(result.name)}, ${results}[${index}])`
      : `${results}[${index}]`,
  );
  const tensors = values.map(() => 'at::Tensor');
  const open = `${tensors.length > 1 ? `std::tuple<${tensors.join(', ')}>` : (tensors[0] ?? 'void')} ${name}(`;
  return {
    declaration: [
      document(operator, scope),
      packed(
        open,
        params.map(({ declared, value }) => declared + value),
        ');',
      ),
    ],
    definition: [
      packed(
        open,
        params.map(({ declared }) => declared),
        ') {',
      ),
      indented(
        `static const ea_torch::Handle ${op}(${cString(`${namespace}::${schema.name}`)});`,
        packed(
          `${values.length > 0 ? `const auto ${results} = ` : ''}${op}({`,
          params.map(({ passed }) => passed),
          '});',
        ),
        values.length > 1
          ? packed('return {', values, '};')
          : values.map((value) => `return ${value};`),
      ),
      '}',
    ],
  };
}

/** The types that torch's own functions take. The kernel checks the range of its own. */
function typeOf({ kind }: Operator, param: FormParam, { type }: SchemaArgument): string {
  if (param.kind === 'array' || isBase(type, 'Tensor')) return 'const at::Tensor&';
  if (isBase(type, 'Scalar')) return kind === 'kernel' ? 'std::uint64_t' : 'const at::Scalar&';
  if (isBase(type, 'bool')) return 'bool';
  return isBase(type, 'float') ? 'double' : 'std::int64_t';
}

function document(operator: Operator, scope: Namer): Code {
  const { summary, args, returns, gradient } = describe(operator);
  const tags = [
    ...args.map(([param, about]) => `@param ${scope.of(param)} ${about}`),
    ...(returns.length > 0 ? [`@return ${returns.join(' ')}`] : []),
    ...operator.plan.requires.map((condition) => `@pre \`${condition}\`, which is checked.`),
  ].flatMap((tag) => wrap(tag, LAYOUT.width - 3));
  return cComment([...docLines(summary), ...docLines(gradient), ...(tags[0] ? ['', ...tags] : [])]);
}
