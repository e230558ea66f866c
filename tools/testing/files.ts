import { writeFiles } from '@ea/core/toolchain';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/** Contents by path. */
export type Files = Readonly<Record<string, string | Uint8Array>>;

/** An empty folder that lasts as long as the test file. Call it at the file's top level. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'ea-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Writes the files, and returns the folder. */
export function fill(folder: string, files: Files): string {
  writeFiles(
    folder,
    Object.entries(files).map(([path, content]) => ({ path, content })),
  );
  return folder;
}
