import { quote } from '../diagnostic';
import type { DocumentStruct } from '../document';
import { LIMITS } from '../limits';
import type { Struct } from '../module';
import { suggest } from '../names';
import { absentTypeHint, innermost, parseType, PRIMITIVE_TYPES, type Type } from '../types';
import { reportRepeats, type Faults, type Path } from './fault';

/** The type that `text` spells, or undefined once the fault is reported. */
export function buildType(
  text: string,
  structs: ReadonlyMap<string, unknown>,
  path: Path,
  { report, giveUp }: Faults,
): Type | undefined {
  const type = parseType(text);
  if (!type) {
    if (text.split('*', LIMITS.typeDepth + 2).length > LIMITS.typeDepth + 1) {
      giveUp(path, `this type has more than ${LIMITS.typeDepth} \`*\``, 'use fewer');
    }
    report(path, `${quote(text)} is not a type`, 'types look like `i32` or `*mut f32`');
    return undefined;
  }
  const { kind, name } = innermost(type);
  if (kind === 'struct' && !structs.has(name)) {
    const known = [...PRIMITIVE_TYPES, ...structs.keys()];
    report(path, `unknown type ${quote(name)}`, absentTypeHint(name) ?? suggest(name, known));
    return undefined;
  }
  return type;
}

/** The structs by name. One that contains itself is reported and left empty. */
export function buildStructs(
  documents: readonly DocumentStruct[],
  faults: Faults,
): Map<string, Struct> {
  reportRepeats(documents, 'struct', ['structs'], faults);
  const indexes = new Map(documents.map(({ name }, index) => [name, index]));
  const structs = new Map<string, Struct>();

  documents.forEach(({ name, doc, fields }, index) => {
    const path = ['structs', index, 'fields'];
    if (parseType(name)?.kind !== 'struct') {
      const message = `${quote(name)} is a built-in type`;
      faults.report(['structs', index, 'name'], message, 'rename the struct');
    }
    reportRepeats(fields, 'field', path, faults);
    structs.set(name, {
      name,
      doc,
      fields: fields.flatMap((field, position) => {
        const type = buildType(field.type, indexes, [...path, position, 'type'], faults);
        return type ? [{ name: field.name, type }] : [];
      }),
    });
  });
  checkNesting(structs, indexes, faults);
  return structs;
}

function checkNesting(
  structs: Map<string, Struct>,
  indexes: ReadonlyMap<string, number>,
  { report, giveUp }: Faults,
): void {
  const depths = new Map<string, number>();
  const depthOf = (name: string, enclosing: readonly string[]): number => {
    const known = depths.get(name);
    if (known !== undefined) return known;
    const path = ['structs', indexes.get(name) ?? 0, 'name'];
    const chain = [...enclosing, name];
    if (enclosing.includes(name)) {
      const cycle = chain.slice(enclosing.indexOf(name)).join(' -> ');
      const hint = 'hold an index in place of the struct';
      report(path, `struct ${quote(name)} contains itself (${cycle})`, hint);
      structs.set(name, { name, fields: [] });
      depths.set(name, 1);
      return 1;
    }

    const tooDeep = (): never =>
      giveUp(
        path,
        `struct ${quote(name)} is nested more than ${LIMITS.typeDepth} deep`,
        'flatten it',
      );
    if (chain.length > LIMITS.typeDepth) tooDeep();
    const inner = (structs.get(name)?.fields ?? []).map(({ type }) =>
      type.kind === 'struct' ? depthOf(type.name, chain) : 0,
    );
    const depth = 1 + Math.max(0, ...inner);
    if (depth > LIMITS.typeDepth) tooDeep();
    depths.set(name, depth);
    return depth;
  };
  for (const name of indexes.keys()) depthOf(name, []);
}
