// The call step of a kernel that takes a stack, lines that lie apart, or a split among threads.
import {
  cChooseTwin,
  chunksOf,
  cIf,
  cString,
  indented,
  RECORD,
  recordOf,
  type Argument,
  type Code,
  type Namer,
  type TwinCall,
} from '@ea/core';
import { packed, scalarType, type Steps } from '@ea/plugin-cpp';
import { parametersOf, type KernelOperator } from '../ops/operator';
import { isBase } from '../ops/schemas';

/** The locals that the call is made with. */
export interface RowNames {
  readonly call: string;
  readonly returned: string;
  readonly kernel: string;
  readonly guarded: string;
}

export function printRows(
  operator: KernelOperator,
  { args, twin }: { args: readonly Argument[]; twin?: TwinCall },
  { call, returned, kernel, guarded }: RowNames,
  scope: Namer,
  steps: Steps,
): Code {
  const { plan, form } = operator;
  const [row, record] = [scope.fresh('row'), scope.fresh('record')];
  const chunks = chunksOf(plan, form);
  const boxed = parametersOf(operator).filter(([, { type }]) => isBase(type, 'Tensor'));
  const texts = args.map((arg) => {
    const own = scope.of(arg.name);
    if (arg.kind === 'array') return `${row}.of(${own})`;
    if (arg.kind === 'scalar') {
      return boxed.some(([{ name }]) => name === arg.name) ? `*${row}.of(${own})` : own;
    }
    const length = arg.name === chunks?.length ? `${row}.length(${own})` : own;
    return `static_cast<${scalarType(arg.type)}>(${length})`;
  });

  const { returns } = plan.signature;
  const type = returns?.kind === 'primitive' ? returns.name : undefined;
  const invoke = (callee: string, ...more: string[]): Code =>
    packed(
      `${type ? `*${row}.of(${returned}) = ` : ''}${callee}(`,
      [...texts, ...more],
      type === 'bool' ? ') & 1;' : ');',
    );
  const words = (twin ? recordOf(twin) : []).map((each, at) =>
    chunks && at >= RECORD.lengths ? `${row}.length(${steps.value(each)})` : steps.value(each),
  );
  const body = twin
    ? cChooseTwin(twin, (each) => steps.any([each]), {
        declaration: false,
        guarded: [
          packed(`std::int64_t ${record}[] = {`, words, '};'),
          invoke(guarded, record),
          cIf(`${record}[${RECORD.fault}] != 0`, `${row}.fail(${record});`),
        ],
        plain: invoke(kernel),
      })
    : invoke(kernel);

  const split = chunks && [
    scope.of(chunks.length),
    `{${chunks.multiples.map((each) => steps.value(each)).join(', ')}}`,
    steps.value(chunks.least),
    ...(type && chunks.reduction
      ? [
          `&${returned}.tensor`,
          `ea_torch::reduce<${scalarType(type)}, ea_torch::Reduction::${chunks.reduction}>`,
        ]
      : []),
  ];
  const fault = twin && scope.fresh('fault');
  const arrays = `{${plan.twin?.arrays.map(cString).join(', ') ?? ''}}`;
  return [
    form.strided?.map(
      ({ name, stride, padded }) =>
        `${call}.space_lines(${scope.of(name)}.tensor, ${scope.of(stride)}${padded ? ', true' : ''});`,
    ),
    `${fault ? `const auto ${fault} = ` : ''}${call}.each_row([&](ea_torch::Row& ${row}) {`,
    indented(body),
    split ? packed('}, {', split, '});') : '});',
    fault && cIf(fault, packed(`${call}.fail(`, [cString(form.name), arrays, fault], ');')),
  ];
}
