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
import { run, writeFiles, type RunResult } from '@ea/core/toolchain';

export const REPOSITORY = join(import.meta.dirname, '..', '..');

export interface NxResult {
  readonly ok: boolean;
  readonly output: string;
  /** What became of each task that was reached, by its id. */
  readonly tasks: Readonly<Record<string, 'ran' | 'cached' | 'failed'>>;
}

/** An Nx workspace in a temporary folder, with its own cache and its own copy of our packages. */
export interface Workspace {
  readonly root: string;
  readonly write: (files: Readonly<Record<string, string | Uint8Array>>) => void;
  readonly read: (path: string) => string;
  /** Replaces the first `from` in a file, which must hold it. */
  readonly edit: (path: string, from: string, to: string) => void;
  readonly remove: (path: string) => void;
  readonly list: (folder: string) => string[];
  readonly nx: (...args: string[]) => Promise<NxResult>;
  readonly dispose: () => void;
}

/** Makes a workspace with core and these plugins, none of them registered yet: run their `init`. */
export function createWorkspace(plugins: readonly string[]): Workspace {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'ea-e2e-')));
  const write: Workspace['write'] = (files) => {
    writeFiles(
      root,
      Object.entries(files).map(([path, content]) => ({ path, content })),
    );
  };
  const read: Workspace['read'] = (path) => readFileSync(join(root, path), 'utf8');

  write({
    'package.json': JSON.stringify({ name: 'e2e', private: true, workspaces: ['packages/*'] }),
    'nx.json': JSON.stringify({ analytics: false, neverConnectToCloud: true }),
    '.gitignore': 'node_modules/\n.nx/\n',
    'tsconfig.base.json': readFileSync(join(REPOSITORY, 'tsconfig.base.json')),
  });
  install(root, ['core', ...plugins.map((name) => `plugin-${name}`)]);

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
    nx: (...args) => runNx(root, args),
    dispose: () => rmSync(root, { recursive: true, force: true }),
  };
}

/** Copies our packages, so that a test may edit them, and links all the others. */
function install(root: string, packages: readonly string[]): void {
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

async function runNx(root: string, args: readonly string[]): Promise<NxResult> {
  const record = join(root, '.nx', 'cache', 'run.json');
  rmSync(record, { force: true });
  const inherited = Object.keys(process.env).filter((name) => name.startsWith('NX_'));
  const result = await run(join(REPOSITORY, 'node_modules', '.bin', 'nx'), args, {
    cwd: root,
    timeLimit: 900,
    env: {
      ...Object.fromEntries(inherited.map((name) => [name, undefined])),
      NX_DAEMON: 'false',
      NX_USE_LOCAL: 'true',
      NX_CACHE_DIRECTORY: join(root, '.nx', 'cache'),
      NX_WORKSPACE_DATA_DIRECTORY: join(root, '.nx', 'workspace-data'),
      NX_DEFAULT_OUTPUT_STYLE: 'static',
      FORCE_COLOR: '0',
    },
  });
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
