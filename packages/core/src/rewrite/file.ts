// What a file of twins and a file of mended exports have in common. Each stands alone.
import { programOf } from '../body/program';
import type { Body, Term } from '../body/syntax';
import { placeIn } from '../model/diagnostic';
import { formatType } from '../model/types';
import type { SourceReading } from '../source/read-source';
import { constantName, type Frame, type Rewrite } from './frame';
import { Helpers } from './helpers';

export function startRewrite(reading: SourceReading, guarded: boolean): Rewrite {
  const place = placeIn(reading.file);
  const lineOf = (term: Term): number =>
    place({ severity: 'error', message: '' }, term).excerpt?.line ?? 0;
  const helpers = new Helpers(reading.dialect, guarded);
  return { program: programOf(reading), guarded, helpers, lineOf };
}

/** The functions, after all that they refer to. */
export function printFile(
  { declarations }: SourceReading,
  { program, helpers }: Rewrite,
  functions: readonly string[],
): string {
  const constants = Array.from(
    program.constants,
    ([name, { type, text }]) => `const ${constantName(name)}: ${type.text} = ${text}`,
  );
  const structs = declarations.flatMap(({ kind, name }) => {
    const struct = kind === 'struct' && program.structs.get(name.text);
    const fields = struct ? helpers.fields(struct).map((each) => `${each.name}: ${each.type}`) : [];
    return struct ? `struct ${struct.name} { ${fields.join(', ')} }` : [];
  });
  return `${[...constants, ...structs, ...helpers.print(), ...functions].join('\n\n')}\n`;
}

export function printFunction(
  head: string,
  params: readonly string[],
  { returns }: Body,
  { declarations }: Frame,
  lines: readonly string[],
): string {
  const result = returns ? ` -> ${formatType(returns)}` : '';
  return [`${head}(${params.join(', ')})${result} {`, ...declarations, ...lines, '}'].join('\n');
}
