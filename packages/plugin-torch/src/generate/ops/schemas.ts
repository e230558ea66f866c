import {
  I64,
  isIntegerType,
  Namer,
  type Form,
  type FormParam,
  type GradientPlan,
  type ScalarParam,
} from '@ea/core';
import { literal } from '@ea/plugin-python';
import type { BaseType, Schema, SchemaArgument, SchemaType } from '../schema/model';
import { isCompilerKeyword, isReservedArgument } from './names';

export function base(name: BaseType): SchemaType {
  return { kind: 'base', name };
}

export function isBase(type: SchemaType | undefined, name: BaseType): boolean {
  return type?.kind === 'base' && type.name === name;
}

export function isWritten(type: SchemaType): boolean {
  return type.kind === 'base' && type.alias?.written === true;
}

/** The `index`th tensor that an operator writes: `Tensor(a!)`, `Tensor(b!)` and so on. */
function writtenTensor(index: number): SchemaType {
  const set = index < 26 ? String.fromCharCode('a'.charCodeAt(0) + index) : `a${index}`;
  return { kind: 'base', name: 'Tensor', alias: { set, written: true } };
}

/**
 * For each backward, the scalars that autograd holds as 0-d tensors: a scalar result and its
 * gradient. A backward's own backward gets them from it as they are.
 */
export function scalarsAsTensors(
  plans: ReadonlyMap<string, GradientPlan>,
): Map<string, Set<string>> {
  const found = new Map<string, Set<string>>();
  const visit = (forward: string): void => {
    const plan = plans.get(forward);
    if (!plan) return;
    const { name, allocating } = plan.backward;
    const own = found.get(name) ?? new Set();
    const before = own.size;
    allocating.params.forEach((param, index) => {
      const kind = plan.takes[index]?.kind;
      const held = kind === 'input' ? found.get(forward)?.has(param.name) : kind !== 'length';
      if (param.kind === 'scalar' && held) own.add(param.name);
    });
    found.set(name, own);
    if (own.size > before) visit(name);
  };
  for (const forward of plans.keys()) visit(forward);
  return found;
}

export function schemaOf(
  name: string,
  form: Form,
  scope: Namer,
  asTensors?: ReadonlySet<string>,
): Schema {
  let written = 0;
  const lastRequired = form.params.findLastIndex((param) => defaultOf(param) === undefined);
  const args = form.params.map((param, index): SchemaArgument => {
    const name = scope.of(param.name);
    if (param.kind === 'array') {
      return { name, type: param.access === 'read' ? base('Tensor') : writtenTensor(written++) };
    }
    const type = asTensors?.has(param.name) ? 'Tensor' : scalarType(param);
    const optional = index > lastRequired && type !== 'Tensor';
    return { name, type: base(type), default: optional ? defaultOf(param) : undefined };
  });
  return { name, args, returns: form.results.map(() => ({ type: base('Tensor') })) };
}

function scalarType({ type, sizesResult }: ScalarParam): BaseType {
  if (type === 'bool') return 'bool';
  if (!isIntegerType(type)) return 'float';
  // An `int` would fix a size that is passed in it. A `SymInt` has 63 bits and a sign.
  return type === 'u64' && !sizesResult ? 'Scalar' : 'SymInt';
}

function defaultOf(param: FormParam): string | undefined {
  if (param.kind === 'array' || param.default === undefined) return undefined;
  const tooLarge = typeof param.default === 'bigint' && param.default > I64.max;
  return tooLarge ? undefined : literal(param.default);
}

/** The overload that does the work of an operator that torch could not compile by its own names. */
export function renamedSchemaOf(schema: Schema): Schema | undefined {
  const names = schema.args.map(({ name }) => name);
  if (!schema.args.some(({ type }) => isWritten(type)) || !names.some(isCompilerKeyword)) {
    return undefined;
  }
  const namer = new Namer(names, isReservedArgument);
  const args = schema.args.map((arg) => {
    const { name } = arg;
    if (!isCompilerKeyword(name)) return arg;
    return { ...arg, name: namer.fresh(name.startsWith('_') ? `arg${name}` : name) };
  });
  return { ...schema, overload: 'renamed', args };
}

/** The `.out` overload, if the form has outs and their sizes are known before the call. */
export function outSchemaOf(schema: Schema, { results }: Form): Schema | undefined {
  const arrays = results.filter((result) => result.kind === 'array');
  if (arrays.length === 0 || arrays.some(({ dataDependent }) => dataDependent)) return undefined;

  const namer = new Namer(
    schema.args.map(({ name }) => name),
    isReservedArgument,
  );
  const written = schema.args.filter(({ type }) => isWritten(type)).length;
  const outs = results.map((result, index): SchemaArgument => {
    const own = result.kind === 'array' ? result.name : 'returned';
    const name = namer.fresh(results.length === 1 ? 'out' : own);
    return { name, type: writtenTensor(written + index), keywordOnly: true };
  });
  const returns = outs.map(({ type }) => ({ type }));
  return { ...schema, overload: 'out', args: [...schema.args, ...outs], returns };
}
