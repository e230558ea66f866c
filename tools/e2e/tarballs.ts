import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pack, type Tarball } from '../install/pack.mjs';
import { ROOT } from '../testing/repository';
import { emptyWorkspace, type Workspace } from './workspace';

const FOLDER = 'ea-packages';

/**
 * A plain Nx workspace, with the tarballs of the built packages in it but not installed.
 * It needs `npm run build`, as `npm test` runs it.
 */
export function packedWorkspace(): { workspace: Workspace; tarballs: Tarball[] } {
  const { devDependencies: pinned } = JSON.parse(
    readFileSync(join(ROOT, 'package.json'), 'utf8'),
  ) as { devDependencies: Record<string, string> };
  const devDependencies = { nx: pinned.nx, '@nx/devkit': pinned['@nx/devkit'] };
  const workspace = emptyWorkspace();
  workspace.write({
    'package.json': JSON.stringify({ name: 'e2e', private: true, devDependencies }),
    'nx.json': JSON.stringify({ analytics: false, neverConnectToCloud: true }),
    '.gitignore': 'node_modules/\n.nx/\n',
  });
  return { workspace, tarballs: pack(join(workspace.root, FOLDER)) };
}

/** Installs them all, and registers none. */
export async function installTarballs({ list, run }: Workspace): Promise<void> {
  await run('npm', 'install', '--save-dev', ...list(FOLDER).map((file) => `./${FOLDER}/${file}`));
}
