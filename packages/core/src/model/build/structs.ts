import { quote } from '../diagnostic';
import type { DocumentStruct } from '../document';
import { LIMITS } from '../limits';
import type { Struct } from '../module';
import { suggest } from '../names';
import { innermost, parseType, PRIMITIVE_TYPES, type Type } from '../types';
import { reportRepeats, type Path, type Report } from './fault';

/** The type that `text` spells, or undefined once the fault is reported. */
export function buildType(
  text: string,
  structs: ReadonlyMap<string, unknown>,
  path: Path,
  report: Report,
): Type | undefined {
  const type = parseType(text);
  if (!type) {
    const hint = `types look like \`i32\` or \`*mut f32\`, with at most ${LIMITS.typeDepth} \`*\``;
    report(path, `${quote(text)} is not a type`, hint);
    return undefined;
  }
  const { kind, name } = innermost(type);
  if (kind === 'struct' && !structs.has(name)) {
    const known = [...PRIMITIVE_TYPES, ...structs.keys()];
    report(path, `unknown type ${quote(name)}`, suggest(name, known));
    return undefined;
  }
  return type;
}

/** The structs by name. One that nests endlessly or too deeply is reported and left empty. */
export function buildStructs(
  documents: readonly DocumentStruct[],
  report: Report,
): Map<string, Struct> {
  reportRepeats(documents, 'struct', ['structs'], report);
  const indexes = new Map(documents.map(({ name }, index) => [name, index]));
  const structs = new Map<string, Struct>();

  documents.forEach(({ name, doc, fields }, index) => {
    const path = ['structs', index, 'fields'];
    if (parseType(name)?.kind !== 'struct') {
      report(['structs', index, 'name'], `${quote(name)} is a built-in type`, 'rename the struct');
    }
    reportRepeats(fields, 'field', path, report);
    structs.set(name, {
      name,
      doc,
      fields: fields.flatMap((field, position) => {
        const type = buildType(field.type, indexes, [...path, position, 'type'], report);
        return type ? [{ name: field.name, type }] : [];
      }),
    });
  });

  const depths = new Map<string, number>();
  const depthOf = (name: string, enclosing: readonly string[]): number => {
    const known = depths.get(name);
    if (known !== undefined) return known;
    const refuse = (message: string, hint: string): number => {
      report(['structs', indexes.get(name) ?? 0, 'name'], `struct ${quote(name)} ${message}`, hint);
      structs.set(name, { name, fields: [] });
      depths.set(name, 1);
      return 1;
    };
    const tooDeep = `is nested more than ${LIMITS.typeDepth} deep`;
    const chain = [...enclosing, name];
    if (enclosing.includes(name)) {
      const cycle = chain.slice(enclosing.indexOf(name)).join(' -> ');
      return refuse(`contains itself (${cycle})`, 'hold an index in place of the struct');
    }
    if (chain.length > LIMITS.typeDepth) return refuse(tooDeep, 'flatten it');

    const depth = (structs.get(name)?.fields ?? []).reduce(
      (deepest, { type }) =>
        type.kind === 'struct' ? Math.max(deepest, 1 + depthOf(type.name, chain)) : deepest,
      1,
    );
    if (depth > LIMITS.typeDepth) return refuse(tooDeep, 'flatten it');
    depths.set(name, depth);
    return depth;
  };
  for (const name of indexes.keys()) depthOf(name, []);
  return structs;
}
