import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';

const DOCS = join(import.meta.dirname, '..', '..', 'docs');

/** Copies the manual into `dist/docs`, so that `ea docs` works where there is no clone. */
export function manual(): Plugin {
  return {
    name: 'manual',
    generateBundle(): void {
      for (const page of readdirSync(DOCS).filter((name) => name.endsWith('.md'))) {
        const source = readFileSync(join(DOCS, page));
        this.emitFile({ type: 'asset', fileName: `docs/${page}`, source });
      }
    },
  };
}
