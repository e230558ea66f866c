import { en } from 'zod/locales';
import * as z from 'zod/mini';
import type { Fault, Path } from '../build/fault';
import { EaError, quote, type Diagnostic } from '../diagnostic';
import {
  documentSchema,
  exportSchema,
  FORMAT_VERSION,
  structSchema,
  type Document,
} from '../document';
import { LIMITS, listExcess, nameExcess, type List } from '../limits';

/** Each kind of list: its key in a document, and the lists that its items hold. */
const LISTS: Record<List, { readonly key: string; readonly inner?: readonly List[] }> = {
  exports: { key: 'exports', inner: ['parameters', 'requirements', 'limits'] },
  structs: { key: 'structs', inner: ['fields'] },
  parameters: { key: 'args', inner: ['axes'] },
  axes: { key: 'shape' },
  requirements: { key: 'requires' },
  limits: { key: 'limits' },
  fields: { key: 'fields' },
};

/** Zod would list every fault, and a file can hold millions, so the long lists go item by item. */
const outlineSchema = z.extend(documentSchema, {
  exports: z.array(z.unknown()),
  structs: z.optional(z.array(z.unknown())),
});

const PARSING = { reportInput: true, error: en().localeError };

/** The document that `json` is. Throws EaError if it is newer, beyond a limit or out of shape. */
export function checkShape(json: unknown, place: (fault: Fault) => Diagnostic): Document {
  const refusal = findNewerVersion(json) ?? findExcess(json, ['exports', 'structs'], []);
  if (refusal) throw new EaError([place(refusal)]);

  const faults: Fault[] = [];
  const parse = <Value>(schema: z.ZodMiniType<Value>, value: unknown, path: Path): Value[] => {
    if (faults.length >= LIMITS.diagnostics) return [];
    const result = schema.safeParse(value, PARSING);
    if (result.success) return [result.data];
    faults.push(...result.error.issues.map((issue) => toFault(issue, path)));
    return [];
  };
  const parseList = <Item>(schema: z.ZodMiniType<Item>, key: string): Item[] =>
    itemsOf(json, key).flatMap((item, index) => parse(schema, item, [key, index]));

  const [outline] = parse(outlineSchema, json, []);
  const [exports, structs] = [
    parseList(exportSchema, 'exports'),
    parseList(structSchema, 'structs'),
  ];
  if (outline && faults.length === 0) return { ...outline, exports, structs };
  throw new EaError(faults.slice(0, LIMITS.diagnostics).map(place));
}

function findNewerVersion(json: unknown): Fault | undefined {
  const version = field(json, 'formatVersion');
  if (typeof version !== 'number' || version <= FORMAT_VERSION) return undefined;
  return {
    severity: 'error',
    path: ['formatVersion'],
    message: `version ${version} is newer than this @ea/core reads (${FORMAT_VERSION})`,
    hint: 'upgrade @ea/core, or emit the metadata again with this one',
  };
}

/** The first list or name that is beyond its limit. */
function findExcess(owner: unknown, lists: readonly List[], path: Path): Fault | undefined {
  const name = field(owner, 'name');
  const long = path.length > 0 && typeof name === 'string' && nameExcess(name);
  if (long) return { ...long, severity: 'error', excess: true, path: [...path, 'name'] };

  for (const list of lists) {
    const { key, inner = [] } = LISTS[list];
    const items = itemsOf(owner, key);
    const many = listExcess(list, items.length);
    if (many) return { ...many, severity: 'error', excess: true, path: [...path, key] };
    for (const [index, item] of items.entries()) {
      const fault = typeof item === 'object' && findExcess(item, inner, [...path, key, index]);
      if (fault) return fault;
    }
  }
  return undefined;
}

function field(owner: unknown, key: string): unknown {
  return (owner as Partial<Record<string, unknown>> | null | undefined)?.[key];
}

function itemsOf(owner: unknown, key: string): readonly unknown[] {
  const value = field(owner, key);
  return Array.isArray(value) ? value : [];
}

function toFault(issue: z.core.$ZodIssue, at: Path): Fault {
  const path = [...at, ...issue.path.map((key) => (typeof key === 'number' ? key : String(key)))];
  if (issue.input === undefined) {
    const hint = issue.code === 'invalid_type' ? `add it, as a JSON ${issue.expected}` : undefined;
    return { severity: 'error', path, message: 'this field is missing', hint };
  }
  const wanted = issue.message.replace(/^[^:]*: (?=expected)|, received .*$/g, '');
  return { severity: 'error', path, message: `${wanted}, found ${describe(issue.input)}` };
}

function describe(value: unknown): string {
  if (typeof value !== 'object' || value === null) return quote(JSON.stringify(value));
  return Array.isArray(value) ? 'an array' : 'an object';
}
