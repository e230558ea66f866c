import { readFileSync } from 'node:fs';
import { parse } from 'jsonc-parser';
import { decodeText } from '../../model/decode';

/** A faulty file reads as undefined: the graph must still build, and its own task reports it. */
export function readJson(path: string): unknown {
  try {
    return parse(decodeText(readFileSync(path)), undefined, { allowTrailingComma: true });
  } catch {
    return undefined;
  }
}

/** The value at a path of keys in JSON of unknown shape. */
export function at(json: unknown, ...keys: string[]): unknown {
  return keys.reduce((value, key) => (value as Record<string, unknown> | null)?.[key], json);
}

export function textAt(json: unknown, ...keys: string[]): string | undefined {
  const value = at(json, ...keys);
  return typeof value === 'string' ? value : undefined;
}
