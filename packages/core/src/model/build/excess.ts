import type { Complaint } from '../diagnostic';
import { LIMITS } from '../limits';
import type { Fault, Path } from './fault';

/** Each kind of list, by the word for its items: its key in a document, and its limit. */
const LISTS = {
  exports: { key: 'exports', limit: LIMITS.exports, inner: ['parameters', 'requirements'] },
  structs: { key: 'structs', limit: LIMITS.structs, inner: ['fields'] },
  parameters: { key: 'args', limit: LIMITS.members, inner: [] },
  requirements: { key: 'requires', limit: LIMITS.members, inner: [] },
  fields: { key: 'fields', limit: LIMITS.members, inner: [] },
} as const;

type List = keyof typeof LISTS;

export function tooMany(list: List): Complaint {
  const { limit, inner } = LISTS[list];
  const hint = inner.length > 0 ? 'split the file' : 'use fewer';
  return { severity: 'error', message: `there are more than ${limit} ${list}`, hint };
}

/**
 * The first list or name that is beyond its limit. It takes a document whose shape has not been
 * checked, since checking a huge one is what would take the time.
 */
export function findExcess(
  owner: unknown,
  lists: readonly List[] = ['exports', 'structs'],
  path: Path = [],
): Fault | undefined {
  const name = field(owner, 'name');
  if (path.length > 0 && typeof name === 'string' && name.length > LIMITS.nameLength) {
    const message = `this name has more than ${LIMITS.nameLength} characters`;
    return { severity: 'error', path: [...path, 'name'], message, hint: 'shorten it' };
  }
  for (const list of lists) {
    const { key, limit, inner } = LISTS[list];
    const items = field(owner, key);
    if (!Array.isArray(items)) continue;
    if (items.length > limit) return { ...tooMany(list), path: [...path, key] };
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
