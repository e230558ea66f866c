import type { NxJsonConfiguration, Tree } from '@nx/devkit';
import { failure } from '../model/diagnostic';
import { devkit } from './devkit';
import { nxFeatures } from './inference/older-nx';
import { CORE_PLUGIN } from './layout';
import { registered, withHosted } from './registry';
import { checkRoomFor } from './room';

export interface InitOptions {
  readonly skipFormat?: boolean;
}

/** Only a workspace that is new to core gets these. */
const USUAL_TARGETS = { buildTargetName: 'build', testTargetName: 'test', lintTargetName: 'lint' };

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
  const added = missing.map((plugin) => {
    if (plugin === CORE_PLUGIN) return { plugin, options: USUAL_TARGETS };
    return (include ?? exclude) ? { plugin, include, exclude } : plugin;
  });
  const all = withHosted([...plugins, ...added], (name) => missing.includes(name));
  if (missing.includes(CORE_PLUGIN) && nxFeatures(tree.root)('spread')) keepInferredLists(nxJson);
  updateNxJson(tree, { ...nxJson, plugins: all });
}

/** A default's lists would replace those with which those targets reach ours. */
function keepInferredLists({ targetDefaults = {} }: NxJsonConfiguration): void {
  for (const name of Object.values(USUAL_TARGETS)) {
    const defaults = [targetDefaults[name] ?? []].flat();
    for (const list of defaults.flatMap(({ dependsOn, inputs }) => [dependsOn, inputs])) {
      if (list && !list.includes('...')) list.push('...');
    }
  }
}

function ignoreOutputs(tree: Tree): void {
  const text = tree.read('.gitignore', 'utf8') ?? '';
  if (/^(\*\*\/)?dist\/?\s*$/m.test(text)) return;
  tree.write('.gitignore', `${text}${/(^|\n)$/.test(text) ? '' : '\n'}dist/\n`);
}
