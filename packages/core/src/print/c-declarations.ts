// Declarations as C and C++ both write them.
import type { Literal } from '../model/module';
import { isIntegerType, type ScalarType } from '../model/types';
import type { CallPlan, ElementType, RawType, StructLayout } from '../plan/plan';
import { cInteger } from './c';
import { indented, type Code } from './code';

/** The type of a C function's parameter. */
export function cRawType(type: RawType, spell: (element: ElementType) => string): string {
  if (type.kind === 'primitive') return spell(type);
  const { to, mutable } = type;
  if (to.kind === 'pointer') return `${cRawType(to, spell)}${mutable ? '' : ' const'}*`;
  return `${mutable ? '' : 'const '}${to.kind === 'opaque' ? 'void' : spell(to)}*`;
}

/** A value that stands alone. In arithmetic, an integer needs `cInteger`. */
export function cLiteral(value: Literal, type: ScalarType): string {
  if (typeof value === 'boolean') return String(value);
  if (isIntegerType(type)) {
    return Math.abs(Number(value)) < 2 ** 31 ? String(value) : cInteger(BigInt(value));
  }
  // A compiler warns of a literal that it has to round to zero.
  const number = type === 'f32' && Math.fround(Number(value)) === 0 ? 0 * Number(value) : value;
  const digits = Object.is(number, -0) ? '-0' : String(number);
  return `${digits}${/[.e]/.test(digits) ? '' : '.0'}${type === 'f32' ? 'f' : ''}`;
}

/** A documentation comment, from `docLines`. A `//` one would run on after a final backslash. */
export function cComment(lines: readonly string[]): Code {
  const safe = lines.map((line) => line.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?\/)/g, '$&\\'));
  if (safe.length <= 1) return safe.map((line) => `/** ${line} */`);
  return ['/**', safe.map((line) => ` * ${line}`.trimEnd()), ' */'];
}

/** What a caller must know besides the parameters, as tags of a documentation comment. */
export function cContractTags({ requires, unguarded }: CallPlan): string[] {
  return [
    ...requires.map((condition) => `@pre \`${condition}\`, which is checked.`),
    ...(unguarded ? [`@warning ${unguarded}`] : []),
  ];
}

interface StructSpelling {
  readonly field: (name: string) => string;
  readonly type: (of: ElementType) => string;
}

const REASON = `, "the kernel's layout"`;

/** What stands before a struct's name, and the words of an assertion. `both` needs <assert.h>. */
const DIALECTS = {
  c: { tag: 'struct ', assert: '_Static_assert', alignof: '_Alignof', message: REASON },
  'c++': { tag: '', assert: 'static_assert', alignof: 'alignof', message: '' },
  both: { tag: '', assert: 'static_assert', alignof: '__alignof__', message: REASON },
};

/** A struct's definition, and assertions that the compiler lays it out as the plan does. */
export function cStruct(
  { size, alignment, fields }: StructLayout,
  name: string,
  spell: { readonly field: (name: string) => string; readonly type: (of: ElementType) => string },
  dialect: 'c' | 'c++',
): Code {
  return printStruct({ size, alignment, fields }, name, spell, dialect);
}

/** The same with a `typedef`, for a header that both C and C++ read. */
export function cSharedStruct(struct: StructLayout, name: string, spell: StructSpelling): Code {
  return [`typedef struct ${name} ${name};`, printStruct(struct, name, spell, 'both')];
}

function printStruct(
  { size, alignment, fields }: Omit<StructLayout, 'name'>,
  name: string,
  spell: StructSpelling,
  dialect: keyof typeof DIALECTS,
): Code {
  const { tag, assert, alignof, message } = DIALECTS[dialect];
  const type = tag + name;
  const facts = [
    `sizeof(${type}) == ${size} && ${alignof}(${type}) == ${alignment}`,
    ...fields.map((field) => `offsetof(${type}, ${spell.field(field.name)}) == ${field.offset}`),
  ];
  return [
    `struct ${name} {`,
    indented(fields.map((field) => `${spell.type(field.type)} ${spell.field(field.name)};`)),
    '};',
    facts.map((fact) => `${assert}(${fact}${message});`),
  ];
}
