// Files as people really save them, and bad ones, through the built command and through Nx.
import { run } from '@ea/core/toolchain';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { python } from '../conformance/python/python';
import { fill, scratchFolder } from '../testing/files';
import { EA } from '../testing/repository';
import { TOTAL } from './kernels';
import { createWorkspace } from './workspace';

const root = scratchFolder();
const ea = (cwd, line) => run(EA, line.split(' '), { cwd });

const CLEAN = `// Sums “données”.\n// @require n >= 0\n// @fastmath\n${TOTAL}`;
const crlf = (text) => text.replaceAll('\n', '\r\n');
const SAVED = {
  'with a mark': (text) => `\uFEFF${text}`,
  'by PowerShell': (text) => Buffer.from(`\uFEFF${crlf(text)}`, 'utf16le'),
  'in Windows-1252': (text) =>
    Buffer.from(crlf(text).replace('“', '\x93').replace('”', '\x94'), 'latin1'),
  'with tabs and no final newline': (text) => text.replaceAll('    ', '\t').trimEnd(),
};

const folderWith = (name, files) => fill(join(root, `à ${name}`), files);

async function bound(folder, ...lines) {
  for (const line of lines) expect(await ea(folder, line)).toMatchObject({ ok: true, stderr: '' });
  return readFileSync(join(folder, 'my_k.py'), 'utf8');
}

const COMMANDS = ['my-k.ea --lib --target=x86-64', 'bind my-k.ea --python'];
const clean = {};
beforeAll(async () => {
  const folder = folderWith('clean', { 'my-k.ea': CLEAN });
  clean.binding = await bound(folder, ...COMMANDS);
  clean.metadata = readFileSync(join(folder, 'my_k.ea.json'), 'utf8');
  clean.library = readFileSync(join(folder, 'libmy_k.so'));
});

describe('the command', () => {
  it.each(Object.entries(SAVED))('gives the same for files saved %s', async (name, save) => {
    const source = folderWith(`source ${name}`, { 'my-k.ea': save(CLEAN) });
    expect(await bound(source, ...COMMANDS)).toBe(clean.binding);
    expect(readFileSync(join(source, 'libmy_k.so')).equals(clean.library)).toBe(true);
    const metadata = folderWith(`metadata ${name}`, { 'my-k.ea.json': save(clean.metadata) });
    expect(await bound(metadata, 'bind my-k.ea.json --python')).toBe(clean.binding);
  });

  it('follows a link, and names the module after the link', async () => {
    const folder = folderWith('linked', { 'elsewhere/source.txt': `// 合計\n${TOTAL}` });
    symlinkSync('elsewhere/source.txt', join(folder, '3x3.ea'));
    for (const line of ['3x3.ea --lib', 'bind 3x3.ea --python']) await ea(folder, line);
    const call = 'import _3x3; print(_3x3.total([1, 2]), _3x3.total.__doc__[:2])';
    expect(await python(['-c', call], folder)).toMatchObject({ stdout: '3.0 合計\n' });
  });

  it.each([
    ['select.ea', TOTAL, "warning: `select.py` would shadow Python's own module `select`"],
    ['empty.ea', '', 'empty.ea: warning: the file is empty'],
  ])('warns of %s, and binds it', async (name, content, warning) => {
    const folder = folderWith(name, { [name]: content });
    expect(await ea(folder, `${name} --lib`)).toMatchObject({ ok: true });
    const { ok, stderr } = await ea(folder, `bind ${name} --python --rust --cpp --pytorch --cmake`);
    expect([ok, stderr]).toEqual([true, expect.stringContaining(warning)]);
  });

  const bind = 'bind my_k.ea.json --python';
  const metadata = (from, to) => () => ({ 'my_k.ea.json': clean.metadata.replace(from, to) });
  const source = (text) => () => ({ 'my-k.ea': text });
  it.each([
    [/^my_k.ea.json:\d+:\d+: .* cut off/, bind, metadata(/"return_type[^]*/, '')],
    [/^my_k.ea.json:\d+:\d+: .*args: this field is missing/, bind, metadata('"args"', '"argz"')],
    [/^my_k.ea.json:\d+:\d+: .* unknown type `Point`/, bind, metadata('*f32', '*Point')],
    [/^my-k.ea:1:8: .* contains itself/, COMMANDS[0], source(`struct S { s: S }\n${TOTAL}`)],
    [
      /^my-k.ea:1:22: .* `a` is declared twice/,
      COMMANDS[0],
      source('export func f(a: u8, a: u8) {}'),
    ],
    [
      /^my-k.ea:1:36: .* has no value until/,
      COMMANDS[0],
      source('export func f(out o: *mut u8 [cap: o]) {}'),
    ],
    [/^error: unknown CPU `z80`/, 'my-k.ea --lib --target=z80', source(TOTAL)],
    [
      /`my-k.ea.json` and `my_k.ea.json` both give/,
      'bind my-k.ea.json my_k.ea.json --python',
      () => ({ 'my-k.ea.json': clean.metadata }),
    ],
    [/^my_k.py\/my_k.py: error: cannot write/, `${bind} --out-dir my_k.py`, () => ({})],
  ])('refuses %s, and changes nothing', async (message, line, files) => {
    const before = {
      'my_k.py': clean.binding,
      'my_k.ea.json': clean.metadata,
      'libmy_k.so': 'old',
      ...files(),
    };
    const folder = folderWith(`bad ${readdirSync(root).length}`, before);
    const { code, stderr } = await ea(folder, line);
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
    const after = readdirSync(folder).map((name) => [
      name,
      readFileSync(join(folder, name), 'utf8'),
    ]);
    expect(Object.fromEntries(after)).toEqual(before);
  });
});

it('gives the same through Nx', async () => {
  const workspace = createWorkspace(['python']);
  onTestFinished(workspace.dispose);
  workspace.configure({ plugins: ['@ea/core/plugin', '@ea/plugin-python/plugin'] });
  for (const [name, save] of Object.entries(SAVED)) {
    workspace.write({
      [`source ${name}/my-k.ea`]: save(CLEAN),
      [`metadata ${name}/my-k.ea.json`]: save(clean.metadata.replace('libmy_k', 'theirs')),
      [`metadata ${name}/theirs.so`]: clean.library,
    });
  }
  workspace.write({ 'twice/a-b.ea': TOTAL, 'twice/a_b.ea': TOTAL });
  const running = 'export func f(x: *mut f32, n: i32) { for i in 1..n { x[i] = x[i - 1] } }';
  workspace.write({
    'noted/k.ea': `// @parallel\n${running}`,
    'noted/project.json': '{ "targets": { "emit-metadata": { "options": { "strict": true } } } }',
  });

  const { output, tasks } = await workspace.nx('run-many', '-t', 'bind-python');
  expect(output).toContain('1 note on what could be faster: run `npx ea check noted/k.ea`');
  expect(tasks['noted:bind-python']).toBe('ran');
  expect(output).toContain('`twice/a-b.ea` and `twice/a_b.ea` both give the module `a_b`');
  for (const name of Object.keys(SAVED).flatMap((each) => [`source ${each}`, `metadata ${each}`])) {
    const wrappers = (text) =>
      text.slice(text.indexOf('def total('), text.indexOf('return returned'));
    expect(wrappers(workspace.read(`${name}/dist/python/my_k.py`)), output).toBe(
      wrappers(clean.binding),
    );
    expect(workspace.read(`${name}/dist/lib/my_k.ea.json`)).toBe(clean.metadata);
  }
});
