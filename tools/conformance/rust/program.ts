import type { Case } from '../case';
import type { Argument, ArrayValue, Item, ItemType, StructType, Value } from '../values';

/** The fields in the table that are keywords of Rust. */
const KEYWORDS = new Set(['self', 'type']);

/**
 * A program that makes each call, through its `try_` form if it is given an argument. Every result
 * has its expected type written out.
 */
export function printProgram(cases: readonly Case[]): string {
  const impls = new Set(
    cases.flatMap(({ module, args, returns = [] }) =>
      [...args.map((each) => (each.kind === 'written' ? each.array : each)), ...returns]
        .flatMap((each) => (each.kind === 'array' ? structsIn(each.type) : []))
        .map((struct) => printImpl(module, struct)),
    ),
  );
  return [
    '#![deny(unused_unsafe)]',
    'use driver::{Flatten, attempt, failure, report};',
    ...[...new Set(cases.map(({ module }) => module))].map(
      (module) => `#[path = "../../rust/${module}.rs"] mod ${module};`,
    ),
    ...impls,
    'fn main() {',
    'std::panic::set_hook(Box::new(|_| ()));',
    'let trying = std::env::args().len() > 1;',
    ...cases.map(printCase),
    '}',
  ].join('\n');
}

function printCase(row: Case): string {
  const { module, call, spelling, args, returns, refused, unchecked, inplace } = row;
  const names = args.map((_, index) => `a${index}`);
  const written = names.filter((_, index) => args[index]?.kind === 'written');
  const passed = args.map(({ kind }, index) => {
    return `${kind === 'scalar' ? '' : kind === 'written' ? '&mut ' : '&'}a${index}`;
  });
  const calling = (prefix: string): string => {
    const plain = `${module}::${prefix}${spelling?.rust ?? call}(${passed.join(', ')})`;
    return unchecked ? `unsafe { ${plain} }` : plain;
  };
  const tried = `(${calling('try_')}).map_err(|error| failure(error.kind(), &error))?`;
  const made = `if trying { ${tried} } else { ${calling('')} }`;

  const results = returns?.map((_, index) => `r${index}`) ?? [];
  const types = returns?.map((each) =>
    resultType(module, each, inplace ?? (written.length > 0 && /_into_?$/.test(call))),
  );
  const pattern = refused ? '_' : `${tuple(results)}: ${tuple(types ?? [])}`;
  return [
    '{',
    ...args.map(
      (each, index) =>
        `let ${each.kind === 'written' ? 'mut ' : ''}a${index} = ${argument(module, each)};`,
    ),
    ...(unchecked === 'formerly' ? ['#[allow(unused_unsafe)]'] : []),
    `let outcome = attempt(|| { let ${pattern} = ${made}; Ok(${flattened(results)}) });`,
    `report(outcome, ${flattened(written)});`,
    '}',
  ].join('\n');
}

function tuple(items: readonly string[]): string {
  return items.length === 1 ? items.join('') : `(${items.join(', ')})`;
}

function flattened(names: readonly string[]): string {
  return `vec![${names.map((name) => `${name}.flatten()`).join(', ')}]`;
}

function resultType(module: string, { kind, type }: Value, isView: boolean): string {
  const name = typeName(module, type);
  if (kind === 'scalar') return name;
  return isView ? `&mut [${name}]` : `Vec<${name}>`;
}

function argument(module: string, given: Argument): string {
  switch (given.kind) {
    case 'scalar':
      return `std::hint::black_box(${literal(module, given.type, given.value)})`;
    case 'array':
      return vector(module, given);
    case 'written':
      return vector(module, given.array);
    case 'zeros':
      return `vec![${literal(module, given.type, 0)}; ${given.length}]`;
    default:
      throw new Error(`Rust cannot express an argument that is ${given.kind}`);
  }
}

function vector(module: string, { type, items }: ArrayValue): string {
  const literals = items.map((item) => literal(module, type, item));
  return `Vec::<${typeName(module, type)}>::from([${literals.join(', ')}])`;
}

function literal(module: string, type: ItemType, item: Item): string {
  if (typeof type === 'object' && typeof item === 'object') {
    const fields = Object.entries(type.fields).map(
      ([name, each], index) => `${field(name)}: ${literal(module, each, item[index] ?? 0)}`,
    );
    return `${typeName(module, type)} { ${fields.join(', ')} }`;
  }
  if (type === 'f16' && item !== 0) throw new Error('only 0 is the same as an f16 and as its bits');
  return type === 'bool' ? String(item) : `${String(item)}_${typeName(module, type)}`;
}

function typeName(module: string, type: ItemType): string {
  if (typeof type === 'object') return `${module}::${type.name}`;
  return type === 'f16' ? 'u16' : type;
}

function field(name: string): string {
  return KEYWORDS.has(name) ? `${name}_` : name;
}

function structsIn(type: ItemType): StructType[] {
  return typeof type === 'object' ? [type, ...Object.values(type.fields).flatMap(structsIn)] : [];
}

function printImpl(module: string, struct: StructType): string {
  const fields = Object.keys(struct.fields).map((name) => `self.${field(name)}`);
  const method = `fn flatten(&self) -> Vec<String> { ${flattened(fields)}.concat() }`;
  return `impl Flatten for ${typeName(module, struct)} { ${method} }`;
}
