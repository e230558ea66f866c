import type { Tree } from '@nx/devkit';
import { failure } from '../model/diagnostic';
import { devkit } from './devkit';
import { CORE_PLUGIN } from './layout';
import { registered, withHosted } from './registry';
import { checkRoomFor } from './room';

export interface InitOptions {
  readonly skipFormat?: boolean;
}

/**
 * An `init` generator that registers core and then these packages, which should be those that a
 * plugin builds on and last itself. What is already registered is left as it is.
 */
export function initGenerator(
  ...packages: string[]
): (tree: Tree, options?: InitOptions) => Promise<void> {
  return async (tree, { skipFormat } = {}) => {
    await register(tree, [CORE_PLUGIN, ...packages.map((name) => `${name}/plugin`)]);
    ignoreOutputs(tree);
    if (!skipFormat) await (await devkit()).formatFiles(tree);
    checkRoomFor(tree);
  };
}

async function register(tree: Tree, names: readonly string[]): Promise<void> {
  const { readNxJson, updateNxJson } = await devkit();
  const nxJson = readNxJson(tree);
  if (!nxJson) throw failure('this folder has no nx.json', { hint: 'run `npx nx init` first' });
  const plugins = nxJson.plugins ?? [];
  const entries = registered(nxJson);
  const missing = names.filter((name) => !entries.some(({ plugin }) => plugin === name));
  if (missing.length === 0) return;

  // A language's targets need core's, so it must see the same files as core does.
  const { include, exclude } = entries.find(({ plugin }) => plugin === CORE_PLUGIN) ?? {};
  const added = missing.map((plugin) =>
    (include ?? exclude) ? { plugin, include, exclude } : plugin,
  );
  const all = withHosted([...plugins, ...added], (name) => missing.includes(name));
  updateNxJson(tree, { ...nxJson, plugins: all });
}

function ignoreOutputs(tree: Tree): void {
  const text = tree.read('.gitignore', 'utf8') ?? '';
  if (/^(\*\*\/)?dist\/?\s*$/m.test(text)) return;
  tree.write('.gitignore', `${text}${/(^|\n)$/.test(text) ? '' : '\n'}dist/\n`);
}
