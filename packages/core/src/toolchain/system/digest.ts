import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';

/** Undefined if it cannot be read. */
export function digestOfFile(path: string): string | undefined {
  try {
    return statSync(path).isFile() ? digest(readFileSync(path)) : undefined;
  } catch {
    return undefined;
  }
}

export function digest(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}
