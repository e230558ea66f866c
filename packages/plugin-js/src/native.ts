import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { quote } from '@ea/core';
import {
  compileC,
  forAll,
  inScratch,
  type NativeBuilder,
  type OutputFile,
} from '@ea/core/toolchain';
import { addonFileName, addonSourcePath } from './generate/layout';

const FLAGS = ['-shared', '-fPIC', '-O2', '-fvisibility=hidden', '-fno-plt', '-s'];

/** For `ea bind --js --native`. */
export const buildNative: NativeBuilder = buildNativeFor();

/** The same, for libraries of that target. */
export function buildNativeFor(targetTriple?: string): NativeBuilder {
  return (modules, folder) =>
    compileAddons(
      modules.map(({ name }) => name),
      folder,
      { targetTriple },
    );
}

/** Compiles the C that was printed into `folder`. Node-API is stable, so any Node loads the result. */
export function compileAddons(
  modules: readonly string[],
  folder: string,
  { targetTriple, flags = [] }: { targetTriple?: string; flags?: readonly string[] } = {},
): Promise<OutputFile[]> {
  const headers = join(dirname(require.resolve('node-api-headers/package.json')), 'include');
  return inScratch((scratch) =>
    forAll(modules, async (module) => {
      const path = addonFileName(module);
      const files = [addonSourcePath(module), '-o', join(scratch, path)];
      await compileC(
        `compile the addon of ${quote(module)}`,
        [...FLAGS, ...flags, '-isystem', headers, ...files],
        { cwd: resolve(folder), targetTriple },
      );
      return { path, content: readFileSync(join(scratch, path)), executable: true };
    }),
  );
}
