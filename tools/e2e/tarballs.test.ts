import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { join, posix } from 'node:path';
import { run } from '@ea/core/toolchain';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { TOTAL } from './kernels';
import { follow } from './manual';
import { manifestOf, PACKAGES } from './repository';
import { installTarballs, packedWorkspace } from './tarballs';
import { REPOSITORY } from './workspace';

// These are the built packages, so this needs `npm run build`, as `npm test` runs it.
const { workspace, tarballs } = packedWorkspace();
afterAll(workspace.dispose);

const installed = (folder, path) => join(workspace.root, 'node_modules/@ea', folder, path);
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const entries = PACKAGES.flatMap((folder) =>
  Object.keys(manifestOf(folder).exports)
    .filter((path) => !path.endsWith('.json'))
    .map((path) => posix.join('@ea', folder, path)),
);

let registered;
beforeAll(async () => {
  await follow(workspace, 'getting-started.md', 'From tarballs');
  registered = JSON.parse(workspace.read('nx.json')).plugins;
  await installTarballs(workspace);
  const plugins = PACKAGES.map((folder) => `@ea/${folder}/plugin`);
  workspace.write({ 'nx.json': JSON.stringify({ analytics: false, plugins }), 'a/k.ea': TOTAL });
});

it('`nx add` registers a plugin and core', () => {
  expect(registered).toEqual(['@ea/core/plugin', '@ea/plugin-python/plugin']);
});

describe.each(PACKAGES)('the tarball of %s', (folder) => {
  const manifest = manifestOf(folder);
  const files = tarballs.find(({ name }) => name === manifest.name).files.map(({ path }) => path);

  it('has a README, the licence and the ranges that it needs', () => {
    expect(files).toContain('README.md');
    expect(readFileSync(installed(folder, 'LICENSE'), 'utf8')).toBe(
      readFileSync(join(REPOSITORY, 'LICENSE'), 'utf8'),
    );
    expect(manifest.engines).toEqual(readJson(join(REPOSITORY, 'package.json')).engines);
    expect(Object.keys(manifest.peerDependencies)).toEqual(
      expect.arrayContaining(folder === 'core' ? ['@nx/devkit'] : ['@nx/devkit', '@ea/core']),
    );
    // A second copy of a package would be neither registered nor hashed.
    expect(Object.keys(manifest.dependencies ?? {}).join()).not.toContain('@ea/');
  });

  it('holds no tests, sources or build products', () => {
    const unwanted = /\.test\.|(^|\/)(tests|testing|src|target|__pycache__)[/.]|tsconfig|\.lock$/;
    const own = files.filter((path) => !path.startsWith('templates/'));
    expect(own.filter((path) => unwanted.test(path))).toEqual([]);
  });

  it('holds every file that its manifests name', () => {
    const tools = ['executors', 'generators'].flatMap((kind) =>
      Object.values(readJson(installed(folder, manifest[kind]))[kind]),
    );
    const named = [
      ...[manifest.main, manifest.types, ...Object.values(manifest.bin ?? {})],
      ...Object.values(manifest.exports).flatMap((to) =>
        to.default ? [to.default, to.types] : to,
      ),
      ...tools.flatMap((each) => [each.schema, `${each.implementation ?? each.factory}.js`]),
    ];
    expect(named.filter((path) => !existsSync(installed(folder, path)))).toEqual([]);
  });

  it('declares every package that it imports', () => {
    const declared = [
      ...builtinModules.map((name) => `node:${name}`),
      ...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    ];
    const imported = files
      .filter((path) => /\.(js|d\.ts)$/.test(path))
      .map((path) => readFileSync(installed(folder, path), 'utf8'))
      .flatMap((text) => [...text.matchAll(IMPORT)].map((match) => match[1]));
    expect(imported).toContain(folder === 'core' ? 'zod' : '@ea/core');
    expect(imported.filter((name) => !declared.includes(name))).toEqual([]);
  });
});

