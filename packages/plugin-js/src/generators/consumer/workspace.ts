// What a new consumer needs of the workspace's own files.
import { at } from '@ea/core/inference';
import {
  addDependenciesToPackageJson,
  readNxJson,
  updateJson,
  updateNxJson,
  type Tree,
} from '@nx/devkit';
import { minimatch } from 'minimatch';
import { parseDocument } from 'yaml';
import { VITEST } from '../../versions';

const PNPM = 'pnpm-workspace.yaml';

/** Lists the folder among the package manager's workspaces, unless a pattern has it already. */
export function joinWorkspaces(tree: Tree, root: string, manager: string): void {
  const withRoot = (given: unknown): string[] => {
    const patterns = Array.isArray(given) ? given.map(String) : [];
    const isListed = patterns.some(
      (each) => !each.startsWith('!') && minimatch(root, each.replace(/^\.\/|\/$/g, '')),
    );
    return isListed ? patterns : [...patterns, root];
  };
  if (manager === 'pnpm') {
    const document = parseDocument(tree.read(PNPM, 'utf8') ?? '');
    const before = at(document.toJS(), 'packages');
    if (withRoot(before).length === (before as unknown[] | undefined)?.length) return;
    if (before) document.addIn(['packages'], root);
    else document.set('packages', [root]);
    tree.write(PNPM, document.toString());
  } else if (tree.exists('package.json')) {
    updateJson(tree, 'package.json', (manifest: { workspaces?: object }) => {
      const { workspaces = [] } = manifest;
      const listed = Array.isArray(workspaces)
        ? withRoot(workspaces)
        : { ...workspaces, packages: withRoot(at(workspaces, 'packages')) };
      // Yarn 1 has workspaces only in a private package.
      return { ...manifest, ...(manager === 'yarn' && { private: true }), workspaces: listed };
    });
  }
}

export function addVitest(tree: Tree): void {
  if (!tree.exists('package.json')) return;
  addDependenciesToPackageJson(tree, {}, { vitest: VITEST }, 'package.json', true);
}

/** A `dependsOn` in `targetDefaults` replaces the one that is inferred, so it must name the target itself. */
export function waitByDefault(tree: Tree, target: string): void {
  const nxJson = readNxJson(tree);
  const lists = ['build', 'test', 'typecheck']
    .flatMap((name): unknown => at(nxJson, 'targetDefaults', name))
    .map((each) => at(each, 'dependsOn'))
    .filter(
      (each): each is unknown[] =>
        Array.isArray(each) && !each.includes('...') && !each.includes(`^${target}`),
    );
  for (const list of lists) list.push(`^${target}`);
  if (nxJson && lists.length > 0) updateNxJson(tree, nxJson);
}
