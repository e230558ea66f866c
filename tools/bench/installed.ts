import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runChecked, writeFiles } from '@ea/core/toolchain';
import { ROOT } from './packages';

/**
 * Makes a workspace with all our packages, built, installed and registered as a user has them.
 * Returns the version of its Nx.
 */
export async function installPackages(root: string): Promise<string> {
  await runChecked('pack the packages', 'npm', ['run', 'tarballs'], { cwd: ROOT });
  const folder = join(ROOT, 'dist', 'packages');
  const tarballs = readdirSync(folder);
  const { version } = JSON.parse(
    readFileSync(join(ROOT, 'node_modules', 'nx', 'package.json'), 'utf8'),
  ) as { version: string };
  writeFiles(root, [
    { path: 'package.json', content: '{ "private": true }' },
    { path: 'nx.json', content: JSON.stringify({ analytics: false }) },
    { path: '.gitignore', content: 'node_modules/\n.nx/\ndist/\n' },
  ]);
  const packages = [
    ...['nx', '@nx/devkit'].map((name) => `${name}@${version}`),
    ...tarballs.map((file) => join(folder, file)),
  ];
  await runChecked('install them', 'npm', ['install', '--no-audit', ...packages], { cwd: root });
  for (const file of tarballs)
    await timeNx(root, ['g', file.replace(/^ea-(.+)\.tgz$/, '@ea/$1:init')]);
  return version;
}

/** The nanoseconds that an Nx command takes, and what it printed. */
export async function timeNx(
  root: string,
  args: readonly string[],
  daemon = false,
): Promise<{ nanoseconds: number; output: string }> {
  const env = {
    NX_DAEMON: String(daemon),
    NX_CACHE_DIRECTORY: join(root, '.nx', 'cache'),
    NX_WORKSPACE_DATA_DIRECTORY: join(root, '.nx', 'workspace-data'),
    NX_DEFAULT_OUTPUT_STYLE: 'static',
    FORCE_COLOR: '0',
    // Reading certificates would double the start of each process.
    NODE_EXTRA_CA_CERTS: undefined,
  };
  const nx = join(root, 'node_modules/.bin/nx');
  const start = process.hrtime.bigint();
  const output = await runChecked('run Nx', nx, args, { cwd: root, env });
  return { nanoseconds: Number(process.hrtime.bigint() - start), output };
}
