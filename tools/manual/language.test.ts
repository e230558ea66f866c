// A third party's plugin, made of the manual's two examples.
import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { twinSymbol } from '../../packages/core/src/model/twins';
import { installTarballs, packedWorkspace } from '../e2e/tarballs';
import { ROOT } from '../testing/repository';
import { K, pathTo, shell } from './follow';
import { section } from './pages';

const { workspace } = packedWorkspace();
afterAll(workspace.dispose);

const PLUGIN = 'plugin';
const [printer] = section('docs/architecture.md', 'Adding a language', 'js');
const [nxSide] = section('packages/core/README.md', "A language plugin's Nx side", 'ts');

beforeAll(async () => {
  await installTarballs(workspace);
  const sources = nxSide
    .split(/^(?=\/\/ src\/)/m)
    .map((text) => [/src\/[\w/]+\.ts/.exec(text)[0], text]);
  const executor = (name) => ({
    implementation: `./dist/executors/${name}/executor`,
    schema: 'schema.json',
  });
  const manifests = {
    'package.json': {
      name: 'ea-plugin-go',
      version: '1.0.0',
      exports: {
        '.': './dist/index.js',
        './plugin': './dist/plugin.js',
        './package.json': './package.json',
      },
      executors: './executors.json',
      generators: './generators.json',
      ea: { flag: 'go' },
      peerDependencies: { '@ea/core': '*' },
    },
    'executors.json': { executors: { bind: executor('bind'), test: executor('test') } },
    'generators.json': {
      generators: { init: { factory: './dist/generators/init/generator', schema: 'schema.json' } },
    },
    'schema.json': { version: 2, type: 'object', properties: {} },
  };
  const files = [
    ...sources,
    ['src/index.d.ts', "export declare const language: import('@ea/core').Language;"],
    ['dist/index.js', printer],
    ...Object.entries(manifests).map(([path, json]) => [path, JSON.stringify(json)]),
  ];
  workspace.write({
    ...Object.fromEntries(files.map(([path, text]) => [`${PLUGIN}/${path}`, text])),
    'kernels/k.ea': `${K}\nexport func chase(a: *i32, b: *i32) -> i32 { return b[a[0]] }\n`,
    // Stands for the language's toolchain.
    'bin/go': '#!/bin/sh\necho "go $1 sees $(ls)"\n',
  });
  symlinkSync(`../${PLUGIN}`, join(workspace.root, 'node_modules/ea-plugin-go'));
  chmodSync(join(workspace.root, 'bin/go'), 0o755);

  const flags = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--types', 'node'];
  const types = ['--typeRoots', join(ROOT, 'node_modules/@types')];
  const folders = ['--rootDir', `${PLUGIN}/src`, '--outDir', `${PLUGIN}/dist`];
  const paths = sources.map(([path]) => `${PLUGIN}/${path}`);
  await workspace.run(
    join(ROOT, 'node_modules/.bin/tsc'),
    ...flags,
    ...types,
    ...folders,
    ...paths,
  );
});

it('gets a flag of `ea bind`, and guards', async () => {
  const printed = await shell(
    workspace,
    'cd kernels\nnpx ea k.ea --lib -o dist/libk.so\nnpx ea bind dist/k.ea.json --go',
  );
  expect(printed).not.toMatch(/guards, which|lists the feature/);
  expect(workspace.read('kernels/k.txt')).toContain('filter_into(input,result) calls filter');
  expect(workspace.read('kernels/k.txt')).toContain(`chase(a,b) calls ${twinSymbol('chase')}\n`);
});

it('gets cached targets', async () => {
  await workspace.pass('g', 'ea-plugin-go:init');
  const test = () =>
    shell(workspace, 'npx nx run kernels:test-go', pathTo(join(workspace.root, 'bin/go')));
  expect(await test()).toContain('go test sees k.txt');
  expect(await test()).toMatch(/kernels:test-go +\[(local cache|existing outputs)/);
});
