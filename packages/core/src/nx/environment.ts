// Nx hashes a task with its `.env` files, which may name a compiler, but starts a batch without
// them. It has no public reader of them, so this follows its manual, with the libraries it uses.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Task as NxTask } from '@nx/devkit';

type Variables = Record<string, string>;

/** Nx reads these as it starts, so a batch inherits their variables. */
const READ_AT_START = ['.env', '.local.env', '.env.local'];

/** Takes on the first task's variables, and returns the tasks that have the same. */
export async function enterEnvironment(
  root: string,
  tasks: readonly NxTask[],
): Promise<readonly NxTask[]> {
  if (process.env.NX_LOAD_DOT_ENV_FILES === 'false') return tasks;
  // Few workspaces have such a file, and the others need not load its reader.
  const folders = ['.', ...tasks.map(({ projectRoot = '.' }) => projectRoot)];
  const names = folders.flatMap((folder) => readdirSync(join(root, folder)));
  if (!names.some((name) => name.includes('.env'))) return tasks;

  const environments = await Promise.all(tasks.map((task) => environmentOf(root, task)));
  Object.assign(process.env, environments[0]);
  return tasks.filter((_, index) => isDeepStrictEqual(environments[index], environments[0]));
}

/** The variables that Nx would give the task in a process of its own. */
export async function environmentOf(root: string, task: NxTask): Promise<Variables> {
  const inherited = new Map(Object.entries(process.env as Variables));
  // Else the workspace's value would win over the project's.
  for (const file of READ_AT_START) {
    for (const [name, value] of Object.entries(await load(root, [file], {}))) {
      if (inherited.get(name) === value) inherited.delete(name);
    }
  }
  return load(root, filesOf(task), Object.fromEntries(inherited));
}

/** The most specific first, since the first value of a variable counts. */
function filesOf({ projectRoot = '.', target: { target, configuration } }: NxTask): string[] {
  const subjects = configuration ? [`${target}.${configuration}`, configuration, target] : [target];
  const names = [...subjects.map((subject) => `.${subject}`), ''].flatMap((part) =>
    part
      ? [`.env${part}.local`, `.env${part}`, `${part}.local.env`, `${part}.env`]
      : ['.env.local', '.local.env', '.env'],
  );
  return [projectRoot, '.'].flatMap((folder) => names.map((name) => join(folder, name)));
}

async function load(root: string, files: readonly string[], set: Variables): Promise<Variables> {
  const [{ parse, populate }, { expand }] = await Promise.all([
    import('dotenv'),
    import('dotenv-expand'),
  ]);
  const parsed: Variables = {};
  for (const path of files.map((file) => join(root, file))) {
    // A Python environment is often a folder of this name.
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) {
      populate(parsed, parse(readFileSync(path)));
    }
  }
  const processEnv = { ...parsed, ...set };
  expand({ parsed, processEnv });
  return processEnv;
}
