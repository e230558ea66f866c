// What a file of twins and a file of mended exports have in common. Each stands alone.
import { programOf } from '../body/program';
import { reachOf } from '../body/reach';
import type { Body, Term } from '../body/syntax';
import { ofFile, partAt, placeIn } from '../model/diagnostic';
import { FILE_STEP, fileNames } from '../model/twins';
import { formatType } from '../model/types';
import type { SourceReading } from '../source/read-source';
import { constantName, type Frame, type Rewrite } from './frame';
import { Helpers } from './helpers';

export function startRewrite(reading: SourceReading, guarded: boolean): Rewrite {
  const place = placeIn(reading.file);
  const files = fileNames(reading.module);
  const lineOf = (term: Term): number => {
    const { path } = partAt(reading.file, term.start);
    const file = path === undefined ? 0 : files.indexOf(ofFile(path)) + 1;
    return file * FILE_STEP + (place({ severity: 'error', message: '' }, term).excerpt?.line ?? 0);
  };
  const helpers = new Helpers(reading.dialect, guarded);
  const fastMath = reading.fastMath.size > 0;
  return { program: programOf(reading), guarded, fastMath, helpers, lineOf };
}

/** Some exports' bodies, and those of all that they call. */
export interface Gathered {
  readonly entries: readonly { name: string; body: Body; recurses: boolean }[];
  /** An export is among them only if something calls it. */
  readonly callees: ReadonlyMap<string, Body>;
  /** Enough of the callees that every cycle of calls goes through one. */
  readonly cyclic: ReadonlySet<string>;
}

export function gather({ program }: Rewrite, names: readonly string[]): Gathered {
  const [callees, cyclic] = [new Map<string, Body>(), new Set<string>()];
  const entries = names.flatMap((name) => {
    const { bodies, recursive } = reachOf(program, name);
    for (const each of recursive) cyclic.add(each);
    for (const [each, body] of bodies) {
      if (each !== name || recursive.has(name)) callees.set(each, body);
    }
    const body = bodies.get(name);
    return body ? { name, body, recurses: recursive.size > 0 } : [];
  });
  return { entries, callees, cyclic };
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
