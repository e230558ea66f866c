import { quote, type Problem } from '../diagnostic';
import { integer, leaf } from '../expression';
import type { Expr, Literal, Reference, Struct } from '../module';
import { suggest } from '../names';
import type { Resolver } from '../parse-expression';
import { formatType, integerTypeOf, type Type } from '../types';

export interface ScopedParam {
  /** Missing where the type's own fault has been reported. */
  readonly type?: Type;
  readonly output: boolean;
}

/** What the expressions of one export can name. */
export interface Scope {
  readonly params: ReadonlyMap<string, ScopedParam>;
  readonly returns?: Type;
  readonly constants: ReadonlyMap<string, Literal>;
  readonly structs: ReadonlyMap<string, Struct>;
}

/** Names that have a value before the call: integer inputs and constants. */
export function beforeCall(scope: Scope): Resolver<Reference> {
  return (name, fields) => {
    const param = scope.params.get(name);
    if (param?.output || (name === 'return' && !param)) {
      return {
        message: `${quote(name)} has no value until the kernel has run`,
        hint: 'only a `count` can name an out or `return`',
      };
    }
    if (fields.length > 0) {
      return {
        message: `${quote([name, ...fields].join('.'))} is not an integer parameter`,
        hint: 'only a `count` can name a field, of a struct that the kernel writes',
      };
    }
    return param ? input(name, param) : constant(name, scope);
  };
}

/** Those, and what the kernel leaves behind: its result, and the arrays that it writes. */
export function afterCall(scope: Scope): Resolver<Reference> {
  return (name, fields) => {
    if (name === 'return' && fields.length === 0) {
      const type = integerTypeOf(scope.returns);
      if (type) return leaf({ kind: 'returned', type });
      const result = scope.returns ? quote(formatType(scope.returns)) : 'nothing';
      return { message: `the export returns ${result}`, hint: 'declare an integer result' };
    }
    const type = scope.params.get(name)?.type;
    if (type?.kind !== 'pointer') return beforeCall(scope)(name, fields);
    if (type.mutable) return element(name, fields, type.to, scope);
    return {
      message: `the kernel cannot write a count to ${quote(name)}`,
      hint: 'make it an out or `*mut`',
    };
  };
}

function input(name: string, { type }: ScopedParam): Expr | Problem {
  const integerType = type ? integerTypeOf(type) : 'i64';
  if (integerType) return leaf({ kind: 'input', name, type: integerType });
  return {
    message: `${quote(name)} is ${quote(type ? formatType(type) : '')}, not an integer`,
    hint: 'use an integer parameter or a constant',
  };
}

function constant(name: string, { constants, params }: Scope): Expr | Problem {
  const value = constants.get(name);
  if (typeof value === 'bigint') return integer(value);
  if (value !== undefined) return { message: `the constant ${quote(name)} is not an integer` };

  const integers = [...params].filter(([, { type }]) =>
    integerTypeOf(type?.kind === 'pointer' && type.mutable ? type.to : type),
  );
  return {
    message: `${quote(name)} is neither a parameter nor a constant`,
    hint:
      suggest(name, [...integers.map(([known]) => known), ...constants.keys()]) ??
      'add it as an integer parameter, or write a number',
  };
}

function element(
  array: string,
  fields: readonly string[],
  elementType: Type,
  { structs }: Scope,
): Expr | Problem {
  let type = elementType;
  for (const name of fields) {
    const known = (type.kind === 'struct' && structs.get(type.name)?.fields) || [];
    const field = known.find((candidate) => candidate.name === name);
    if (!field) {
      const names = known.map((candidate) => candidate.name);
      const message = `${quote(formatType(type))} has no field ${quote(name)}`;
      return { message, hint: suggest(name, names) };
    }
    type = field.type;
  }
  const integerType = integerTypeOf(type);
  if (integerType) return leaf({ kind: 'element', array, fields, type: integerType });
  return {
    message: `${quote([array, ...fields].join('.'))} holds ${quote(formatType(type))}, not an integer`,
    hint: type.kind === 'struct' ? `name a field, as in \`${array}.<field>\`` : undefined,
  };
}
