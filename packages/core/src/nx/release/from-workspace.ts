// What the workspace has installed, and core does not depend on: Nx itself, and the language plugins.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { ProjectConfiguration } from '@nx/devkit';
import { at, textAt } from '../../toolchain/system/json';
import { run, type RunOptions, type RunResult } from '../../toolchain/system/run';
import { stageOf, type Stage } from '../layout';

export function fromWorkspace(root: string): NodeJS.Require {
  return createRequire(join(root, 'nx.json'));
}

/** Runs the workspace's Nx from within a task. */
export function runNx(
  root: string,
  args: readonly string[],
  options?: RunOptions,
): Promise<RunResult> {
  const load = fromWorkspace(root);
  const bin = textAt(load('nx/package.json'), 'bin', 'nx') ?? '';
  const script = join(dirname(load.resolve('nx/package.json')), bin);
  const env = { NX_FORKED_TASK_EXECUTOR: undefined };
  return run(process.execPath, [script, ...args], { ...options, cwd: root, env });
}

/** A target that a language plugin has given a project. */
export interface LanguageTarget {
  readonly name: string;
  /** The plugin's package. */
  readonly plugin: string;
  readonly options: Readonly<Record<string, unknown>>;
}

/** A project's targets of one stage, whatever they are called. */
export function targetsOf({ targets = {} }: ProjectConfiguration, stage: Stage): LanguageTarget[] {
  return Object.entries(targets).flatMap(([name, target]) => {
    const [plugin = '', executor] = target.executor?.split(':') ?? [];
    if (executor !== stage || !target.metadata?.technologies?.includes('ea')) return [];
    const usual = at(target, 'configurations', target.defaultConfiguration ?? '') as object;
    return { name, plugin, options: { ...(target.options as object), ...usual } };
  });
}

/** The language of a `package-` target, which its output folder is named after. */
export function languageOf({ targets }: ProjectConfiguration, { name }: LanguageTarget): string {
  return stageOf(targets?.[name]?.outputs?.[0]?.split('/').at(-1) ?? '').language;
}

/** What a plugin exports from one of its entries, if it has that entry. */
export function entryOf(root: string, plugin: string, entry: string): unknown {
  const load = fromWorkspace(root);
  const hasEntry = at(load(`${plugin}/package.json`), 'exports', `./${entry}`);
  return hasEntry ? load(`${plugin}/${entry}`) : undefined;
}