const IMPORT = /(?:\brequire\(|^(?:import|export) .* from )['"]((?:@[\w-]+\/)?[\w:-]+)/gm;

it('every entry loads, and has types that a strict compiler accepts', async () => {
  const imports = entries.map((id, index) => `export * as entry${index} from '${id}';\n`).join('');
  workspace.write({ 'entries.mjs': imports, 'entries.mts': imports });
  await workspace.run(process.execPath, 'entries.mjs');
  const modules = join(REPOSITORY, 'node_modules');
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--types', 'node'];
  const args = [...flags, '--typeRoots', join(modules, '@types'), 'entries.mts'];
  const { stdout } = await run(join(modules, '.bin/tsc'), args, { cwd: workspace.root });
  // Nx's own declarations import packages that it does not install.
  const faults = stdout.split('\n').filter((line) => /^(?!node_modules\/(?!@ea))\S/.test(line));
  expect(faults).toEqual([]);
});

it('inference starts no process', async () => {
  const script = join(REPOSITORY, 'tools/bench/suites/scale/infer.mjs');
  expect(await workspace.run(process.execPath, script, 'a/k.ea')).toMatch(/^\d+\n$/);
});

it('every plugin binds in batches, where a bad option fails only its own project', async () => {
  const binds = PACKAGES.flatMap((folder) => /^plugin-(.+)/.exec(folder)?.[1] ?? []);
  const names = binds.map((language) => `bind-${language}`);
  const targets = Object.fromEntries(names.map((name) => [name, { options: { strict: 'yes' } }]));
  workspace.write({ 'b/k.ea': TOTAL, 'b/project.json': JSON.stringify({ targets }) });

  const { output, tasks } = await workspace.nx('run-many', '-t', ...names);
  for (const language of binds) {
    expect(output).toContain(`Running 2 tasks with @ea/plugin-${language}:bind`);
    expect(tasks).toMatchObject({
      [`a:bind-${language}`]: 'ran',
      [`b:bind-${language}`]: 'failed',
    });
  }
  expect(output.split('the option `strict` cannot be `"yes"`')).toHaveLength(names.length + 1);
});

it('`ea-install` updates a package whose version is the same, and its tasks rerun', async () => {
  // What npm makes of the git URL, at a commit that changed the Python plugin.
  const carried = 'carrier/dist/packages';
  for (const path of ['package.json', 'tools/install/ea-install.mjs']) {
    workspace.write({ [`carrier/${path}`]: readFileSync(join(REPOSITORY, path), 'utf8') });
  }
  workspace.edit('carrier/package.json', '"prepare"', '"prepared"');
  cpSync(join(workspace.root, 'ea-packages'), join(workspace.root, carried), { recursive: true });
  cpSync(installed('plugin-python', '.'), join(workspace.root, 'package'), { recursive: true });
  workspace.write({ 'package/news.txt': 'New.' });
  await workspace.run('tar', '-czf', `${carried}/ea-plugin-python.tgz`, 'package');
  await workspace.run('npm', 'install', '--save-dev', '--install-links', './carrier');

  const command = join(workspace.root, 'node_modules/.bin/ea-install');
  expect(await run(command, ['go'])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^error: there is no plugin `go`\n.*\[python\]/),
  });
  const before = workspace.read('nx.json');
  await workspace.run(command);
  expect(workspace.read('nx.json')).toBe(before);
  expect(workspace.read('node_modules/@ea/plugin-python/news.txt')).toBe('New.');

  for (const folder of ['carrier', 'package']) workspace.remove(folder);
  const { tasks } = await workspace.nx('run', 'a:bind-python');
  expect(tasks).toMatchObject({ 'a:compile': 'cached', 'a:bind-python': 'ran' });
});

it("a core outside a plugin's range is an error, in Nx and in `ea bind`", async () => {
  const path = 'node_modules/@ea/core/package.json';
  workspace.write({ [path]: JSON.stringify({ ...manifestOf('core'), version: '99.0.0' }) });
  const { version, peerDependencies } = manifestOf('plugin-python');
  const message = `error: @ea/plugin-python ${version} needs @ea/core ${peerDependencies['@ea/core']}, but 99.0.0 is installed`;

  const { ok, output } = await workspace.nx('run', 'a:bind-python');
  expect([ok, output]).toEqual([false, expect.stringContaining(message)]);
  const args = ['bind', 'a/dist/lib/k.ea.json', '--python'];
  expect(await run(installed('core', 'bin/ea.js'), args, { cwd: workspace.root })).toMatchObject({
    code: 1,
    stderr: `${message}\n  hint: install all the @ea packages from one release\n`,
  });
});

it('no page tells users to install a package by name alone', () => {
  const pages = [
    'README.md',
    ...readdirSync(join(REPOSITORY, 'docs')).map((name) => `docs/${name}`),
    ...PACKAGES.map((folder) => `packages/${folder}/README.md`),
  ].filter((path) => path.endsWith('.md'));
  const byName = /\b(npm (i|install)|(nx|pnpm|yarn) add)\b[^`\n]* @ea\/[\w-]+(?![\w-]|@file:)/;
  expect(pages.filter((path) => byName.test(readFileSync(join(REPOSITORY, path), 'utf8')))).toEqual(
    [],
  );
});
