import type { Language } from '@ea/core';
import { embeddedFrom, run, writeFiles, type RunResult } from '@ea/core/toolchain';
import { language } from '@ea/plugin-js';
import { compileAddons } from '@ea/plugin-js/native';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../testing/repository';
import { bindInto } from '../fixtures';

export const BACKENDS = ['native', 'wasm'] as const;

/** Binds into `<root>/js`, with any WebAssembly that is in `<root>/wasm`, and builds the addons. */
export async function bindWithAddons(
  root: string,
  metadata: readonly string[],
  given: Language = language,
): Promise<string> {
  const embedded = embeddedFrom((platform) => join(root, platform));
  const bindings = await bindInto(root, metadata, given, { native: true, embedded });
  await buildAddons(bindings);
  return bindings;
}

/** The C must also be clean. */
export async function buildAddons(bindings: string): Promise<void> {
  const modules = readdirSync(join(bindings, '_native')).map((file) => file.replace('.node.c', ''));
  const flags = ['-Wall', '-Wextra', '-Werror'];
  writeFiles(bindings, await compileAddons(modules, bindings, { flags }));
}

export function node(
  args: readonly string[],
  env: Readonly<Record<string, string>>,
  cwd?: string,
): Promise<RunResult> {
  return run(process.execPath, args, { env, cwd, timeLimit: 600 });
}

/** What the strictest `tsc` finds wrong with these files. */
export async function typeCheck(files: readonly string[], cwd: string): Promise<string> {
  const flags = [
    ...['--ignoreConfig', '--noEmit', '--strict', '--allowJs', '--checkJs', '--module', 'nodenext'],
    ...['--target', 'es2023', '--noUncheckedIndexedAccess', '--exactOptionalPropertyTypes'],
    ...['--noImplicitReturns', '--noPropertyAccessFromIndexSignature', '--skipDefaultLibCheck'],
  ];
  const tsc = join(ROOT, 'node_modules/.bin/tsc');
  const { stdout, stderr } = await run(tsc, [...flags, ...files], { cwd });
  return stdout + stderr;
}
