/** PyTorch's notation for an operator's signature. Printing a parsed schema gives it back. */
export interface Schema {
  readonly name: string;
  readonly overload?: string;
  readonly args: readonly SchemaArgument[];
  readonly returns: readonly SchemaReturn[];
}

export interface SchemaArgument {
  readonly name: string;
  readonly type: SchemaType;
  /** As it is spelled. */
  readonly default?: string;
  /** It stands after the `*`. */
  readonly keywordOnly?: boolean;
}

export interface SchemaReturn {
  readonly type: SchemaType;
  readonly name?: string;
}

export const BASE_TYPES = [
  'Tensor',
  'int',
  'SymInt',
  'float',
  'bool',
  'str',
  'Scalar',
  'ScalarType',
  'Device',
  'Layout',
  'MemoryFormat',
  'Generator',
] as const;
export type BaseType = (typeof BASE_TYPES)[number];

/** `!`, `(a!)` or `(a)`. Values of one set may share memory. */
export type Alias =
  | { readonly set: string; readonly written: boolean }
  | { readonly set?: undefined; readonly written: true };

export type SchemaType =
  | { readonly kind: 'base'; readonly name: BaseType; readonly alias?: Alias }
  | { readonly kind: 'optional'; readonly of: SchemaType }
  | {
      readonly kind: 'list';
      readonly of: SchemaType;
      readonly size?: number;
      readonly alias?: Alias;
    };

export function printSchema({ name, overload, args, returns }: Schema): string {
  const firstKeyword = args.findIndex(({ keywordOnly }) => keywordOnly);
  const printed = args.flatMap((arg, index) => [
    ...(index === firstKeyword ? ['*'] : []),
    `${printType(arg.type)} ${arg.name}${arg.default === undefined ? '' : `=${arg.default}`}`,
  ]);
  const results = returns.map((each) => [printType(each.type), each.name ?? []].flat().join(' '));
  const result = results.length === 1 ? results.join('') : `(${results.join(', ')})`;
  return `${name}${overload ? `.${overload}` : ''}(${printed.join(', ')}) -> ${result}`;
}

export function printType(type: SchemaType): string {
  switch (type.kind) {
    case 'base':
      return type.name + printAlias(type.alias);
    case 'optional':
      return `${printType(type.of)}?`;
    case 'list':
      return `${printType(type.of)}[${type.size ?? ''}]${printAlias(type.alias)}`;
  }
}

function printAlias(alias: Alias | undefined): string {
  const mark = alias?.written ? '!' : '';
  return alias?.set ? `(${alias.set}${mark})` : mark;
}
