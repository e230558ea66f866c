import {
  cpSync,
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
import { runChecked, type RunOptions } from '@ea/core/toolchain';
import { expect } from 'vitest';
import { fill, type Files } from '../testing/files';
import { ROOT } from '../testing/repository';
import { isolation, runNx, type NxResult } from './nx';
import { IS_OWN_NX, moduleFolder } from './nx-version';

/** An Nx workspace in a temporary folder, with its own cache. */
export interface Workspace {
  readonly root: string;
  /** With which to run a program here. */
  readonly options: () => RunOptions;
  readonly write: (files: Files) => void;
  readonly read: (path: string) => string;
  /** Replaces the first `from` in a file, which must hold it. */
  readonly edit: (path: string, from: string, to: string) => void;
  /** Sets these keys of `nx.json`. */
  readonly configure: (settings: object) => void;
  readonly remove: (path: string) => void;
  readonly list: (folder: string) => string[];
  readonly nx: (...args: string[]) => Promise<NxResult>;
  /** The same, for a run that must succeed. */
  readonly pass: (...args: string[]) => Promise<NxResult>;
  /** Runs a program that must succeed, and returns what it printed. */
  readonly run: (program: string, ...args: string[]) => Promise<string>;
  readonly dispose: () => void;
}

/** Makes a workspace with core and these plugins, none of them registered yet: run their `init`. */
export function createWorkspace(plugins: readonly string[], env?: RunOptions['env']): Workspace {
  const workspace = emptyWorkspace(env);
  workspace.write({
    'package.json': JSON.stringify({ name: 'e2e', private: true, workspaces: ['packages/*'] }),
    'nx.json': JSON.stringify({ analytics: false, neverConnectToCloud: true }),
    '.gitignore': 'node_modules/\n.nx/\n',
  });
  // Nx 22 loads no plugin from the workspace's own packages unless this file is there.
  if (!IS_OWN_NX) workspace.write({ 'tsconfig.base.json': '{ "compilerOptions": {} }' });
  linkPackages(workspace.root, ['core', ...plugins.map((name) => `plugin-${name}`)]);
  return workspace;
}

/** An empty folder. Whatever is run in it gets these variables. */
export function emptyWorkspace(env: RunOptions['env'] = {}, prefix = 'ea-e2e-'): Workspace {
  const root = realpathSync(mkdtempSync(join(tmpdir(), prefix)));
  const write: Workspace['write'] = (files) => void fill(root, files);
  const read: Workspace['read'] = (path) => readFileSync(join(root, path), 'utf8');
  const options = (): RunOptions => ({
    cwd: root,
    timeLimit: 900,
    env: { ...isolation(root), ...env },
  });

  return {
    root,
    options,
    write,
    read,
    edit: (path, from, to) => {
      if (!read(path).includes(from)) throw new Error(`${path} does not hold ${from}`);
      write({ [path]: read(path).replace(from, () => to) });
    },
    configure: (settings) =>
      write({
        'nx.json': JSON.stringify({ ...(JSON.parse(read('nx.json')) as object), ...settings }),
      }),
    remove: (path) => rmSync(join(root, path), { recursive: true }),
    list: (folder) => readdirSync(join(root, folder)).sort(),
    nx: (...args) => runNx(root, args, options()),
    pass: async (...args) => {
      const result = await runNx(root, args, options());
      expect(result.ok, result.output).toBe(true);
      return result;
    },
    run: (program, ...args) => runChecked(`run ${args.join(' ')}`, program, args, options()),
    dispose: () => rmSync(root, { recursive: true, force: true }),
  };
}

/**
 * Copies our built packages, so that a test may edit them, and links all the others. Given their
 * source too, Nx would run that, which takes twice as long. The examples are run that way.
 */
function linkPackages(root: string, packages: readonly string[]): void {
  mkdirSync(join(root, 'node_modules', '@ea'), { recursive: true });
  for (const name of readdirSync(join(ROOT, 'node_modules'))) {
    if (name === '@ea' || name.startsWith('.')) continue;
    symlinkSync(moduleFolder(name), join(root, 'node_modules', name));
  }
  for (const name of packages) {
    const source = join(ROOT, 'packages', name);
    cpSync(source, join(root, 'packages', name), {
      recursive: true,
      filter: (path) => !/^\/src$|\/target$/.test(path.slice(source.length)),
    });
    symlinkSync(join(root, 'packages', name), join(root, 'node_modules', '@ea', name));
  }
}
