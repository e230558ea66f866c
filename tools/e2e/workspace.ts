import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { run, runChecked, writeFiles, type RunOptions, type RunResult } from '@ea/core/toolchain';

export const REPOSITORY = join(import.meta.dirname, '..', '..');

export interface NxResult {
  readonly ok: boolean;
  readonly output: string;
  /** What became of each task that was reached, by its id. */
  readonly tasks: Readonly<Record<string, 'ran' | 'cached' | 'failed'>>;
}

/** An Nx workspace in a temporary folder, with its own cache. */
export interface Workspace {
  readonly root: string;
  readonly write: (files: Readonly<Record<string, string | Uint8Array>>) => void;
  readonly read: (path: string) => string;
  /** Replaces the first `from` in a file, which must hold it. */
  readonly edit: (path: string, from: string, to: string) => void;
  readonly remove: (path: string) => void;
  readonly list: (folder: string) => string[];
  readonly nx: (...args: string[]) => Promise<NxResult>;
  /** Runs a program that must succeed, and returns what it printed. */
  readonly run: (program: string, ...args: string[]) => Promise<string>;
  readonly dispose: () => void;
}

/** Makes a workspace with core and these plugins, none of them registered yet: run their `init`. */
export function createWorkspace(plugins: readonly string[]): Workspace {
  const workspace = emptyWorkspace();
  workspace.write({
    'package.json': JSON.stringify({ name: 'e2e', private: true, workspaces: ['packages/*'] }),
    'nx.json': JSON.stringify({ analytics: false, neverConnectToCloud: true }),
    '.gitignore': 'node_modules/\n.nx/\n',
    'tsconfig.base.json': readFileSync(join(REPOSITORY, 'tsconfig.base.json')),
  });
  linkPackages(workspace.root, ['core', ...plugins.map((name) => `plugin-${name}`)]);
  return workspace;
}

/** An empty folder. Whatever is run in it gets these variables. */
export function emptyWorkspace(env: RunOptions['env'] = {}, prefix = 'ea-e2e-'): Workspace {
  const root = realpathSync(mkdtempSync(join(tmpdir(), prefix)));
  const write: Workspace['write'] = (files) => {
    writeFiles(
      root,
      Object.entries(files).map(([path, content]) => ({ path, content })),
    );
  };
  const read: Workspace['read'] = (path) => readFileSync(join(root, path), 'utf8');
  const options = (): RunOptions => ({
    cwd: root,
    timeLimit: 900,
    env: { ...isolation(root), ...env },
  });

  return {
    root,
    write,
    read,
    edit: (path, from, to) => {
      if (!read(path).includes(from)) throw new Error(`${path} does not hold ${from}`);
      write({ [path]: read(path).replace(from, () => to) });
    },
    remove: (path) => rmSync(join(root, path), { recursive: true }),
    list: (folder) => readdirSync(join(root, folder)).sort(),
    nx: (...args) => runNx(root, args, options()),
    run: (program, ...args) => runChecked(`run ${args.join(' ')}`, program, args, options()),
    dispose: () => rmSync(root, { recursive: true, force: true }),
  };
}

/** Copies our packages, so that a test may edit them, and links all the others. */
export function linkPackages(root: string, packages: readonly string[]): void {
  mkdirSync(join(root, 'node_modules', '@ea'), { recursive: true });
  for (const name of readdirSync(join(REPOSITORY, 'node_modules'))) {
    if (name === '@ea' || name.startsWith('.')) continue;
    symlinkSync(join(REPOSITORY, 'node_modules', name), join(root, 'node_modules', name));
  }
  for (const name of packages) {
    const source = join(REPOSITORY, 'packages', name);
    cpSync(source, join(root, 'packages', name), {
      recursive: true,
      filter: (path) => !/\/(dist|target)$|\.test\.ts$/.test(path.slice(source.length)),
    });
    symlinkSync(join(root, 'packages', name), join(root, 'node_modules', '@ea', name));
  }
}

function isolation(root: string): RunOptions['env'] {
  const inherited = Object.keys(process.env).filter((name) => /^(NX|GIT)_/.test(name));
  return {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    NX_DAEMON: 'false',
    NX_USE_LOCAL: 'true',
    NX_CACHE_DIRECTORY: join(root, '.nx', 'cache'),
    NX_WORKSPACE_DATA_DIRECTORY: join(root, '.nx', 'workspace-data'),
    NX_DEFAULT_OUTPUT_STYLE: 'static',
    FORCE_COLOR: '0',
    npm_config_audit: 'false',
    npm_config_prefer_offline: 'true',
  };
}

async function runNx(root: string, args: string[], options: RunOptions): Promise<NxResult> {
  const record = join(root, '.nx', 'cache', 'run.json');
  rmSync(record, { force: true });
  const nx = join(root, 'node_modules', 'nx', 'dist', 'bin', 'nx.js');
  const result = await run(process.execPath, [nx, ...args], options);
  return { ok: result.ok, output: outputOf(result), tasks: readOutcomes(record) };
}

function outputOf({ stdout, stderr }: RunResult): string {
  return stripVTControlCharacters(stdout + stderr);
}

function readOutcomes(record: string): NxResult['tasks'] {
  if (!existsSync(record)) return {};
  const { tasks } = JSON.parse(readFileSync(record, 'utf8')) as {
    tasks: { taskId: string; cacheStatus: string; status: number }[];
  };
  return Object.fromEntries(
    tasks.map(({ taskId, cacheStatus, status }) => {
      if (status !== 0) return [taskId, 'failed'];
      return [taskId, cacheStatus === 'cache-miss' ? 'ran' : 'cached'];
    }),
  );
}
