import type { Language } from '@ea/core';
import { bindFiles, buildKernel } from '@ea/core/toolchain';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { FIXTURES } from './fixtures';

export const SAMPLE = join(import.meta.dirname, 'sample');

/**
 * Compares the binding of the specification's exports with the committed one, which is there so
 * that a review sees what users get. `npx vitest run sample -u` rewrites it.
 */
export async function expectSample(language: Language, scratch: string): Promise<void> {
  const { metadata } = await buildKernel(join(FIXTURES, 'spec.ea'), join(scratch, 'lib'));
  const { files } = await bindFiles([metadata], language, join(scratch, language.name));
  const folder = join(SAMPLE, language.name);
  for (const { path, text } of files) await expect(text).toMatchFileSnapshot(join(folder, path));

  const paths = new Set(files.map(({ path }) => join(folder, path)));
  const committed = readdirSync(SAMPLE, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  expect(committed.filter((path) => path.startsWith(`${folder}/`) && !paths.has(path))).toEqual([]);
}
