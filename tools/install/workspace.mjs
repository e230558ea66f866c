// The user's workspace: where it is, and its files.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { fail } from './fail.mjs';
import { write } from './write.mjs';

/**
 * @typedef {Partial<Record<string, string>>} Ranges
 * @typedef {object} Manifest
 * @property {string} [name]
 * @property {string} [version]
 * @property {string} [packageManager]
 * @property {unknown} [workspaces]
 * @property {Partial<Record<string, string>>} [bin]
 * @property {Ranges} [dependencies]
 * @property {Ranges} [devDependencies]
 */

const STANDS_ALONE = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', '.git'];

/**
 * @param {string} path
 * @returns {string} The file's text, or none if it is missing.
 */
export function read(path) {
  return existsSync(path) ? readFileSync(path, 'utf8') : '';
}

/**
 * @param {string} folder
 * @returns {Manifest} An empty one, if the folder has none.
 */
export function manifestIn(folder) {
  const path = join(folder, 'package.json');
  try {
    return JSON.parse(read(path).replace(/^\uFEFF/, '') || '{}');
  } catch (error) {
    fail(`${path} cannot be read`, /** @type {Error} */ (error).message);
  }
}

/**
 * Changes a package.json, and keeps its indentation and its line ends.
 * @param {string} folder
 * @param {(manifest: Manifest) => void} change
 * @returns {() => void} Undoes that.
 */
export function editManifest(folder, change) {
  const path = join(folder, 'package.json');
  const [before, manifest] = [read(path), manifestIn(folder)];
  change(manifest);
  const text = `${JSON.stringify(manifest, null, /^[ \t]+/m.exec(before)?.[0] ?? 2)}\n`;
  write(path, before.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text);
  return () => write(path, before);
}

/**
 * The package that the user is in, and the root that the packages go in: the same, unless it is one
 * of several workspaces.
 * @param {string} carrier The folder of this repository's package.
 * @returns {{ member: string, root: string }}
 */
export function findWorkspace(carrier) {
  const [holder = '', inside] = carrier.split(`${sep}node_modules${sep}`);
  const here = process.cwd();
  // npx keeps its copy in a package with no name, which is nobody's workspace.
  const isHeld = inside !== undefined && (manifestIn(holder).name ?? read(join(holder, 'nx.json')));
  const start = isHeld && !foldersUp(here).includes(holder) ? holder : here;
  const folders = foldersUp(start).filter((each) => existsSync(join(each, 'package.json')));
  const [member] = folders;
  if (member === undefined || member === carrier) {
    fail(
      member ? 'this is the repository itself' : `${start} has no package.json`,
      'run `ea-install` in your workspace. `npm init --yes` starts one',
    );
  }
  const top = folders.find((folder) => holdsOthers(folder) || has(folder, STANDS_ALONE));
  return { member, root: top !== undefined && holdsOthers(top) ? top : member };
}

/**
 * @param {string} folder
 * @returns {boolean}
 */
function holdsOthers(folder) {
  return 'workspaces' in manifestIn(folder) || has(folder, ['nx.json', 'pnpm-workspace.yaml']);
}

/**
 * @param {string} folder
 * @param {readonly string[]} names
 * @returns {boolean}
 */
function has(folder, names) {
  return names.some((name) => existsSync(join(folder, name)));
}

/**
 * @param {string} folder
 * @returns {string[]}
 */
function foldersUp(folder) {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUp(dirname(folder))];
}

/** @returns {void} */
export function makeNxWorkspace() {
  write('nx.json', '{\n  "$schema": "./node_modules/nx/schemas/nx-schema.json"\n}\n');
  const text = read('.gitignore');
  const missing = ['node_modules', '.nx/cache', '.nx/workspace-data']
    .filter((path) => !text.split(/\/?\r?\n/).includes(path))
    .map((path) => `${path}/\n`);
  write('.gitignore', [text, /(^|\n)$/.test(text) ? '' : '\n', ...missing].join(''));
}

/**
 * @returns {boolean} Whether git has a remote here, which is what Nx names a repository by.
 */
export function hasRemote() {
  return Boolean(spawnSync('git', ['remote'], { encoding: 'utf8' }).stdout);
}
