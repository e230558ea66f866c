import type { FormParam, Namer } from '@ea/core';
import { printSchema, printType, type Schema } from '../schema/model';
import type { DispatchingOperator, KernelOperator } from './operator';
import { base, isBase } from './schemas';

const SUFFIXED = /^(\w+)_([iu](?:8|16|32|64)|f(?:16|32|64)|bool)$/;

/** One operator for each family of exports that differ only in a type suffix. */
export function dispatchingOperators(
  kernels: readonly KernelOperator[],
  names: Namer,
): DispatchingOperator[] {
  const families = new Map<string, KernelOperator[]>();
  for (const kernel of kernels) {
    const stem = kernel.form === kernel.plan.allocating && SUFFIXED.exec(kernel.plan.name)?.[1];
    if (stem) families.set(stem, [...(families.get(stem) ?? []), kernel]);
  }
  return [...families].flatMap(([stem, members]) =>
    names.has(stem) ? [] : (join(stem, members, names) ?? []),
  );
}

function join(
  stem: string,
  members: readonly KernelOperator[],
  names: Namer,
): DispatchingOperator | undefined {
  const [first, second] = members;
  if (!first) return undefined;
  const schemas = members.map(({ schema, out }) => out ?? schema);
  // Where one takes an `int` and another a `float`, all take a `Scalar`.
  const unify = (schema: Schema): Schema => ({
    ...schema,
    name: stem,
    args: schema.args.map((arg, index) => {
      const types = schemas.map(({ args }) => args[index]?.type ?? base('Tensor'));
      const differ = new Set(types.map(printType)).size > 1;
      const numbers = types.every((type) => !isBase(type, 'Tensor') && !isBase(type, 'bool'));
      return differ && numbers ? { ...arg, type: base('Scalar'), default: undefined } : arg;
    }),
  });
  if (new Set(schemas.map((schema) => printSchema(unify(schema)))).size > 1) return undefined;

  const variantsBy = (index: number): DispatchingOperator['variants'] =>
    members.flatMap(({ form, schema }) => variant(form.params[index], schema.name));
  // A family may have lost all members but one. `bytes_to_f32` takes no `f32`, and never had any.
  const suffix = SUFFIXED.exec(first.plan.name)?.[2];
  const by = first.form.params.findIndex((_, index) => {
    const types = new Set<string | undefined>(variantsBy(index).map(({ type }) => type));
    return second ? types.size === members.length : types.has(suffix);
  });
  if (by < 0) return undefined;

  const { plan, form, scope } = first;
  const name = names.of(stem);
  const finish = (schema: Schema): Schema => trailingDefaults({ ...unify(schema), name });
  const [schema, out] = [finish(first.schema), first.out && finish(first.out)];
  return { kind: 'dispatching', schema, out, plan, form, scope, by, variants: variantsBy(by) };
}

function variant(param: FormParam | undefined, name: string): DispatchingOperator['variants'] {
  return param?.kind === 'array' && param.element.kind === 'primitive'
    ? [{ type: param.element.name, name }]
    : [];
}

/** Drops the defaults that stand before an argument which has lost its own. */
function trailingDefaults(schema: Schema): Schema {
  const last = schema.args.findLastIndex((arg) => arg.default === undefined && !arg.keywordOnly);
  const args = schema.args.map((arg, at) => (at < last ? { ...arg, default: undefined } : arg));
  return { ...schema, args };
}
