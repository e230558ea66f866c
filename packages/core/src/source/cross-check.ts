import { placeIn, quote, type Diagnostic } from '../model/diagnostic';
import {
  isOutput,
  type Document,
  type DocumentExport,
  type DocumentStruct,
} from '../model/document';
import { formatType, parseType } from '../model/types';
import type { SourceReading } from './read-source';

/**
 * Compares our reading of a source with the compiler's metadata for it. A binding made from a
 * signature that the library does not have would corrupt memory, so any difference is an error.
 */
export function crossCheck(reading: SourceReading, theirs: Document, hint: string): Diagnostic[] {
  const ours = reading.document;
  const place = placeIn(reading.file);
  const spans = new Map(reading.declarations.map(({ name }) => [name.text, name]));
  const differences = [
    ...compare(ours.exports, theirs.exports, describeExport, reading.foreignExports),
    ...compare(ours.structs ?? [], theirs.structs ?? [], describeStruct, new Set()),
  ];
  return differences.map(({ name, message }) =>
    place({ severity: 'error', message, hint }, spans.get(name)),
  );
}

function compare<Item extends { readonly name: string }>(
  ours: readonly Item[],
  theirs: readonly Item[],
  describe: (item: Item) => string,
  excused: ReadonlySet<string>,
): { name: string; message: string }[] {
  const squeeze = (item: Item): string => describe(item).replace(/\s/g, '');
  const theirTexts = new Set(theirs.map(squeeze));
  const theirItems = new Map(theirs.map((item) => [item.name, item]));
  const ourNames = new Set(ours.map(({ name }) => name));

  const changed = ours
    .filter((item) => !theirTexts.has(squeeze(item)))
    .map((item) => {
      const other = theirItems.get(item.name);
      const found = other ? `\`${describe(other)}\`` : `no ${quote(item.name)}`;
      const message = `the source has \`${describe(item)}\`, but the compiler's metadata has ${found}`;
      return { name: item.name, message };
    });
  const extra = [...theirItems.keys()]
    .filter((name) => !ourNames.has(name) && !excused.has(name))
    .map((name) => ({
      name,
      message: `the compiler's metadata has ${quote(name)}, but the source does not`,
    }));
  return [...changed, ...extra];
}

function describeExport({ name, args, return_type: returns }: DocumentExport): string {
  const params = args.map((arg) => {
    const clauses = [arg.cap && `cap: ${arg.cap}`, arg.count && `count: ${arg.count}`];
    const annotation = arg.cap ? ` [${clauses.filter(Boolean).join(', ')}]` : '';
    return `${isOutput(arg) ? 'out ' : ''}${arg.name}: ${tidy(arg.type)}${annotation}`;
  });
  return `${name}(${params.join(', ')})${returns ? ` -> ${tidy(returns)}` : ''}`;
}

function describeStruct({ name, fields }: DocumentStruct): string {
  return `${name} { ${fields.map((field) => `${field.name}: ${tidy(field.type)}`).join(', ')} }`;
}

function tidy(text: string): string {
  const type = parseType(text);
  return type ? formatType(type) : text;
}
