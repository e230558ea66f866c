import { existsSync, readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { join, posix } from 'node:path';
import { run } from '@ea/core/toolchain';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { PACKAGES, ROOT } from '../testing/repository';
import { manifestOf } from './repository';
import { installTarballs, packedWorkspace } from './tarballs';

const { workspace, tarballs } = packedWorkspace();
afterAll(workspace.dispose);

const installed = (folder, path) => join(workspace.root, 'node_modules/@ea', folder, path);
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const entries = PACKAGES.flatMap((folder) =>
  Object.entries(manifestOf(folder).exports)
    .filter(([, target]) => target.types)
    .map(([path]) => posix.join('@ea', folder, path)),
);

beforeAll(() => installTarballs(workspace));

describe.each(PACKAGES)('the tarball of %s', (folder) => {
  const manifest = manifestOf(folder);
  const files = tarballs.find(({ name }) => name === manifest.name).files.map(({ path }) => path);

  it('has a README, the licence and the ranges that it needs', () => {
    expect(files).toContain('README.md');
    expect(readFileSync(installed(folder, 'LICENSE'), 'utf8')).toBe(
      readFileSync(join(ROOT, 'LICENSE'), 'utf8'),
    );
    expect(manifest.engines).toEqual(readJson(join(ROOT, 'package.json')).engines);
    expect(Object.keys(manifest.peerDependencies)).toEqual(
      expect.arrayContaining(folder === 'core' ? ['@nx/devkit'] : ['@nx/devkit', '@ea/core']),
    );
    // A second copy of a package would be neither registered nor hashed.
    expect(Object.keys(manifest.dependencies ?? {}).join()).not.toContain('@ea/');
  });

  it('holds no tests, sources or build products', () => {
    const unwanted =
      /\.test\.|(^|\/)(src\/|(tests|testing|target|__pycache__)[/.])|tsconfig|\.lock$/;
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
  const modules = join(ROOT, 'node_modules');
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--types', 'node'];
  const args = [...flags, '--typeRoots', join(modules, '@types'), 'entries.mts'];
  const { stdout } = await run(join(modules, '.bin/tsc'), args, { cwd: workspace.root });
  // Nx's own declarations import packages that it does not install.
  const faults = stdout.split('\n').filter((line) => /^(?!node_modules\/(?!@ea))\S/.test(line));
  expect(faults).toEqual([]);
});
