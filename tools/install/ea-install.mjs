#!/usr/bin/env node
// npm can install only the root of a git repository, so the root carries the packages as tarballs.
// This puts them in the user's workspace and installs them in its place.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { fail } from './fail.mjs';
import { installCommand } from './managers.mjs';
import { requirePosix } from './platform.mjs';
import {
  editManifest,
  findWorkspace,
  hasRemote,
  makeNxWorkspace,
  manifestIn,
  read,
} from './workspace.mjs';
import { write } from './write.mjs';

const CARRIER = join(import.meta.dirname, '..', '..');
const TARBALLS = join(CARRIER, 'dist', 'packages');
const VENDOR = 'ea-packages';
const NX = 'nx';
/** As in the packages' peer ranges. */
const [OLDEST_NX, NEWEST_NX] = ['22.7', '24'];

/**
 * @param {readonly string[]} command
 * @returns {boolean}
 */
function run([program = '', ...args]) {
  console.log(`> ${[program, ...args].join(' ')}`);
  // A daemon would go on with the plugins that it had loaded before.
  // And a process for each plugin would take longer than all that a generator does.
  const env = { NX_ISOLATE_PLUGINS: 'false', ...process.env, NX_DAEMON: 'false' };
  // Given a terminal, a new workspace's Nx would stop to ask about analytics.
  const input = program === NX ? 'ignore' : 'inherit';
  // Yarn's pnpm linker makes no `node_modules/.bin`.
  const script =
    program === NX && join('node_modules/nx', manifestIn('node_modules/nx').bin?.nx ?? '');
  const [file, words] = script ? [process.execPath, [script, ...args]] : [program, args];
  return spawnSync(file, words, { stdio: [input, 'inherit', 'inherit'], env }).status === 0;
}

/**
 * Copies a tarball under a name that changes with its content, as two commits may share a version.
 * @param {string} file
 * @returns {[name: string, copy: string]}
 */
function vendor(file) {
  const content = fs.readFileSync(join(TARBALLS, file));
  const digest = createHash('sha256').update(content).digest('hex').slice(0, 8);
  const copy = file.replace(/\.tgz$/, `-${digest}.tgz`);
  write(join(VENDOR, copy), content);
  return [file.replace(/^ea-(.+)\.tgz$/, '@ea/$1'), copy];
}

/**
 * What the workspace lacks of Nx. Left to itself, a package manager would add the newest devkit, or none.
 * @returns {Record<string, string>}
 */
function missingNx() {
  const { dependencies, devDependencies } = manifestIn('.');
  const listed = { ...dependencies, ...devDependencies };
  const pinned = manifestIn(join(CARRIER, 'tools', 'dev')).devDependencies?.nx;
  const version = manifestIn('node_modules/nx').version ?? listed.nx ?? pinned ?? '';
  const [, major, minor] = /^(\d+)\.(\d+)/.exec(version) ?? [];
  const isOlder = `${major}.${minor}`.localeCompare(OLDEST_NX, 'en', { numeric: true }) < 0;
  if (major && (isOlder || Number(major) > Number(NEWEST_NX))) {
    fail(
      `this workspace has Nx ${version}, and the plugins work with Nx ${OLDEST_NX} to ${NEWEST_NX}`,
      'move to one of those with `nx migrate`, and then run `ea-install` again',
    );
  }
  const missing = ['nx', '@nx/devkit'].filter((name) => !(name in listed));
  return Object.fromEntries(missing.map((name) => [name, version]));
}

/**
 * Installs these in place of the git dependency. If that fails, package.json is left as it was.
 * @param {readonly string[]} command
 * @param {Record<string, string>} packages
 * @param {string} member The package that the user is in, which may be the one that has it.
 * @returns {void}
 */
function install(command, packages, member) {
  const { name: carrier = '' } = manifestIn(CARRIER);
  const holders = [member, '.'].filter((folder) =>
    read(join(folder, 'package.json')).includes(carrier),
  );
  const undo = holders.map((folder) =>
    editManifest(folder, ({ dependencies, devDependencies }) => {
      for (const each of [dependencies, devDependencies]) delete each?.[carrier];
    }),
  );
  undo.push(
    editManifest('.', (manifest) => {
      for (const name of Object.keys(packages)) delete manifest.dependencies?.[name];
      const all = Object.entries({ ...manifest.devDependencies, ...packages });
      manifest.devDependencies = Object.fromEntries(
        all.sort(([a], [b]) => a.localeCompare(b, 'en')),
      );
    }),
  );
  if (run(command)) return;
  for (const each of undo.reverse()) each();
  fail(`\`${command.join(' ')}\` failed`, 'mend that, then run `ea-install` again');
}

requirePosix('`ea-install`');
if (!fs.existsSync(TARBALLS)) {
  fail(
    'the packages were not built when this repository was fetched',
    'install it again with its scripts allowed, as docs/installing.md says. In a clone, run `npm run tarballs`',
  );
}

const files = fs.readdirSync(TARBALLS).sort();
const known = files.flatMap((file) => /^ea-plugin-(.+)\.tgz$/.exec(file)?.[1] ?? []);
const named = process.argv.slice(2);
const unknown = named.find((name) => !known.includes(name));
if (unknown !== undefined) {
  fail(`there is no plugin \`${unknown}\``, `usage: ea-install [${known.join('] [')}]`, 2);
}

const { member, root } = findWorkspace(CARRIER);
process.chdir(root);
const command = installCommand();
const nx = missingNx();
const before = manifestIn('node_modules/@ea/core').version;

// Many a workspace ignores tarballs, but a clone needs these.
write(join(VENDOR, '.gitignore'), '!*.tgz\n');
const copies = new Map(files.map(vendor));
const ours = Array.from(copies, ([name, copy]) => [name, `file:${VENDOR}/${copy}`]);
install(command, { ...nx, ...Object.fromEntries(ours) }, member);
for (const file of fs.readdirSync(VENDOR)) {
  const isOld = /^ea-.+-[\da-f]{8}\.tgz$/.test(file) && ![...copies.values()].includes(file);
  if (isOld) fs.rmSync(join(VENDOR, file));
}

const isNew = !fs.existsSync('nx.json');
if (isNew) makeNxWorkspace();
// An update keeps the choice of plugins that was made before.
const isUpdate = read('nx.json').includes('@ea/plugin-');
const plugins = (named.length > 0 || isUpdate ? named : known).map((name) => `@ea/plugin-${name}`);
const setup = [
  ...['g', '@ea/core:setup', '--no-interactive'],
  ...(plugins.length > 0 ? [`--plugins=${plugins.join()}`] : []),
  // With no node_modules, as in a new clone, any migration may be due.
  ...(before || isUpdate ? [`--from=${before ?? '0.0.0'}`] : []),
  ...(isNew || !(isUpdate || hasRemote()) ? ['--localCache'] : []),
];
if (!run([NX, ...setup])) {
  fail(
    'the packages are installed, but not set up',
    `mend that, then run \`nx ${setup.join(' ')}\``,
  );
}
// One that runs would keep the old packages, and the cache's old place.
if (fs.existsSync('.nx/workspace-data/d/server-process.json')) run([NX, 'daemon', '--stop']);
console.log(`Installed in ${root}. Commit ${VENDOR}/ with package.json and its lock file.`);
