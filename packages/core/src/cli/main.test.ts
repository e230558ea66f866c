import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { generatedNotice } from '../print/wording';
import { findCompiler } from '../toolchain/compiler/compiler';
import { runChecked } from '../toolchain/system/run';
import { captureConsole, filesIn, SUM, workIn } from '../toolchain/testing';
import { main } from './main';

const NOTICE = generatedNotice('@acme/ea-plugin-dump');

/** A third party's plugin, whose binding is the module as it was given. */
const PLUGIN = {
  'node_modules/@acme/ea-plugin-dump/package.json': JSON.stringify({
    name: '@acme/ea-plugin-dump',
    exports: { '.': './index.js', './native': './native.js' },
    ea: { flag: 'json-dump' },
  }),
  'node_modules/@acme/ea-plugin-dump/index.js': `exports.language = {
    name: 'dump',
    generate: (module, options) => [{
      path: module.name + '.dump',
      text: JSON.stringify({ mark: '${NOTICE}', ...options, ...module }, (_, each) =>
        typeof each === 'bigint' ? String(each) : each),
    }],
  };`,
  'node_modules/@acme/ea-plugin-dump/native.js': `exports.buildNative = async ([{ name }], folder) =>
    [{ path: 'built', content: require('fs').readFileSync(folder + '/' + name + '.dump') }];`,
};

let printed;
beforeAll(() => findCompiler().then(() => undefined));
beforeEach(() => {
  workIn({ ...PLUGIN, 'src/k.ea': `// Adds up.\n// @fastmath\n${SUM}` });
  printed = captureConsole();
});

async function ea(line) {
  printed.length = 0;
  const code = await main(line.split(' ').filter(Boolean));
  return [code, printed.join('\n')];
}

