// `--js`, and the tarball as its users meet it.
import { readBinary, readFolder, run } from '@ea/core/toolchain';
import { build } from 'esbuild';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { typeCheck } from '../conformance/js/js';
import { follow, pathTo } from '../manual/follow';
import { section } from '../manual/pages';
import { EA, ROOT } from '../testing/repository';
import { TOTAL, TWICE } from './kernels';
import { emptyWorkspace } from './workspace';

const workspace = emptyWorkspace({ EA_LIBRARY_PATH: undefined, EA_BACKEND: undefined }, 'ea js-');
afterAll(workspace.dispose);
const at = (path: string) => join(workspace.root, path);
const bin = (name: string) => join(ROOT, 'node_modules/.bin', name);
const node = (...args: string[]) => workspace.run(process.execPath, ...args);

describe('the command', () => {
  const answer = (path: string) =>
    node('-e', `import('./${path}').then((k) => console.log(k.BACKEND, k.twice(4)))`);

  it('does what the manual shows', async () => {
    const manual = emptyWorkspace();
    try {
      symlinkSync(join(ROOT, 'node_modules'), join(manual.root, 'node_modules'));
      const [calls] = section('docs/javascript.md', 'Calls', 'ts');
      const source = readFolder(join(ROOT, 'tools/conformance/fixtures')).find(
        ({ path }) => path === 'spec.ea',
      );
      manual.write({
        'package.json': '{}',
        'k.ea': source.content,
        'a.mjs': calls,
        'b.mts': calls,
      });
      await follow(manual, 'docs/javascript.md', 'JavaScript and TypeScript', pathTo(EA));
      for (const backend of ['native', 'wasm']) {
        expect(await manual.run('env', `EA_BACKEND=${backend}`, process.execPath, 'a.mjs')).toBe(
          'Float32Array(2) [ 2, 6 ] Float32Array(2) [ 2, 6 ] 7\n',
        );
      }
      expect(await typeCheck(['b.mts'], manual.root)).toBe('');
    } finally {
      manual.dispose();
    }
  });

  it('checks a source as WebAssembly too', async () => {
    workspace.write({ 'fused.ea': 'export func f(x: f32) -> f32 { return fma(x, x, x) }' });
    const printed = await workspace.run(EA, 'check', 'fused.ea', '--js', '--target=x86-64-v3');
    expect(printed).toContain('as WebAssembly has no such instruction');
    expect(printed).toContain('0 errors, 0 warnings, 1 note');
  });

  it('binds a source, or metadata with or without its WebAssembly', async () => {
    workspace.write({ 'k.ea': TWICE });
    await workspace.run(EA, 'k.ea', '--lib');
    await workspace.run(EA, 'bind', 'k.ea', '--js', '--out-dir=source');
    expect(await answer('source/k.mjs')).toBe('wasm 8\n');

    const bare = await run(EA, ['bind', 'k.ea.json', '--js', '--native'], workspace.options());
    expect(bare.stderr).toContain('warning: there is no WebAssembly of this');
    expect(await answer('k.mjs')).toBe('native 8\n');

    await workspace.run(EA, 'k.ea', '--lib', '--platform=wasm');
    await workspace.run(EA, 'bind', 'k.ea.json', '--js', '--strict', '--out-dir=metadata');
    expect(await answer('metadata/k.mjs')).toBe('wasm 8\n');
  });
});

describe('the tarball', () => {
  const TARBALL = 'out/lab-1.0.0.tgz';
  const USE = 'console.log(BACKEND, total([1, 2, 4]), lab.wide.lanes())';
  const IMPORTS = "import * as lab from 'lab';\nimport { BACKEND, total } from 'lab/sums';\n";

  beforeAll(async () => {
    workspace.write({
      'lab/sums.ea': `// Adds up, */ and @internal is no tag.\n${TOTAL}`,
      'lab/wide.ea': [
        'x86_64)]\nexport func lanes() -> i32',
        'aarch64)]\nexport func lanes() -> i64',
      ]
        .map((each) => `#[cfg(${each} { return 8 }\n`)
        .join(''),
      'lab/README.md': '# lab\n',
      'package.json': '{ "type": "module" }',
      'use.js': IMPORTS + USE,
    });
    const platforms = '--platform=linux-x64,linux-arm64,windows-x64';
    await workspace.run(
      EA,
      'package',
      'lab',
      '--js',
      platforms,
      '--version=1.0.0',
      '--out-dir=out',
    );
    await workspace.run('npm', 'install', '--offline', `./${TARBALL}`);
  });

  it('has no script and no dependency, an addon for each Linux, and the docs', () => {
    const manifest = JSON.parse(workspace.read('node_modules/lab/package.json'));
    expect(
      Object.keys(manifest).filter((key) => /scripts|dependencies|private/i.test(key)),
    ).toEqual([]);
    expect(
      readFolder(at('node_modules/lab/native'))
        .map(({ path }) => path)
        .sort(),
    ).toEqual([
      ...['linux-arm64/libsums.so', 'linux-arm64/sums.node', 'linux-x64/libsums.so'],
      ...['linux-x64/libwide.so', 'linux-x64/sums.node', 'linux-x64/wide.node'],
    ]);
    expect(readBinary(at('node_modules/lab/native/linux-arm64/sums.node')).platform).toBe(
      'linux-arm64',
    );
    expect(workspace.read('node_modules/lab/sums.d.mts')).toContain(
      ' * Adds up, *\\/ and \\@internal is no tag.\n',
    );
    expect(workspace.read('node_modules/lab/README.md')).toBe('# lab\n');
  });

  it('passes publint and attw', async () => {
    await workspace.run(bin('publint'), '--strict', TARBALL);
    await workspace.run(bin('attw'), '--no-definitely-typed', TARBALL);
  });

  it('is native in Node, imported or required', async () => {
    expect(await node('use.js')).toBe('native 7 8\n');
    const requiring = `const lab = require('lab'), { BACKEND, total } = require('lab/sums'); ${USE}`;
    expect(await node('--input-type=commonjs', '-e', requiring)).toBe('native 7 8\n');
  });

  it('is native under vitest', async () => {
    const test = "it('adds', () => expect([BACKEND, total([1, 2])]).toEqual(['native', 3]));";
    workspace.write({ 'lab.test.js': IMPORTS + test });
    expect(await workspace.run(bin('vitest'), 'run', '--globals')).toMatch(/1 passed/);
  });

  it.each([
    ['browser', 'iife'],
    ['browser', 'esm'],
    ['node', 'cjs'],
    ['node', 'esm'],
  ])('is WebAssembly in a bundle for %s, as %s', async (platform, format) => {
    const outfile = at(`bundles/${platform}.${format === 'esm' ? 'mjs' : 'cjs'}`);
    const options = { platform, format, outfile, bundle: true, minify: true };
    expect((await build({ entryPoints: [at('use.js')], ...options })).warnings).toEqual([]);
    expect(await node(outfile)).toBe('wasm 7 8\n');
  });
});
