import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** That of `@ea/core`. */
export function ownVersion(): string {
  const text = readFileSync(join(__dirname, '..', '..', 'package.json'), 'utf8');
  return (JSON.parse(text) as { version: string }).version;
}
