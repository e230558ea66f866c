import { LIMITS } from '../limits';
import type { Fault, Path } from './fault';

/**
 * The first list or name that is beyond its limit. It takes a document whose shape has not been
 * checked, since checking a huge one is what would take the time.
 */
export function findExcess(document: unknown): Fault | undefined {
  return (
    inList(
      document,
      [],
      'exports',
      'exports',
      LIMITS.exports,
      'split the file',
      (each, path) =>
        inMembers(each, path, 'args', 'parameters') ??
        inMembers(each, path, 'requires', 'requirements'),
    ) ??
    inList(document, [], 'structs', 'structs', LIMITS.structs, 'split the file', (each, path) =>
      inMembers(each, path, 'fields', 'fields'),
    )
  );
}

function inMembers(owner: unknown, path: Path, key: string, what: string): Fault | undefined {
  return inList(owner, path, key, what, LIMITS.members, 'use fewer', () => undefined);
}

function inList(
  owner: unknown,
  ownerPath: Path,
  key: string,
  what: string,
  limit: number,
  hint: string,
  inItem: (item: unknown, path: Path) => Fault | undefined,
): Fault | undefined {
  const items = field(owner, key);
  if (!Array.isArray(items)) return undefined;
  if (items.length > limit) {
    const message = `there are ${items.length} ${what}, and the limit is ${limit}`;
    return { severity: 'error', path: [...ownerPath, key], message, hint };
  }
  for (const [index, item] of items.entries()) {
    const path = [...ownerPath, key, index];
    const fault = inName(field(item, 'name'), [...path, 'name']) ?? inItem(item, path);
    if (fault) return fault;
  }
  return undefined;
}

function inName(name: unknown, path: Path): Fault | undefined {
  if (typeof name !== 'string' || name.length <= LIMITS.nameLength) return undefined;
  const message = `this name has ${name.length} characters, and the limit is ${LIMITS.nameLength}`;
  return { severity: 'error', path, message, hint: 'shorten it' };
}

function field(owner: unknown, key: string): unknown {
  return (owner as Partial<Record<string, unknown>> | null | undefined)?.[key];
}
