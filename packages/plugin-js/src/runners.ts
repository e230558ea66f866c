// How a consumer runs its own tests.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { at, textAt } from '@ea/core/inference';

interface Runner {
  readonly plugin: RegExp;
  /** The plugin's option that names the target. */
  readonly option: string;
  readonly isConfigured: (file: string, read: () => string) => boolean;
}

const JEST: Runner = {
  plugin: /^@nx\/jest\/plugin$/,
  option: 'targetName',
  isConfigured: (file) => /^jest\.config\./.test(file),
};

const RUNNERS: readonly Runner[] = [
  {
    plugin: /^@nx\/vitest(\/plugin)?$/,
    option: 'testTargetName',
    isConfigured: (file, read) =>
      /^vitest\.config\./.test(file) || (/^vite\.config\./.test(file) && /\btest\s*:/.test(read())),
  },
  JEST,
];

/** The targets that those of nx.json's `plugins` infer in a folder, which wait for nothing. */
export function inferredTests(folder: string, plugins: readonly unknown[]): string[] {
  return plugins.flatMap((entry) => {
    const name = typeof entry === 'string' ? entry : (textAt(entry, 'plugin') ?? '');
    const runner = RUNNERS.find(({ plugin }) => plugin.test(name));
    if (!runner || !hasConfig(folder, runner)) return [];
    return textAt(at(entry, 'options'), runner.option) ?? 'test';
  });
}

/** Whether vitest would fail on its tests, as they are written for something else. */
export function hasOtherRunner(folder: string, manifest: unknown): boolean {
  const script = textAt(at(manifest, 'scripts'), 'test');
  return hasConfig(folder, JEST) || (script !== undefined && !/\b(vitest|nx)\b/.test(script));
}

/** Whether vitest would find any by default. */
export function hasTests(folder: string): boolean {
  return readdirSync(folder, { withFileTypes: true }).some((entry) =>
    entry.isDirectory()
      ? !/^(node_modules|dist|\..*)$/.test(entry.name) && hasTests(join(folder, entry.name))
      : /\.(test|spec)\.[cm]?[jt]sx?$/.test(entry.name),
  );
}

function hasConfig(folder: string, { isConfigured }: Runner): boolean {
  try {
    const read = (file: string) => (): string => readFileSync(join(folder, file), 'utf8');
    return readdirSync(folder).some((file) => isConfigured(file, read(file)));
  } catch {
    // The graph must build whatever the folder's state.
    return false;
  }
}
