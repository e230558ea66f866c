import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { findCompiler } from '../toolchain/compiler/compiler';
import { captureConsole, fakeProgram, SUM } from '../toolchain/testing';
import compile from './executors/compile/executor';
import emitMetadata from './executors/emit-metadata/executor';
import * as reader from './executors/emit-metadata/read';
import { contextFor } from './testing';

const EDITED = SUM.replace('= 0.0', '= 1.0');

/** A project whose compiler notes each text that it is given, and then runs `after`. */
async function setUp(after = '') {
  const real = JSON.stringify(await findCompiler());
  const context = await contextFor({ 'a/j.ea': SUM.replace('sum', 'other'), 'a/k.ea': SUM });
  vi.stubEnv('NX_WORKSPACE_DATA_DIRECTORY', undefined);
  vi.stubEnv('NX_SKIP_NX_CACHE', undefined);
  const compiler = fakeProgram(
    'ea',
    `process.exitCode = require('child_process').spawnSync(${real}, args, { stdio: 'inherit' }).status;
     if (args[0].endsWith('.ea')) { fs.appendFileSync(__dirname + '/log', fs.readFileSync(args[0])); ${after} }`,
  );
  const printed = captureConsole();
  const compiled = async (options = {}) => {
    writeFileSync('log', '');
    expect(await compile({ compiler, ...options }, context)).toEqual({ success: true });
    return [...new Set(readFileSync('log', 'utf8').match(/(?<=func )(sum|other)/g))].join();
  };
  return { context, printed, compiled };
}

it('compiles the edited file alone, to the same bytes as a full build', async () => {
  const { compiled, printed } = await setUp();
  expect(await compiled()).toBe('other,sum');
  writeFileSync('a/k.ea', EDITED);
  expect(await compiled()).toBe('sum');
  expect(printed.at(-1)).toBe('Built libk.so in a/dist/lib; 1 other module was up to date');
  expect(await compiled()).toBe('');

  const read = () =>
    ['j.so', 'j.a', 'k.so', 'k.a'].map((end) => readFileSync(`a/dist/lib/lib${end}`));
  const spared = read();
  vi.stubEnv('NX_SKIP_NX_CACHE', 'true');
  expect(await compiled()).toBe('other,sum');
  expect(read()).toEqual(spared);
});

it('counts the notes that depend on the CPU as it compiles', async () => {
  const { compiled, printed } = await setUp();
  writeFileSync('a/k.ea', 'export func sum(a: f32) -> f32 { return fma(a, a, a) }');
  await compiled({ cpu: 'x86-64' });
  expect(printed).toContain(
    '1 note on what could be faster: run `npx ea check a/k.ea --target=x86-64`',
  );
});

it('compiles again for another output, option or compiler', async () => {
  const { compiled } = await setUp();
  await compiled();
  rmSync('a/dist/lib/libj.a');
  expect(await compiled()).toBe('other');
  writeFileSync('a/dist/lib/libk.so', 'restored from the cache');
  expect(await compiled()).toBe('sum');
  expect(await compiled({ optLevel: 1 })).toBe('other,sum');
  writeFileSync('ea', '// Another build.', { flag: 'a' });
  expect(await compiled({ optLevel: 1 })).toBe('other,sum');
});

it('does not vouch for a file that was saved while it was compiled', async () => {
  const save = `if (fs.readFileSync(args[0], 'utf8').includes('func sum'))
    fs.writeFileSync(__dirname + '/a/k.ea', ${JSON.stringify(EDITED)})`;
  const { compiled } = await setUp(save);
  await compiled();
  writeFileSync('a/k.ea', SUM);
  expect(await compiled()).toBe('sum');
});

it('leaves `emit-metadata` what that would find itself, and only while it holds', async () => {
  const { context, printed, compiled } = await setUp();
  const emitted = async (options = {}) => {
    printed.length = 0;
    const { success } = await emitMetadata(options, context);
    return [
      success,
      ...printed,
      ...['j', 'k'].map((each) => readFileSync(`a/dist/lib/${each}.ea.json`, 'utf8')),
    ];
  };
  const read = vi.spyOn(reader, 'readAndEmit');
  writeFileSync('a/j.ea', '// @size p: 1\nexport func f(p: *f32) -> f32 { return p[1] }');
  await compiled();
  const ahead = await emitted();
  expect(read).not.toHaveBeenCalled();
  expect(ahead[1]).toContain('a/j.ea:2:15: warning');
  expect((await emitted({ strict: true }))[0]).toBe(false);

  vi.stubEnv('NX_SKIP_NX_CACHE', 'true');
  expect(await emitted()).toEqual(ahead);
  vi.stubEnv('NX_SKIP_NX_CACHE', undefined);
  writeFileSync('a/k.ea', SUM.replace('sum', 'renamed'));
  expect((await emitted()).at(-1)).toContain('"renamed"');
  read.mockClear();
  rmSync('a/dist/lib/libj.so');
  await emitted();
  expect(read).toHaveBeenCalledTimes(2);
});

it('makes everything again if its record was cut short', async () => {
  const { compiled } = await setUp();
  await compiled();
  const folder = '.nx/workspace-data/ea-modules';
  const record = `${folder}/${readdirSync(folder).join()}`;
  writeFileSync(record, readFileSync(record, 'utf8').replace(/(?<="files":\{).*/, ''));
  expect(await compiled()).toBe('other,sum');
});

it('emits the metadata of a library that trusts no proof, and then of one that does', async () => {
  const { context, compiled } = await setUp();
  for (const [guards, guard] of [
    ['all', { calls: 'all' }],
    ['needed', undefined],
  ]) {
    expect(await compiled({ guards })).toBe('other,sum');
    // As after a hit in a remote cache, where only the library says how it was made.
    for (const skip of [undefined, 'true']) {
      vi.stubEnv('NX_SKIP_NX_CACHE', skip);
      await emitMetadata({}, context);
      const { exports, fingerprint } = JSON.parse(readFileSync('a/dist/lib/k.ea.json', 'utf8'));
      expect(exports[0].guard).toEqual(guard);
      expect(readFileSync('a/dist/lib/libk.so').includes(fingerprint)).toBe(true);
    }
    vi.stubEnv('NX_SKIP_NX_CACHE', undefined);
  }
});
