import type { Language } from '@ea/core';
import { bindFiles, buildKernel, type BindOptions } from '@ea/core/toolchain';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

export const FIXTURES = join(import.meta.dirname, 'fixtures');

/** An empty folder that lasts as long as the test file. Call it at the file's top level. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'ea-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Compiles every fixture into `folder` with the real compiler. Returns the `.ea.json` files. */
export async function buildFixtures(folder: string): Promise<string[]> {
  const metadata: string[] = [];
  for (const file of readdirSync(FIXTURES).sort()) {
    // Unoptimised, a call from one export to another really goes through the linker.
    const optLevel = file === 'twin.ea' ? 0 : undefined;
    metadata.push((await buildKernel(join(FIXTURES, file), folder, { optLevel })).metadata);
  }
  return metadata;
}

/** Binds `.ea.json` files into `<root>/<language>`, as Nx does, and returns that folder. */
export async function bindInto(
  root: string,
  metadata: readonly string[],
  language: Language,
  options?: BindOptions,
): Promise<string> {
  const folder = join(root, language.name);
  await bindFiles(metadata, language, folder, options);
  return folder;
}

/** Compiles `source` as the module `name` into `folder`. Returns its `.ea.json`. */
export async function buildSource(folder: string, name: string, source: string): Promise<string> {
  const sources = mkdtempSync(join(tmpdir(), 'ea-source-'));
  try {
    writeFileSync(join(sources, `${name}.ea`), source);
    return (await buildKernel(join(sources, `${name}.ea`), folder)).metadata;
  } finally {
    rmSync(sources, { recursive: true });
  }
}
