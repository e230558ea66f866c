// The small functions and constants of a rewritten file. The compiler inlines them all.
import { elementOf, pointeeOf, shapeOf } from '../body/vectors';
import type { Dialect } from '../model/dialect';
import type { Struct } from '../model/module';
import { byteSize, formatType, rangeOf, type Type } from '../model/types';
import { CAST, hasCasts, RECORD_PARAM } from './twin/prelude';

/** How we spell a struct's field, and the field that says which array a pointer in it is. */
export const fieldName = (name: string): string => `f_${name}`;
export const arrayFieldName = (name: string): string => `a_${name}`;

/** Hands out the names of small functions, and keeps the text of those that were asked for. */
export class Helpers {
  private readonly named = new Map<string, string>();
  private readonly texts: string[] = [];

  constructor(
    private readonly dialect: Dialect,
    private readonly guarded: boolean,
  ) {}

  print(): string[] {
    return this.texts;
  }

  /** A function with no `return` gives zeros, of any type. */
  zero(type: Type): string {
    if (type.kind !== 'primitive')
      return `${this.define('zero', `() -> ${formatType(type)} {}`)}()`;
    return type.name === 'bool' ? 'false' : type.name.startsWith('f') ? '0.0' : '0';
  }

  /** A struct's fields. One that holds a pointer is in no caller's array, so it may grow. */
  fields({ fields }: Struct): { name: string; type: string }[] {
    return fields.flatMap(({ name, type }) => [
      { name: fieldName(name), type: formatType(type) },
      ...(type.kind === 'pointer' && this.guarded
        ? [{ name: arrayFieldName(name), type: 'i32' }]
        : []),
    ]);
  }

  /** A constant has its type wherever it stands, and a literal does not. */
  constant(type: Type, value: bigint | string): string {
    const text =
      typeof value === 'bigint' && value > rangeOf('i64').max ? `0x${value.toString(16)}` : value;
    return this.define('k', `: ${formatType(type)} = ${text}`, 'const');
  }

  /** The compiler takes every comparison of `u64` for a signed one. */
  belowU64(): string {
    const signed = 'let x: i64 = to_i64(a) let y: i64 = to_i64(b)';
    const body = `${signed} if x < 0 { return y < 0 && x < y } return y < 0 || x < y`;
    return this.define('under', `(a: u64, b: u64) -> bool { ${body} }`);
  }

  /** `reduce_min` or `reduce_max` of unsigned lanes, which the compiler knows only up to 16 bits. */
  reduce(name: string, type: Type): string {
    const { element = 'u32', lanes = 0 } = shapeOf(type) ?? {};
    const [low, high] = name === 'reduce_min' ? ['x', 'best'] : ['best', 'x'];
    const test = element === 'u64' ? `${this.belowU64()}(${low}, ${high})` : `${low} < ${high}`;
    const steps = Array.from(
      { length: lanes },
      (_, lane) => `x = v[${lane}] if ${test} { best = x }`,
    );
    const body = `let mut best: ${element} = v[0] let mut x: ${element} = best ${steps.join(' ')}`;
    return this.define('reduce', `(v: ${formatType(type)}) -> ${element} { ${body} return best }`);
  }

  /** The length of an array, in the elements of a pointer to it. */
  lengthOf(array: string, pointer: Type | undefined): string {
    const element = pointeeOf(pointer);
    if (!hasCasts(this.dialect) || element?.kind !== 'primitive') return `record[${array}]`;
    const cast = `record[array % ${CAST}] * to_i64(array / ${CAST}) / bytes`;
    const body = `if array < ${CAST} { return record[array] } return ${cast}`;
    const name = this.define(
      'length',
      `(array: i32, bytes: i64, ${RECORD_PARAM}) -> i64 { ${body} }`,
    );
    return `${name}(${array}, ${byteSize(element.name)}, record)`;
  }

  /** What stands for an array once a pointer to it, with elements of this size, is cast. */
  cast(array: string, bytes: number): string {
    const body = `if array == 0 || array >= ${CAST} { return array } return array + ${CAST} * bytes`;
    return `${this.define('cast', `(array: i32, bytes: i32) -> i32 { ${body} }`)}(${array}, ${bytes})`;
  }

  /** The type checker takes the width of a `splat` from a `let`, but not from an assignment. */
  splat(type: Type): string {
    return this.declaring('splat', `x: ${formatType(elementOf(type) ?? type)}`, type, 'splat(x)');
  }

  /** The same goes for `load` and `load_masked`. */
  load(type: Type, pointer: Type, masked: boolean): string {
    const params = `p: ${formatType(pointer)}, at: i64${masked ? ', count: i32' : ''}`;
    return this.declaring(
      'read',
      params,
      type,
      masked ? 'load_masked(p, at, count)' : 'load(p, at)',
    );
  }

  /** A vector of a type with no literal of its own can still be listed in a `let`. */
  vector(type: Type): string {
    const { element = 'i32', lanes = 0 } = shapeOf(type) ?? {};
    const names = Array.from({ length: lanes }, (_, lane) => `x${lane}`);
    const params = names.map((name) => `${name}: ${element}`).join(', ');
    return this.declaring('vector', params, type, `[${names.join(', ')}]`);
  }

  private declaring(kind: string, params: string, type: Type, value: string): string {
    const spelled = formatType(type);
    return this.define(kind, `(${params}) -> ${spelled} { let v: ${spelled} = ${value} return v }`);
  }

  private define(kind: string, rest: string, keyword = 'func'): string {
    const known = this.named.get(rest);
    if (known) return known;
    const name = `${kind}${this.named.size}`;
    this.named.set(rest, name);
    this.texts.push(`${keyword} ${name}${rest}`);
    return name;
  }
}
