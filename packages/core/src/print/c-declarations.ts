// Declarations as C and C++ both write them.
import type { Literal } from '../model/module';
import type { BySystem } from '../model/platform';
import { isIntegerType, type ScalarType } from '../model/types';
import type { CallPlan, ElementType, RawType, Signature, StructLayout } from '../plan/plan';
import type { RawFunction } from '../plan/raw-functions';
import { cInteger, cString } from './c';
import { C_LAYOUT, cPacked } from './c-layout';
import { indented, type Code } from './code';
import type { Namer } from './namer';
import { docLines, wrap } from './text';

/** The type of a C function's parameter. */
export function cRawType(type: RawType, spell: (element: ElementType) => string): string {
  if (type.kind === 'primitive') return spell(type);
  const { to, mutable } = type;
  if (to.kind === 'pointer') return `${cRawType(to, spell)}${mutable ? '' : ' const'}*`;
  return `${mutable ? '' : 'const '}${to.kind === 'opaque' ? 'void' : spell(to)}*`;
}

/**
 * Declares a C function, or with `(*name)` a pointer to one. A `bool` result is a byte. `scope` names
 * the parameters.
 */
export function cRawFunction(
  declarator: string,
  { params, returns }: Signature,
  spell: (element: ElementType) => string,
  scope: Pick<Namer, 'of'>,
): Code {
  const result = isBool(returns)
    ? spell({ kind: 'primitive', name: 'u8' })
    : returns && cRawType(returns, spell);
  const declared = params.map(({ name, type }) => `${cRawType(type, spell)} ${scope.of(name)}`);
  return cPacked(`${result ?? 'void'} ${declarator}(`, declared[0] ? declared : ['void'], ');');
}

/** The documentation of a raw function. That of a wrapper is not repeated. */
export function cRawNotes({ exported, isTwin, signature }: RawFunction): string[] {
  if (isTwin) return ["The wrappers' own: the same kernel, with guards on what is not proven."];
  return [
    ...(exported.kind === 'raw'
      ? [...docLines(exported.doc), ...wrap(exported.reason, C_LAYOUT.width - 12)]
      : []),
    ...(isBool(signature.returns) ? ['The result is a `bool` in its lowest bit.'] : []),
  ];
}

function isBool(type: RawType | undefined): boolean {
  return type?.kind === 'primitive' && type.name === 'bool';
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

/** The arguments of `eac_choose`, which gives the text for the system that it is compiled for. */
export function cBySystem({ linux, windows, macos }: BySystem<string>): string {
  return [linux, windows, macos].map(cString).join(', ');
}

/** A documentation comment, from `docLines`. A `//` one would run on after a final backslash. */
export function cComment(lines: readonly string[]): Code {
  const safe = lines.map((line) => line.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?\/)/g, '$&\\'));
  if (safe.length <= 1) return safe.map((line) => `/** ${line} */`);
  return ['/**', safe.map((line) => ` * ${line}`.trimEnd()), ' */'];
}

/** A wrapper's documentation: its summary, tags such as `@param x …`, and what a call must satisfy. */
export function cWrapperComment(
  { requires, unguarded }: CallPlan,
  summary: readonly string[],
  tags: readonly string[],
): Code {
  const lines = [
    ...tags,
    ...requires.map((condition) => `@pre \`${condition}\`, which is checked.`),
    ...(unguarded ? [`@warning ${unguarded}`] : []),
  ].flatMap((tag) => wrap(tag, C_LAYOUT.width - 7).map((line, at) => (at ? `    ${line}` : line)));
  return cComment([...summary, ...(lines.length > 0 ? ['', ...lines] : [])]);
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
  both: { tag: '', assert: 'static_assert', alignof: '__alignof', message: REASON },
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
