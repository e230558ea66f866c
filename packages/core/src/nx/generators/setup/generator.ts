import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Tree } from '@nx/devkit';
import gt from 'semver/functions/gt';
import { devkit } from '../../devkit';
import { at } from '../../../toolchain/system/json';
import type { InitOptions } from '../../init';
import { checkRoomFor } from '../../room';

export interface SetupOptions {
  readonly plugins: readonly string[];
  readonly from?: string;
  readonly localCache?: boolean;
}

interface Collection {
  readonly generators: Record<
    string,
    { readonly factory?: string; readonly implementation?: string; readonly version?: string }
  >;
}

type Generator = (tree: Tree, options: InitOptions) => Promise<void>;

/** What `ea-install` has Nx do. As separate commands, most of the time would go on starting Nx. */
export default async function setup(tree: Tree, options: SetupOptions): Promise<void> {
  const { plugins, from, localCache } = options;
  const fromWorkspace = createRequire(join(tree.root, 'nx.json'));
  const generatorsOf = (
    name: string,
    file: string,
  ): { name: string; version?: string; run: () => Promise<void> }[] => {
    const folder = dirname(fromWorkspace.resolve(`${name}/package.json`));
    const { generators } = fromWorkspace(join(folder, file)) as Collection;
    return Object.entries(generators).map(([name, { factory, implementation, version }]) => ({
      name,
      version,
      run: () => {
        const path = join(folder, factory ?? implementation ?? '');
        return (fromWorkspace(path) as { default: Generator }).default(tree, { skipFormat: true });
      },
    }));
  };

  const migrations = generatorsOf('@ea/core', 'migrations.json').filter(
    ({ version }) => from && version && gt(version, from),
  );
  const inits = plugins
    .flatMap((plugin) => generatorsOf(plugin, 'generators.json'))
    .filter(({ name }) => name === 'init');
  for (const { run } of [...migrations, ...inits]) await run();
  if (localCache) await keepCacheHere(tree);
  await (await devkit()).formatFiles(tree);
  checkRoomFor(tree);
}

/**
 * Unless told where, Nx keeps its cache under a name that comes from git's remote, or else from the
 * first commit. A running daemon misses a change of that name, and every run then ends in an error.
 */
async function keepCacheHere(tree: Tree): Promise<void> {
  const { readNxJson, updateNxJson } = await devkit();
  const nxJson = readNxJson(tree) ?? {};
  const runner = at(nxJson, 'tasksRunnerOptions', 'default', 'options', 'cacheDirectory');
  if (nxJson.cacheDirectory ?? runner ?? nxJson.nxCloudId) return;
  updateNxJson(tree, { ...nxJson, cacheDirectory: '.nx/cache' });
}
