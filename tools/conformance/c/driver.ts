import { cInteger, cLiteral, cType, I64, isIntegerType, isReservedInCpp } from '@ea/core';
import { headerFileName } from '@ea/plugin-c';
import type { Case } from '../case';
import type { Argument, Item, ItemType, Value } from '../values';
import { functionName, signatureOf, type Pointer } from './signature';

/**
 * A program that makes each call, and prints a line of JSON for each. Where a row leaves an out to
 * the wrapper, it passes an empty buffer, and then a dirty one of just the length that the refusal
 * asks for. So the cap is exact, and the values must be those of a new array.
 */
export function printDriver(cases: readonly Case[], bindings: string): string {
  return [
    '#define _DEFAULT_SOURCE',
    ...includesOf(cases),
    '#include "driver.h"',
    ...cases.map(
      (row, index) => `static void case${index}(void) {\n${printCase(row, bindings)}\n}`,
    ),
    `int main(void) {\n${cases.map((_, index) => `case${index}();`).join('\n')}\n}\n`,
  ].join('\n');
}

/** Calls with a number that does not fit its parameter, each on the line that its index gives. */
export function printMisfits(cases: readonly Case[], bindings: string): string {
  const calls = cases.map((row, index) => {
    const { buffers, results } = signatureOf(row, bindings);
    const rest = [...buffers.map(() => 'NULL, 0'), ...results.map(() => 'NULL'), 'NULL'];
    const args = [...row.args.map((arg, at) => argument(arg, at, row)), ...rest].join(', ');
    return `#line ${index + 1} "misfit"\nvoid misfit${index}(void) { ${functionName(row)}(${args}); }`;
  });
  return [...includesOf(cases), '__extension__ typedef __int128 Wide;', ...calls, ''].join('\n');
}

function includesOf(cases: readonly Case[]): string[] {
  return [...new Set(cases.map(({ module }) => `#include "${headerFileName(module)}"`))];
}

function printCase(row: Case, bindings: string): string {
  const { module, args, returns = [], refused } = row;
  const { given, buffers, results } = signatureOf(row, bindings);
  const texts = [
    ...args.map((arg, index) => argument(arg, index, row)),
    ...buffers.map((_, index) => `b${index}, n${index}`),
    ...results.map((_, index) => `&r${index}`),
  ];
  const grow = buffers.map(
    ({ name }, index) => `if ((asked = asked_of("${name}", code, &error)) > n${index}) {
      free(b${index}); n${index} = asked; b${index} = array_of(NULL, asked * sizeof *b${index}); continue; }`,
  );
  const arrayNamed = (name: string): string => {
    const index = buffers.findIndex((each) => each.name === name);
    return index >= 0 ? `b${index}` : start(args[given.indexOf(name)], given.indexOf(name));
  };
  const showResult = ({ type, name }: Pointer, index: number): string => {
    const value: Value | undefined = returns[index];
    if (!value) return 'open_list(""); close_list();';
    const [items, length] =
      type === 'size_t' ? [arrayNamed(name), `r${index}`] : [`&r${index}`, '1'];
    // A row says whether a result is a scalar. One that is a struct can only be an array there.
    const isMistaken =
      typeof value.type === 'string' && (type === 'size_t') !== (value.kind === 'array');
    return isMistaken ? '' : show(items, length, value.type, module);
  };
  const owned = args.flatMap((arg, index) => (arrayOf(arg) ? `a${index}` : []));
  return [
    ...args.flatMap((arg, index) => declare(arg, `a${index}`, module)),
    ...buffers.map(({ type }, index) => `${type}* b${index} = NULL; size_t n${index} = 0;`),
    ...results.map(
      ({ type }, index) => `${type} r${index}; memset(&r${index}, DIRT, sizeof r${index});`,
    ),
    'ea_error error; int code;',
    `for (size_t asked = 0;; (void)asked) {`,
    `code = ${functionName(row)}(${[...texts, '&error'].join(', ')});`,
    ...grow,
    'break; }',
    'if (begin(code, &error)) { open_list("\\"results\\":");',
    ...(refused ? [] : results.map(showResult)),
    'close_list(); } open_list("\\"written\\":");',
    ...args.flatMap((arg, index) =>
      arg.kind === 'written'
        ? show(`a${index}`, String(arg.array.items.length), arg.array.type, module)
        : [],
    ),
    'close_list(); puts("}");',
    ...[...owned, ...buffers.map((_, index) => `b${index}`)].map((name) => `free(${name});`),
  ].join('\n');
}

