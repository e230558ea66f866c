import { cInteger, cLiteral, cType, I64 } from '@ea/core';
import type { Case } from '../case';
import type { Argument, Item, ItemType, Value } from '../values';

/** A program that makes each call, and prints a line of JSON for each. */
export function printDriver(cases: readonly Case[]): string {
  const modules = [...new Set(cases.map(({ module }) => module))];
  const structs = new Set(cases.flatMap(structPrinters));
  return [
    ...modules.map((module) => `#include "${module}.hpp"`),
    '#include "driver.hpp"',
    // A system header may define an upper-case name as a macro, so a caller would do this too.
    ...new Set(
      cases.flatMap(({ call }) => (/^[A-Z][A-Z\d_]+$/.test(call) ? `#undef ${call}` : [])),
    ),
    ...structs,
    ...cases.map((each, index) => `static void case${index}() {\n${printCase(each)}\n}`),
    `int main() {\n${cases.map((_, index) => `case${index}();`).join('\n')}\n}\n`,
  ].join('\n');
}

function structPrinters({ module, args, returns = [] }: Case): string[] {
  const printers = (type: ItemType): string[] => {
    if (typeof type === 'string') return [];
    const types = Object.values(type.fields);
    const fields = types.map((_, index) => `f${index}`);
    const shows = fields.map((field) => `show(list, ${field});`).join(' ');
    const head = `[[maybe_unused]] static void show(List& list, const ${typeName(type, module)}& item)`;
    return [...types.flatMap(printers), `${head} { auto [${fields.join()}] = item; ${shows} }`];
  };
  return [...args, ...returns].flatMap((value) => {
    if (value.kind === 'written') return printers(value.array.type);
    return value.kind === 'array' ? printers(value.type) : [];
  });
}

function printCase(row: Case): string {
  const { module, args, returns = [], refused } = row;
  const name = `ea::${module}::${row.spelling?.cpp ?? row.call}`;
  const texts = args.map((arg, index) => argument(arg, index));
  const call = `${name}(${texts.join(', ')})`;
  const declarations = args.flatMap((arg, index) => declare(arg, `a${index}`, module));
  const written = args.flatMap((arg, index) =>
    arg.kind === 'written' ? `record(report.written, a${index});` : [],
  );

  let statements = [`static_cast<void>(${call});`];
  if (args.some(({ kind }) => kind === 'untyped')) {
    // In a template, a call that does not compile can be told from one that does.
    const use = `static_cast<void>(${name}(given...));`;
    const attempt = `if constexpr (requires { ${use} }) ${use} else report.error = UNCOMPILABLE;`;
    statements = [`[&](auto... given) { ${attempt} }(${texts.join(', ')});`];
  } else if (!refused) {
    const isInto = row.inplace ?? /_into_?$/.test(row.call);
    const types = returns.map((value) => resultType(value, isInto, module));
    const type = types.length > 1 ? `std::tuple<${types.join()}>` : (types[0] ?? 'void');
    const results = returns.map((_, index) => `r${index}`);
    const target = results.length > 1 ? `auto [${results.join()}] = ` : 'auto r0 = ';
    const buffers = row.inplace ? texts.slice(0, 1) : texts.slice(-returns.length);
    statements = [
      `static_assert(std::is_same_v<decltype(${call}), ${type}>);`,
      `${results.length > 0 ? target : ''}${call};`,
      ...returns.map(({ kind }, index) => {
        const buffer = buffers.at(index - returns.length) ?? '';
        const isOwn = isInto && kind === 'array' ? `r${index}.data() == ${buffer}.data()` : 'true';
        return `if (${isOwn}) record(report.results, r${index});`;
      }),
    ];
  }
  const attempt = `try { ${statements.join('\n')} } catch (...) { report.error = caught(); }`;
  return ['Report report;', ...declarations, attempt, ...written].join('\n');
}

function declare(arg: Argument, name: string, module: string): string[] {
  if (arg.kind !== 'array' && arg.kind !== 'written') return [];
  const { type, items } = arg.kind === 'written' ? arg.array : arg;
  const list = items.map((item) => literal(item, type)).join(', ');
  const element = typeName(type, module);
  return [`Array<${element}> ${name}(std::initializer_list<${element}>{${list}});`];
}

function argument(arg: Argument, index: number): string {
  switch (arg.kind) {
    case 'scalar':
      return `${cType(arg.type)}{${literal(arg.value, arg.type)}}`;
    case 'untyped':
      if (typeof arg.value === 'number') return String(arg.value);
      if (arg.value >= I64.min && arg.value < 2n ** 64n) return cInteger(arg.value);
      return `(Int128{${cInteger(arg.value / 2n)}} * 2 + ${arg.value % 2n})`;
    case 'array':
      return `std::span<const decltype(a${index})::value_type>(a${index})`;
    case 'written':
      return `a${index}.subspan(0)`;
    case 'zeros':
      return `zeros<${typeName(arg.type, '')}>(${arg.length})`;
    case 'slice':
      return `a${arg.of}.subspan(${arg.start}, ${arg.length})`;
  }
}

function literal(item: Item, type: ItemType): string {
  if (typeof item !== 'object') {
    return type === 'f16' || typeof type === 'object'
      ? `static_cast<ea::scalars::Half>(${String(item)})`
      : cLiteral(item, type);
  }
  const types = typeof type === 'object' ? Object.values(type.fields) : [];
  return `{${types.map((each, index) => literal(item[index] ?? 0, each)).join(', ')}}`;
}

function typeName(type: ItemType, module: string): string {
  if (typeof type === 'object') return `ea::${module}::${type.name}`;
  return type === 'f16' ? 'ea::scalars::Half' : cType(type);
}

function resultType({ kind, type }: Value, isInto: boolean, module: string): string {
  const name = typeName(type, module);
  if (kind === 'scalar') return name;
  if (isInto) return `std::span<${name}>`;
  return type === 'bool' ? `ea::${module}::BoolVector` : `std::vector<${name}>`;
}
