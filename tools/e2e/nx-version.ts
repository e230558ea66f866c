// Which Nx the tests' workspaces get: the repository's own, or the one that `npm run test:nx` names.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fill } from '../testing/files';
import { ROOT } from '../testing/repository';
import { sharedFolder } from '../testing/shared';

const { version: OWN } = JSON.parse(
  readFileSync(join(ROOT, 'node_modules/nx/package.json'), 'utf8'),
) as { version: string };

export const NX_VERSION = process.env.EA_TEST_NX ?? OWN;

export const NX_MAJOR = Number.parseInt(NX_VERSION);

export const IS_OWN_NX = NX_VERSION === OWN;

/** For a workspace's `devDependencies`. */
export function nxPackages(version = NX_VERSION): Record<string, string> {
  return { '@nx/devkit': version, nx: version };
}

/** Where a folder of `node_modules` is to be had from. */
export function moduleFolder(name: string): string {
  const isOther = !IS_OWN_NX && ['nx', '@nx'].includes(name);
  return join(isOther ? installed('nx', nxPackages()) : ROOT, 'node_modules', name);
}

/** A folder with these packages from the registry, which lasts for the run. */
export function installed(name: string, dependencies: Record<string, string>): string {
  return sharedFolder(name, (cwd) => {
    fill(cwd, { 'package.json': JSON.stringify({ dependencies }) });
    execFileSync('npm', ['install', '--no-audit', '--prefer-offline'], { cwd, stdio: 'pipe' });
  });
}