/** It does not compile unless the items have the type that the row expects. */
function show(items: string, length: string, type: ItemType, module: string): string {
  const numbers = (path: string, of: ItemType): string[] => {
    if (typeof of === 'object') {
      return Object.entries(of.fields).flatMap(([field, each]) =>
        numbers(`${path}.${field}${isReservedInCpp(field) ? '_' : ''}`, each),
      );
    }
    if (of === 'u64') return [`SHOW("%llu", (unsigned long long)${path});`];
    const isWhole = of === 'bool' || (of !== 'f16' && isIntegerType(of));
    return [isWhole ? `SHOW("%lld", (long long)${path});` : `SHOW("%.17g", (double)${path});`];
  };
  return `open_list(""); for (const ${typeName(type, module)}* item = ${items}, *first = item;
    item && (size_t)(item - first) != ${length}; ++item) { ${numbers('item[0]', type).join(' ')} } close_list();`;
}

function arrayOf(arg: Argument): (Value & { kind: 'array' }) | undefined {
  if (arg.kind === 'written') return arg.array;
  return arg.kind === 'array' ? arg : undefined;
}

function declare(arg: Argument, name: string, module: string): string[] {
  const array = arrayOf(arg);
  if (!array) return [];
  const element = typeName(array.type, module);
  if (array.items.length === 0) return [`${element}* ${name} = NULL;`];
  const list = array.items.map((item) => literal(item, array.type)).join(', ');
  return [
    `const ${element} ${name}_items[] = {${list}};`,
    `${element}* ${name} = array_of(${name}_items, sizeof ${name}_items);`,
  ];
}

function start(arg: Argument | undefined, index: number): string {
  return arg?.kind === 'slice' ? `a${arg.of} + ${arg.start}` : `a${index}`;
}

function argument(arg: Argument, index: number, { module }: Case): string {
  switch (arg.kind) {
    case 'scalar':
      return `(${cType(arg.type)})${literal(arg.value, arg.type)}`;
    case 'untyped':
      if (typeof arg.value === 'number') return String(arg.value);
      if (arg.value >= I64.min && arg.value < 2n ** 64n) return cInteger(arg.value);
      return `((Wide)${cInteger(arg.value / 2n)} * 2 + ${arg.value % 2n})`;
    case 'array':
      return `(const ${typeName(arg.type, module)}*)a${index}, ${arg.items.length}`;
    case 'written':
      return `a${index}, ${arg.array.items.length}`;
    case 'zeros':
      return `zeros(${arg.length} * sizeof(${typeName(arg.type, module)})), ${arg.length}`;
    case 'slice':
      return `${start(arg, index)}, ${arg.length}`;
  }
}

function literal(item: Item, type: ItemType): string {
  if (typeof item !== 'object') {
    return type === 'f16' || typeof type === 'object'
      ? `(ea_half)${String(item)}`
      : cLiteral(item, type);
  }
  const types = typeof type === 'object' ? Object.values(type.fields) : [];
  return `{${types.map((each, index) => literal(item[index] ?? 0, each)).join(', ')}}`;
}

function typeName(type: ItemType, module: string): string {
  if (typeof type === 'object') return `ea_${module}_${type.name}`;
  return type === 'f16' ? 'ea_half' : cType(type);
}
