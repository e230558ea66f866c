import type { Tree } from '@nx/devkit';
import { devkit } from '../../devkit';
import { withHosted } from '../../registry';
import { checkRoomFor } from '../../room';

/** A migration too: moves the language plugins of an `nx.json` into core's entry. */
export default async function hostPlugins(tree: Tree): Promise<void> {
  const { formatFiles, readNxJson, updateNxJson } = await devkit();
  const nxJson = readNxJson(tree);
  if (!nxJson?.plugins) return;
  const plugins = withHosted(nxJson.plugins);
  if (plugins.length === nxJson.plugins.length) return;
  updateNxJson(tree, { ...nxJson, plugins });
  await formatFiles(tree);
  checkRoomFor(tree);
}
