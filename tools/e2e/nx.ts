import { run, type RunOptions, type RunResult } from '@ea/core/toolchain';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';

export interface NxResult {
  readonly ok: boolean;
  readonly output: string;
  /** What became of each task that was reached, by its id. */
  readonly tasks: Readonly<Record<string, 'ran' | 'cached' | 'failed'>>;
}

/** Variables that keep a workspace's Nx, git and npm apart from those that run the tests. */
export function isolation(root: string): RunOptions['env'] {
  const inherited = Object.keys(process.env).filter((name) => /^(NX|GIT)_/.test(name));
  return {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    NX_DAEMON: 'false',
    // A process for each plugin would triple the time of a command.
    NX_ISOLATE_PLUGINS: 'false',
    NX_USE_LOCAL: 'true',
    NX_CACHE_DIRECTORY: join(root, '.nx', 'cache'),
    NX_WORKSPACE_DATA_DIRECTORY: join(root, '.nx', 'workspace-data'),
    NX_DEFAULT_OUTPUT_STYLE: 'static',
    FORCE_COLOR: '0',
    npm_config_audit: 'false',
    npm_config_prefer_offline: 'true',
  };
}

/** For commands that fetch nothing. Reading certificates would double the start of each process. */
export const OFFLINE = { NODE_EXTRA_CA_CERTS: undefined };

export function runNx(root: string, args: string[], options: RunOptions): Promise<NxResult> {
  const folder = join(root, 'node_modules', 'nx');
  const { bin } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as {
    bin: { nx: string };
  };
  const nx = join(folder, bin.nx);
  const env = { ...options.env, ...OFFLINE };
  return observe(root, () => run(process.execPath, [nx, ...args], { ...options, env }));
}

/** Starts a program that runs Nx in a workspace, and tells what became of the tasks. */
export async function observe(root: string, start: () => Promise<RunResult>): Promise<NxResult> {
  const record = join(root, '.nx', 'cache', 'run.json');
  rmSync(record, { force: true });
  const { ok, stdout, stderr } = await start();
  return { ok, output: stripVTControlCharacters(stdout + stderr), tasks: readOutcomes(record) };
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
