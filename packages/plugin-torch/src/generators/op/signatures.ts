import {
  commaList,
  failure,
  formatLiteral,
  indented,
  isReservedInEa,
  Namer,
  quote,
  render,
  separated,
  type Code,
} from '@ea/core';
import { isBase, isWritten } from '../../generate/ops/schemas';
import {
  printSchema,
  printType,
  type BaseType,
  type Schema,
  type SchemaArgument,
  type SchemaType,
} from '../../generate/schema/model';

/** A kernel file whose exports have the schema's signature, and empty bodies. */
export function printSignatures(schema: Schema): string {
  const inputs = { ...schema, args: schema.args.filter((arg) => !isOut(schema, arg)) };
  checkTypes(inputs);
  // Only a tensor among the arguments can choose between precisions.
  const isFamily = inputs.args.some(({ type }) => isBase(type, 'Tensor'));
  const exports = isFamily
    ? ['f32', 'f64'].map((real) => printExport(`${schema.name}_${real}`, inputs, real))
    : [printExport(isReservedInEa(schema.name) ? `${schema.name}_` : schema.name, inputs, 'f64')];
  const head = `// The operator ${printSchema(schema).replace(/\s+/g, ' ')}`;
  return render(separated([head, ...exports]), { indent: '    ', width: 100 });
}

/** The binding makes the `.out` overload itself, from the returns. */
function isOut({ returns }: Schema, { type, keywordOnly }: SchemaArgument): boolean {
  return !!keywordOnly && isWritten(type) && returns.some((each) => sameSet(each.type, type));
}

function sameSet(first: SchemaType, second: SchemaType): boolean {
  const setOf = (type: SchemaType): string | undefined =>
    type.kind === 'base' ? type.alias?.set : undefined;
  return setOf(first) !== undefined && setOf(first) === setOf(second);
}

function cType(type: SchemaType, real: string): string | undefined {
  // A view would have to be a returned pointer.
  if (type.kind !== 'base' || type.alias?.written === false) return undefined;
  const types: Partial<Record<BaseType, string>> = {
    Tensor: `*${isWritten(type) ? 'mut ' : ''}${real}`,
    int: 'i64',
    SymInt: 'i64',
    float: real,
    Scalar: real,
    bool: 'bool',
  };
  return types[type.name];
}

function checkTypes({ args, returns }: Schema): void {
  const subjects = [
    ...args.map(({ name, type }) => ({ subject: quote(name), type })),
    ...returns.map(({ type }) => ({ subject: 'a result', type })),
  ];
  const faults = subjects
    .filter(({ type }) => !cType(type, 'f32'))
    .map(({ subject, type }) => `${subject} is ${quote(printType(type))}`);
  if (faults.length > 0) {
    throw failure(`${faults.join(', and ')}, which has no C form`, {
      hint: 'a kernel can take and return Tensor, Tensor!, int, SymInt, float, Scalar and bool',
    });
  }
  if (returns.slice(1).some(({ type }) => !isBase(type, 'Tensor'))) {
    throw failure('only the first result can be a number, as that is what the C function returns');
  }
}

function printExport(name: string, { args, returns }: Schema, real: string): Code {
  const names = new Namer(
    args.map((arg) => arg.name),
    isReservedInEa,
  );
  const directives: string[] = [];
  const params: string[] = [];
  let cap: string | undefined;
  for (const arg of args) {
    const own = names.of(arg.name);
    params.push(`${own}: ${cType(arg.type, real) ?? ''}`);
    if (isBase(arg.type, 'Tensor')) {
      // Nothing in a schema says that two tensors have one length, so each has its own.
      const length = names.fresh(`${arg.name}_len`);
      params.push(`${length}: i64`);
      directives.push(`@size ${own}: ${length}`);
      cap ??= length;
    }
    if (arg.default !== undefined) directives.push(`@default ${own} = ${printDefault(arg)}`);
  }
  cap =
    args.filter(({ type }) => isBase(type, 'SymInt')).map((arg) => names.of(arg.name))[0] ?? cap;

  // What an operator writes in place and returns needs no out.
  const results = returns.filter(({ type }) => !args.some((arg) => sameSet(arg.type, type)));
  const outs = results.filter(({ type }) => isBase(type, 'Tensor'));
  outs.forEach((out, index) => {
    const own = names.fresh(out.name ?? (outs.length > 1 ? `result${index}` : 'result'));
    params.push(`out ${own}: *mut ${real} [cap: ${cap ?? 1}]`);
  });
  const number = results.find(({ type }) => !isBase(type, 'Tensor'));
  const returned = number && cType(number.type, real);
  const zero = returned === 'bool' ? 'false' : returned === 'i64' ? '0' : '0.0';
  return [
    directives.map((directive) => `// ${directive}`),
    commaList(`export func ${name}(`, params, `)${returned ? ` -> ${returned}` : ''} {`),
    indented(
      `// TODO: write the kernel${outs.length > 0 ? ', and check each `cap`' : ''}.`,
      returned && `return ${zero}`,
    ),
    '}',
  ];
}

function printDefault({ name, type, default: text = '' }: SchemaArgument): string {
  if (isBase(type, 'bool') && /^(True|False)$/.test(text)) return text.toLowerCase();
  if ((isBase(type, 'int') || isBase(type, 'SymInt')) && /^-?\d+$/.test(text)) return text;
  const isReal = isBase(type, 'float') || isBase(type, 'Scalar');
  if (isReal && Number.isFinite(Number(text))) return formatLiteral(Number(text));
  throw failure(
    `the default of ${quote(name)} is ${quote(text)}, which no ${printType(type)} in C can be`,
  );
}
