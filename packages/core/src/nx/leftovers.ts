// A project whose last kernel is deleted has no targets left to tidy up, so core keeps a record.
import { existsSync, lstatSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import type { ProjectGraph, Task } from '@nx/devkit';
import { writeFiles } from '../toolchain/system/files';
import { readJson } from './inference/json';
import { BUILD_FOLDER, dataFolder, modulesOf } from './layout';

/** What our tasks left in a project. Paths are from the workspace root. */
interface Written {
  readonly sources: readonly string[];
  /** Each output, with the time by which its task had finished. */
  readonly outputs: Readonly<Record<string, number>>;
}

/** By the project's folder. */
type Ledger = Record<string, Written>;

const LEDGER = 'ea-outputs.json';

/** Notes the outputs of those of the finished tasks that are ours. */
export function recordOutputs(root: string, { nodes }: ProjectGraph, tasks: readonly Task[]): void {
  const ledger = readLedger(root);
  const now = Date.now() + 1;
  for (const { target, outputs } of tasks) {
    const project = nodes[target.project]?.data;
    if (!project?.targets?.[target.target]?.metadata?.technologies?.includes('ea')) continue;
    const inProject = (path: string): string => posix.join(project.root, path);
    const own = [...outputs, inProject(BUILD_FOLDER)].filter((path) =>
      path.startsWith(inProject('dist/')),
    );
    ledger[project.root] = {
      sources: modulesOf(project).map(({ path }) => inProject(path)),
      outputs: {
        ...ledger[project.root]?.outputs,
        ...Object.fromEntries(own.map((path) => [path, now])),
      },
    };
  }
  if (Object.keys(ledger).length > 0) writeLedger(root, ledger);
}

/** Removes the outputs of projects whose kernels are all gone, but no file changed since. */
export function removeLeftovers(root: string, { nodes }: ProjectGraph): void {
  const projects = Object.values(nodes).filter(({ data }) => modulesOf(data).length > 0);
  const alive = new Set(projects.map(({ data }) => data.root));
  const entries = Object.entries(readLedger(root));
  const kept = entries.filter(
    ([folder, { sources }]) =>
      alive.has(folder) || sources.some((path) => existsSync(join(root, path))),
  );
  if (kept.length === entries.length) return;

  for (const [folder, { outputs }] of entries.filter((entry) => !kept.includes(entry))) {
    for (const [path, time] of Object.entries(outputs)) {
      removeUnchanged(join(root, path), time);
      removeIfEmpty(dirname(join(root, path)));
    }
    removeIfEmpty(join(root, folder, 'dist'));
  }
  writeLedger(root, Object.fromEntries(kept));
}

function removeUnchanged(path: string, since: number): void {
  const status = lstatSync(path, { throwIfNoEntry: false });
  if (status?.isDirectory()) {
    for (const name of readdirSync(path)) removeUnchanged(join(path, name), since);
    removeIfEmpty(path);
  } else if (status && status.ctimeMs <= since) {
    // Unlike the time of modification, this one is also set when a file is moved or copied here.
    rmSync(path);
  }
}

function removeIfEmpty(folder: string): void {
  const status = lstatSync(folder, { throwIfNoEntry: false });
  if (status?.isDirectory() && readdirSync(folder).length === 0) rmdirSync(folder);
}

function readLedger(root: string): Ledger {
  return (readJson(join(dataFolder(root), LEDGER)) ?? {}) as Ledger;
}

function writeLedger(root: string, ledger: Ledger): void {
  writeFiles(dataFolder(root), [{ path: LEDGER, content: JSON.stringify(ledger) }]);
}
