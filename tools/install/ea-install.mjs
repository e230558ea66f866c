#!/usr/bin/env node
// npm can install only the root of a git repository, so the root carries the packages as tarballs.
// This puts them in the user's workspace and installs them in its place.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { requirePosix } from './platform.mjs';

const CARRIER = join(import.meta.dirname, '..', '..');
const TARBALLS = join(CARRIER, 'dist', 'packages');
const VENDOR = 'ea-packages';
const QUIET = ['--no-audit', '--no-fund'];

/**
 * @param {string} message
 * @param {string} hint
 * @param {number} [code]
 * @returns {never}
 */
function fail(message, hint, code = 1) {
  console.error(`error: ${message}\n  hint: ${hint}`);
  process.exit(code);
}

/**
 * @param {string} program
 * @param {readonly string[]} args
 * @returns {void}
 */
function run(program, args) {
  const command = [basename(program), ...args].join(' ');
  console.log(`> ${command}`);
  // A daemon would go on with the plugins that it had loaded before.
  // And a process for each plugin would take longer than all that a generator does.
  const env = { NX_ISOLATE_PLUGINS: 'false', ...process.env, NX_DAEMON: 'false' };
  if (spawnSync(program, args, { stdio: 'inherit', env }).status === 0) return;
  fail(`\`${command}\` failed`, 'mend that, then run `ea-install` again');
}

/**
 * @param {string} path
 * @returns {string} The file's text, or none if it is missing.
 */
function read(path) {
  return fs.existsSync(path) ? fs.readFileSync(path, 'utf8') : '';
}

/**
 * Copies a tarball under a name that changes with its content, as two commits may share a version.
 * @param {string} file
 * @returns {string}
 */
function vendor(file) {
  const content = fs.readFileSync(join(TARBALLS, file));
  const digest = createHash('sha256').update(content).digest('hex').slice(0, 8);
  const copy = file.replace(/\.tgz$/, `-${digest}.tgz`);
  fs.writeFileSync(join(VENDOR, copy), content);
  return copy;
}

/** @returns {void} */
function makeNxWorkspace() {
  fs.writeFileSync('nx.json', '{\n  "$schema": "./node_modules/nx/schemas/nx-schema.json"\n}\n');
  const text = read('.gitignore');
  const missing = ['node_modules', '.nx/cache', '.nx/workspace-data']
    .filter((path) => !text.split(/\/?\r?\n/).includes(path))
    .map((path) => `${path}/\n`);
  fs.appendFileSync('.gitignore', [/(^|\n)$/.test(text) ? '' : '\n', ...missing].join(''));
}

requirePosix('`ea-install`');
if (basename(dirname(dirname(CARRIER))) !== 'node_modules') {
  fail(
    'this copy of the repository is not installed in a workspace',
    'see docs/getting-started.md',
  );
}
if (!fs.existsSync(TARBALLS)) {
  fail(
    'npm did not build the packages when it fetched the repository',
    'uninstall @ea/workspace, and install it again with --ignore-scripts=false',
  );
}
process.chdir(join(CARRIER, '..', '..', '..'));

const files = fs.readdirSync(TARBALLS).sort();
const known = files.flatMap((file) => /^ea-plugin-(.+)\.tgz$/.exec(file)?.[1] ?? []);
const named = process.argv.slice(2);
const unknown = named.find((name) => !known.includes(name));
if (unknown !== undefined) {
  fail(`there is no plugin \`${unknown}\``, `usage: ea-install [${known.join('] [')}]`, 2);
}

const { name: carrier, devDependencies: pinned } =
  /** @type {{ name: string, devDependencies: Record<string, string> }} */ (
    JSON.parse(read(join(CARRIER, 'package.json')))
  );
const nx = fs.existsSync('node_modules/nx') ? [] : ['nx', '@nx/devkit'];

fs.mkdirSync(VENDOR, { recursive: true });
// Many a workspace ignores tarballs, but a clone needs these.
fs.writeFileSync(join(VENDOR, '.gitignore'), '!*.tgz\n');
const copies = files.map(vendor);
run('npm', [
  ...['install', '--save-dev', '--save-exact', ...QUIET],
  ...nx.map((name) => `${name}@${pinned[name] ?? ''}`),
  ...copies.map((file) => `./${VENDOR}/${file}`),
]);
for (const file of fs.readdirSync(VENDOR)) {
  if (/^ea-.+-[\da-f]{8}\.tgz$/.test(file) && !copies.includes(file)) fs.rmSync(join(VENDOR, file));
}

if (!fs.existsSync('nx.json')) makeNxWorkspace();
// An update keeps the choice of plugins that was made before.
const isUpdate = read('nx.json').includes('@ea/plugin-');
for (const name of named.length > 0 || isUpdate ? named : known) {
  run('node_modules/.bin/nx', ['g', `@ea/plugin-${name}:init`, '--no-interactive']);
}

run('npm', ['uninstall', ...QUIET, carrier]);
console.log(`Installed. Commit ${VENDOR}/ with package.json and its lock file.`);
