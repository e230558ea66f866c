// One call of each export, as large as its contract allows, in C for measure.c.
import { cType, type ModulePlan } from '@ea/core';
import { evaluate, holds } from '../../../../packages/core/src/model/expression';
import { formatReference, type Reference } from '../../../../packages/core/src/model/module';
import { contains, isIntegerType, rangeOf } from '../../../../packages/core/src/model/types';
import { elementSize, numbersIn } from '../../../../packages/core/src/plan/elements';
import type { CallPlan } from '../../../../packages/core/src/plan/plan';

/** Every integer argument gets the first of these that the contract allows, and that its type holds. */
const SIZES = [4096n, 64n, 16n, 8n, 4n, 3n, 2n, 1n];
/** The elements of an array that has no size, and the most of any other. */
const ROOM = 65_536n;

/** The table of `struct call`. An export that takes no array has too little work to time. */
export function printCalls(module: ModulePlan): string {
  const plans = module.exports.filter((each) => each.kind === 'call');
  const calls = plans.flatMap((plan, index) => callOf(module, plan, index) ?? []);
  const rows = calls.map(({ row }) => `${row},`);
  const table = ['static const struct call calls[] = {', ...rows, '{0}};'];
  return [...calls.map(({ invoker }) => invoker), ...table, ''].join('\n');
}

function callOf(
  module: ModulePlan,
  plan: CallPlan,
  index: number,
): { invoker: string; row: string } | undefined {
  const { name, signature, contract } = plan;
  const chosen = SIZES.map((size) => argumentsAt(plan, size)).find(Boolean);
  if (!chosen || contract.arrays.length === 0) return undefined;
  const types = signature.params.map(({ type }) =>
    type.kind === 'pointer' ? 'void *' : cType(type.name),
  );
  const args = signature.params.map((param) =>
    param.type.kind === 'pointer'
      ? `arrays[${contract.arrays.findIndex((each) => each.name === param.name)}]`
      : (chosen.scalars.get(param.name) ?? 1),
  );
  const result =
    signature.returns?.kind === 'primitive' ? cType(signature.returns.name) : undefined;
  const call = `((${result ?? 'void'} (*)(${types.join(', ')}))function)(${args.join(', ')});`;
  const arrays = contract.arrays.map(({ element }, at) => {
    const size = elementSize(element, module);
    const fields = numbersIn(element, module).map(({ offset, type }) => `{${offset}, "${type}"}`);
    return `{${Number(chosen.lengths[at]) * size}, ${size}, (const struct field[]){${fields.join(', ')}, {0}}}`;
  });
  return {
    invoker: `static void invoke_${index}(void *function, void **arrays, void *result) { ${result ? `*(${result} *)result = ` : ''}${call} }`,
    row: `{"${name}", invoke_${index}, ${arrays.length}, {${arrays.join(', ')}}}`,
  };
}

function argumentsAt(
  { signature, contract: { conditions, limits = [], arrays } }: CallPlan,
  size: bigint,
): { scalars: Map<string, bigint>; lengths: bigint[] } | undefined {
  const scalars = new Map(
    signature.params.flatMap(({ name, type }) => {
      if (type.kind !== 'primitive' || !isIntegerType(type.name)) return [];
      const range = rangeOf(type.name);
      return [[name, SIZES.find((each) => each <= size && contains(range, each)) ?? 1n] as const];
    }),
  );
  const valueOf = (leaf: Reference): bigint | undefined => scalars.get(formatReference(leaf));
  const lengths = arrays.map(({ size, elements, need, proven }) => {
    const known = [size, elements, need].map((each) => (each && evaluate(each, valueOf)) ?? 0n);
    return known.reduce((most, each) => (each > most ? each : most), proven ? 1n : ROOM);
  });
  const isAllowed = [...conditions, ...limits].every((each) => holds(each, valueOf));
  return isAllowed && lengths.every((each) => each <= ROOM) ? { scalars, lengths } : undefined;
}