const dump = (path = 'k.dump') => JSON.parse(readFileSync(path, 'utf8'));
const made = () => filesIn('.').filter((path) => !/^(node_modules|src)\//.test(path));

describe('--lib', () => {
  it('writes the library and its metadata in the working folder', async () => {
    expect(await ea('src/k.ea --lib')).toEqual([0, 'Built libk.so and k.ea.json']);
    expect(made()).toEqual(['k.ea.json', 'libk.so']);
  });

  it('writes both beside the file that -o names, and they bind', async () => {
    await ea('src/k.ea --lib -o src/libother.so --opt-level=1');
    await ea('bind src/k.ea --json-dump');
    expect(dump()).toMatchObject({ library: 'libother.so', libraryDirectory: 'src' });
  });

  it('names the file to bind when -o has put it in another folder', async () => {
    await ea('src/k.ea --lib -o out/lib/libk.so');
    expect(await ea('bind src/k.ea --json-dump')).toEqual([
      1,
      expect.stringContaining('hint: pass `out/lib/k.ea.json` in its place'),
    ]);
    await ea('bind out/lib/k.ea.json --json-dump');
    expect(dump()).toMatchObject({ library: 'libk.so', libraryDirectory: 'out/lib' });
  });
});

it('knows metadata by its ending in any case', async () => {
  await ea('src/k.ea --lib');
  renameSync('k.ea.json', 'K.EA.JSON');
  expect(await ea('bind K.EA.JSON --json-dump')).toEqual([0, 'Wrote K.dump']);
  expect(dump('K.dump')).toMatchObject({ name: 'K', library: 'libk.so' });
  expect(await ea('verify K.EA.JSON')).toEqual([0, expect.stringContaining('1 passed')]);
});

describe('bind', () => {
  it('binds a source that was compiled, with its present docs', async () => {
    await ea('src/k.ea --lib');
    writeFileSync('src/k.ea', `// Sums.\n${SUM}`);
    expect(await ea('bind src/k.ea --json-dump --out-dir out')).toEqual([0, 'Wrote out/k.dump']);
    expect(dump('out/k.dump')).toMatchObject({
      libraryDirectory: '..',
      fingerprint: dump('k.ea.json').fingerprint,
      exports: [{ doc: 'Sums.' }],
    });
  });

  it('refuses a source that was not compiled, or has changed since', async () => {
    expect(await ea('bind src/k.ea --json-dump')).toEqual([
      1,
      'src/k.ea: error: there is no `k.ea.json` in the working folder or beside this file\n' +
        '  hint: run `ea src/k.ea --lib` first; after `-o`, pass the `k.ea.json` that is beside the library',
    ]);
    await ea('src/k.ea --lib');
    writeFileSync('src/k.ea', SUM.replace('n: i32', 'n: i64'));
    expect(await ea('bind src/k.ea --json-dump')).toEqual([
      1,
      'src/k.ea: error: the interface has changed since `k.ea.json` was written\n' +
        '  hint: run `ea src/k.ea --lib` again',
    ]);
  });

  it("checks the source against the real compiler's metadata, and expects no fingerprint", async () => {
    await runChecked('compile', await findCompiler(), ['k.ea', '--lib'], { cwd: 'src' });
    await ea('bind src/k.ea --json-dump');
    expect(dump()).toMatchObject({ library: 'k.so', exports: [{ doc: 'Adds up.' }] });
    expect(dump().fingerprint).toBeUndefined();

    writeFileSync('src/k.ea', SUM.replace('n: i32', 'n: i64'));
    expect(await ea('bind src/k.ea --json-dump')).toEqual([
      1,
      expect.stringContaining("but the compiler's metadata has `sum(data: *f32, n: i32) -> f32`"),
    ]);
  });

  it('warns of a library that the compiler has made with no mends', async () => {
    writeFileSync('src/k.ea', SUM.replace('for i', 'unroll(2) for i'));
    await runChecked('compile', await findCompiler(), ['k.ea', '--lib'], { cwd: 'src' });
    const warning = expect.stringMatching(/k\.ea:\d+:5: warning: the compiler gets this wrong/);
    expect(await ea('bind src/k.ea --json-dump')).toEqual([0, warning]);
    await ea('src/k.ea --lib');
    expect(await ea('bind src/k.ea --json-dump')).not.toEqual([0, warning]);
  });

  describe('from metadata alone', () => {
    beforeEach(() => {
      const args = [{ name: 'p', type: '*f32' }];
      writeFileSync(
        'm.ea.json',
        JSON.stringify({ library: 'm.so', exports: [{ name: 'f', args }] }),
      );
    });

    it('warns, or with --strict fails', async () => {
      const line = 'bind m.ea.json --json-dump';
      expect(await ea(`${line} --strict`)).toEqual([
        1,
        expect.stringMatching(/error: .*the size of/),
      ]);
      expect(made()).toEqual(['m.ea.json']);
      expect(await ea(line)).toEqual([0, expect.stringMatching(/warning: .*the size of/)]);
    });

    it("overwrites its own files, and a user's only by force", async () => {
      writeFileSync('m.dump', 'mine');
      expect(await ea('bind m.ea.json --json-dump')).toEqual([
        1,
        'm.dump: error: this file was not generated by `ea bind`, so it is not overwritten\n' +
          '  hint: choose another folder with --out-dir, or pass --force',
      ]);
      expect(readFileSync('m.dump', 'utf8')).toBe('mine');
      expect((await ea('bind m.ea.json --json-dump --force'))[0]).toBe(0);
      writeFileSync('m.dump', `${NOTICE} long ago`);
      expect((await ea('bind m.ea.json --json-dump'))[0]).toBe(0);
    });

    it("runs the plugin's builder after printing, with --native", async () => {
      await ea('bind m.ea.json --json-dump --native');
      expect(dump('built')).toMatchObject({ name: 'm', native: true });
    });
  });
});

it('passes all else to the compiler, with a source that it can read', async () => {
  writeFileSync('src/k.ea', `\uFEFF${SUM.replace('n: i32', 'n: i32,')}`);
  expect(await ea('inspect src/k.ea')).toEqual([0, expect.stringContaining('=== sum')]);
  expect(await ea('src/k.ea --header')).toEqual([0, expect.stringContaining('src/k.ea -> k.o')]);
  expect(made()).toEqual(['k.h', 'k.o']);
  writeFileSync('src/app.ea', 'func main() { println(7) }');
  expect(await ea('src/app.ea -o src/app')).toEqual([0, expect.stringContaining('-> src/app (')]);
  expect(await runChecked('run it', 'src/app', [])).toBe('7\n');
});

it.each([
  ['', 2, 'Usage:'],
  ['--help', 0, 'Usage:'],
  ['bind --help', 0, '--json-dump'],
  ['--version', 0, 'pinned compiler: 1.10.0'],
  ['--lib', 2, "missing required argument 'file.ea'"],
  ['src/k.ea --lib --opt-level=9', 2, 'Allowed choices are 0, 1, 2, 3'],
  ['src/k.ea --lib -o src/k.ea', 2, '`src/k.ea` cannot be that'],
  ['src/k.ea --no-such-flag', 2, "unknown option '--no-such-flag'"],
  ['bind src/k.ea', 2, 'name a language: --python, --rust'],
  ['bind src/k.ea --pyhton', 2, 'Did you mean --python?'],
  ['gone.ea --lib', 1, 'gone.ea: error: cannot read this: no such file or directory'],
  ['bind gone.ea --json-dump', 1, 'gone.ea: error: cannot read this: no such file or directory'],
])('`ea %s` exits with %i', async (line, code, text) => {
  expect(await ea(line)).toEqual([code, expect.stringContaining(text)]);
  expect(made()).toEqual([]);
});

describe('build', () => {
  it('gives what `--lib` and `bind` give, with the flags of both', async () => {
    const compiling = '--static --target=x86-64,x86-64-v2 --opt-level=1 -o lib/libown.so';
    const binding = '--json-dump --native --out-dir=out --strict';
    await ea(`src/k.ea --lib ${compiling}`);
    await ea(`bind lib/k.ea.json ${binding}`);
    const contents = () =>
      made().map((path) => [path, path.startsWith('out') ? dump(path) : readFileSync(path, 'hex')]);
    const expected = contents();
    for (const folder of ['lib', 'out']) rmSync(folder, { recursive: true });
    expect(await ea(`build src/k.ea --lib ${compiling} ${binding}`)).toEqual([
      0,
      'Built lib/libown.so, lib/libown.a, out/k.dump\nBuilt out/built',
    ]);
    expect(contents()).toEqual(expected);
  });

  it('builds the sound files of a folder, and leaves all of the others as it was', async () => {
    writeFileSync('src/a.ea', 'export func broken() { missing() }');
    writeFileSync('src/mine.ea', `// @fastmath\n${SUM}`);
    writeFileSync('mine.dump', 'my own');
    const [code, output] = await ea('build src --json-dump');
    expect(code).toBe(1);
    expect(output).toMatch(/src.a.ea:1:[^]*mine.dump: error: this file was not generated/);
    expect(made()).toEqual(['k.dump', 'k.ea.json', 'libk.so', 'mine.dump']);
    expect(await ea('build src/mine.ea --json-dump --force')).toEqual([
      0,
      'Built libmine.so, mine.dump',
    ]);
  });

  it('gives a warning once, at its place in the source', async () => {
    writeFileSync('src/k.ea', 'export func deep(rows: **f32) {}');
    const [code, output] = await ea('build src --json-dump');
    expect([code, ...output.match(/^\S+(?= warning)/gm)]).toEqual([
      0,
      expect.stringMatching(/^src.k.ea:1:/),
    ]);
  });

  it.each([
    ['build src', 2, 'name a language'],
    ['build src --json-dump -o libx.so', 2, 'one `.ea` file'],
    ['build src/k.ea --json-dump -o k.ea', 2, 'cannot be that'],
    ['build gone --json-dump', 1, 'no such file'],
    ['build node_modules --json-dump', 1, 'has no `.ea` file'],
  ])('refuses `%s`', async (line, code, message) => {
    expect(await ea(line)).toEqual([code, expect.stringContaining(message)]);
    expect(made()).toEqual([]);
  });
});

it('binds and verifies a source as its library was compiled, with --guards=all', async () => {
  expect(await ea('src/k.ea --lib --guards=all')).toEqual([0, expect.not.stringContaining('note')]);
  expect((await ea('bind src/k.ea --json-dump'))[0]).toBe(0);
  expect(dump().exports[0].guard).toEqual({ calls: 'all' });
  expect(readFileSync('libk.so').includes(dump().fingerprint)).toBe(true);
  expect((await ea('verify src/k.ea --guards=all'))[0]).toBe(0);
  expect(await ea('src/k.ea --lib --guards=none')).toEqual([
    2,
    expect.stringContaining('needed, all'),
  ]);
});
