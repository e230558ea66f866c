import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pack, type Tarball } from '../install/pack.mjs';
import { fill } from '../testing/files';
import { sharedFolder } from '../testing/shared';
import { isolation } from './nx';
import { nxPackages } from './nx-version';
import { emptyWorkspace, type Workspace } from './workspace';

const FOLDER = 'ea-packages';

/** The folder of the built packages' tarballs, for reading only. */
export function tarballFolder(): string {
  return join(packed(), 'workspace', FOLDER);
}

/** A workspace in `workspace`, and what its tarballs hold in `tarballs.json`. */
function packed(): string {
  return sharedFolder('packed', (folder) => {
    const devDependencies = nxPackages();
    fill(folder, {
      'workspace/package.json': JSON.stringify({ name: 'e2e', private: true, devDependencies }),
      'workspace/nx.json': JSON.stringify({ analytics: false, neverConnectToCloud: true }),
      'workspace/.gitignore': 'node_modules/\n.nx/\n',
      'tarballs.json': JSON.stringify(pack(join(folder, 'workspace', FOLDER))),
    });
  });
}

/**
 * A plain Nx workspace, with the tarballs of the built packages in it but not installed.
 * It needs `npm run build`, as `npm test` runs it.
 */
export function packedWorkspace(): { workspace: Workspace; tarballs: Tarball[] } {
  const workspace = emptyWorkspace();
  copy(join(packed(), 'workspace'), workspace.root);
  const tarballs = JSON.parse(readFileSync(join(packed(), 'tarballs.json'), 'utf8')) as Tarball[];
  return { workspace, tarballs };
}

/** Installs them all, and registers none. A new workspace gets a copy of what npm did for another. */
export async function installTarballs({ root, run }: Workspace): Promise<void> {
  const files = readdirSync(join(root, FOLDER)).map((file) => `./${FOLDER}/${file}`);
  const args = ['install', '--save-dev', ...files];
  if (existsSync(join(root, 'node_modules'))) {
    await run('npm', ...args);
    return;
  }
  const installed = sharedFolder('installed', (cwd) => {
    copy(join(packed(), 'workspace'), cwd);
    execFileSync('npm', args, { cwd, env: { ...process.env, ...isolation(cwd) }, stdio: 'pipe' });
  });
  copy(installed, root, ['package.json', 'package-lock.json', 'node_modules']);
}

function copy(from: string, to: string, names = readdirSync(from)): void {
  execFileSync('cp', ['-a', ...names, to], { cwd: from });
}
