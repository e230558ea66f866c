import type { Language } from '@ea/core';
import {
  bindFiles,
  buildKernel,
  inScratch,
  type BindOptions,
  type BuildOptions,
} from '@ea/core/toolchain';
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sharedFolderAsync } from '../testing/shared';

export const FIXTURES = join(import.meta.dirname, 'fixtures');

/** A kernel, and its committed bindings by language. */
export const SAMPLE = join(import.meta.dirname, 'sample');

/** Compiles every fixture into `folder` with the real compiler. Returns the `.ea.json` files. */
export async function buildFixtures(folder: string, options?: BuildOptions): Promise<string[]> {
  if (options) return compileFixtures(folder, options);
  const built = await sharedFolderAsync('fixtures', (each) => compileFixtures(each, {}));
  cpSync(built, folder, { recursive: true });
  const names = readdirSync(built).filter((name) => name.endsWith('.ea.json'));
  return names.sort().map((name) => join(folder, name));
}

async function compileFixtures(folder: string, options: BuildOptions): Promise<string[]> {
  const metadata: string[] = [];
  for (const file of readdirSync(FIXTURES)
    .filter((name) => name.endsWith('.ea'))
    .sort()) {
    // Unoptimised, a call from one export to another really goes through the linker.
    const optLevel = file === 'twin.ea' ? 0 : undefined;
    metadata.push(
      (await buildKernel(join(FIXTURES, file), folder, { ...options, optLevel })).metadata,
    );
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
export function buildSource(
  folder: string,
  name: string,
  source: string,
  options?: BuildOptions,
): Promise<string> {
  return inScratch(async (sources) => {
    writeFileSync(join(sources, `${name}.ea`), source);
    return (await buildKernel(join(sources, `${name}.ea`), folder, options)).metadata;
  });
}
