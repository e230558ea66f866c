// The functions that a file of twins holds besides the twins. The compiler inlines them all.
import { elementOf } from '../../body/vectors';
import type { Struct } from '../../model/module';
import { FAULT_CODES, RECORD } from '../../model/twins';
import { formatType, rangeOf, type Type } from '../../model/types';

export const RECORD_PARAM = 'record: *restrict mut i64';
export const I32_MAX = rangeOf('i32').max;

/**
 * Adding the lowest `i64` to both sides makes a comparison unsigned, so `overruns` tests both ends
 * of an array with one branch. Each `let` is at the top of its function, where it leaks no stack.
 */
const FIXED = `
func least(a: i64, b: i64) -> i64 {
    if a < b { return a }
    return b
}

func below(a: i64) -> i64 { return a - 1 }

func overruns(at: i64, lanes: i64, room: i64, array: i32, line: i64, ${RECORD_PARAM}) -> bool {
    let lowest: i64 = below(-${rangeOf('i64').max})
    let starts: i64 = room + 1 - least(lanes, room + 1)
    if at + lowest < starts + lowest || lanes == 0 { return false }
    record[${RECORD.length}] = record[array]
    record[${RECORD.index}] = at
    if at >= 0 && at < record[array] { record[${RECORD.index}] = record[array] }
    record[${RECORD.array}] = to_i64(array)
    record[${RECORD.line}] = line
    record[${RECORD.fault}] = ${FAULT_CODES.index}
    return true
}

func within(low: i64, high: i64, lanes: i64, length: i64) -> bool {
    return low >= 0 && high <= least(length - lanes, ${I32_MAX})
}

func active(count: i32, lanes: i32) -> i64 {
    if count < 0 { return to_i64(lanes) }
    return to_i64(min(count, lanes))
}

func traps(dividend: i64, divisor: i64, lowest: i64, line: i64, ${RECORD_PARAM}) -> bool {
    if divisor != 0 && (divisor != -1 || dividend != lowest) { return false }
    record[${RECORD.index}] = dividend
    record[${RECORD.line}] = line
    record[${RECORD.fault}] = ${FAULT_CODES.overflow}
    if divisor == 0 { record[${RECORD.fault}] = ${FAULT_CODES.division} }
    return true
}`;

/** How a twin spells a struct's field, and the field that says which array a pointer in it is. */
export const fieldName = (name: string): string => `f_${name}`;
export const arrayFieldName = (name: string): string => `a_${name}`;

/** A struct's fields in a twin. One that holds a pointer is in no caller's array, so it may grow. */
export function twinFields({ fields }: Struct): { name: string; type: string }[] {
  return fields.flatMap(({ name, type }) => [
    { name: fieldName(name), type: formatType(type) },
    ...(type.kind === 'pointer' ? [{ name: arrayFieldName(name), type: 'i32' }] : []),
  ]);
}

/** Hands out the names of small functions, and keeps the text of those that were asked for. */
export class Helpers {
  private readonly named = new Map<string, string>();
  private readonly texts = [FIXED];

  print(): string[] {
    return this.texts;
  }

  /** A function with no `return` gives zeros, of any type. */
  zero(type: Type): string {
    if (type.kind !== 'primitive')
      return `${this.define('zero', `() -> ${formatType(type)} {}`)}()`;
    return type.name === 'bool' ? 'false' : type.name.startsWith('f') ? '0.0' : '0';
  }

  /**
   * Stands for a variable where the source had a load or a call. The compiler takes its hints from
   * variables, so a bare one could change a literal's type or the sign of a division.
   */
  opaque(variable: string, type: Type): string {
    if (type.kind === 'pointer' || type.kind === 'struct') return variable;
    const spelled = formatType(type);
    return `${this.define('value', `(x: ${spelled}) -> ${spelled} { return x }`)}(${variable})`;
  }

  /** The type checker takes the width of a `splat` from a `let`, but not from an assignment. */
  splat(type: Type): string {
    return this.declaring('splat', `x: ${formatType(elementOf(type) ?? type)}`, type, 'splat(x)');
  }

  /** The same goes for `load_masked`. */
  loadMasked(type: Type, pointer: Type): string {
    const params = `p: ${formatType(pointer)}, at: i64, count: i32`;
    return this.declaring('masked', params, type, 'load_masked(p, at, count)');
  }

  /** A struct's literal takes stack each time that it is reached, until its function returns. */
  maker(struct: Struct): string {
    const fields = twinFields(struct);
    const params = fields.map(({ name, type }) => `${name}: ${type}`).join(', ');
    const parts = fields.map(({ name }) => `${name}: ${name}`).join(', ');
    return this.define(
      'make',
      `(${params}) -> ${struct.name} { return ${struct.name} { ${parts} } }`,
    );
  }

  private declaring(kind: string, params: string, type: Type, value: string): string {
    const spelled = formatType(type);
    return this.define(kind, `(${params}) -> ${spelled} { let v: ${spelled} = ${value} return v }`);
  }

  private define(kind: string, rest: string): string {
    const known = this.named.get(rest);
    if (known) return known;
    const name = `${kind}${this.named.size}`;
    this.named.set(rest, name);
    this.texts.push(`func ${name}${rest}`);
    return name;
  }
}
