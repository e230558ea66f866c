// The pages on installing, CI, packaging and releasing are followed by the tests in tools/e2e.
import { run, runChecked, writeFiles } from '@ea/core/toolchain';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { app, cmake, writeProject } from '../conformance/cmake/cmake';
import { output, printing, tryCompile } from '../conformance/cpp/cpp';
import { FIXTURES, scratchFolder } from '../conformance/fixtures';
import { python } from '../conformance/python/python';
import { cargoChecked, writePackage } from '../conformance/rust/cargo';
import { torch } from '../conformance/torch/torch';
import { blocksOf, ROOT } from './pages';

const root = scratchFolder();
const EA = join(ROOT, 'node_modules/.bin/ea');
const ea = (cwd, ...args) => runChecked('run ea', EA, args, { cwd });

/** The pages' `k.ea`. */
const K = `${readFileSync(join(FIXTURES, 'spec.ea'), 'utf8')}
${blocksOf('docs/python.md', 'ea')[0].replace('...', 'let mut s: f32 = 0.0\nfor i in 0..n { s = s + a[i] * b[i] }\nreturn s')}`;

function folderWith(name, files) {
  const all = Object.entries(files).map(([path, content]) => ({ path, content }));
  writeFiles(join(root, name), all);
  return join(root, name);
}

/** Runs each line of the blocks that starts with `ea` or `npx ea`. */
async function runCommands(cwd, blocks) {
  const lines = blocks.join('').match(/(?<=^(npx )?ea )[^#\n]*/gm);
  let printed = '';
  for (const line of lines) printed += await ea(cwd, ...line.trim().split(/ +/));
  return printed;
}

/** A block with prompts is checked as a doctest. The others need only run, after it. */
async function runPython(interpreter, cwd, blocks, setup = '') {
  const script = `import doctest, sys
scope = {}
for block in sys.argv[1:]:
    if not block.startswith(">>>"):
        exec(block, scope)
        continue
    test = doctest.DocTestParser().get_doctest(block, scope, "page", None, 0)
    assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
    scope = test.globs`;
  const { ok, stdout, stderr } = await interpreter(['-c', script, setup, ...blocks], cwd);
  expect(ok, stdout + stderr).toBe(true);
}

let bound;
beforeAll(async () => {
  bound = folderWith('bound', { 'k.ea': K });
  await ea(bound, 'k.ea', '--lib');
  await ea(bound, 'bind', 'k.ea', '--python', '--rust', '--cpp', '--pytorch');
});

it('README', async () => {
  const folder = folderWith('readme', { 'k.ea': blocksOf('README.md', 'ea')[0] });
  await runCommands(folder, blocksOf('README.md', 'sh'));
  await runPython(python, folder, blocksOf('README.md', 'python'));
});

it.each([
  ['cli', 'Wrote k.py'],
  ['migrating', 'Wrote k.py'],
  ['verify', 'k: 4 passed'],
])('%s', async (page, printed) => {
  const folder = folderWith(page, { 'k.ea': K });
  expect(await runCommands(folder, blocksOf(`docs/${page}.md`, 'sh'))).toContain(printed);
});

it('metadata', async () => {
  const folder = folderWith('metadata', { 'k.ea.json': blocksOf('docs/metadata.md', 'json')[0] });
  symlinkSync(join(bound, 'libk.so'), join(folder, 'libk.so'));
  await ea(folder, 'bind', 'k.ea.json', '--python');
  await runPython(python, folder, ['import k; assert k.filter([1, -2]).tolist() == [1]']);
});

it('python', async () => {
  const examples = ['vectors', 'particles'].map((name) =>
    join(ROOT, `examples/kernels/${name}.ea`),
  );
  for (const source of examples) await ea(bound, source, '--lib');
  await ea(bound, 'bind', ...examples, '--python');
  await runPython(
    python,
    bound,
    blocksOf('docs/python.md', 'python'),
    'import k, particles; a = b = [1.0]',
  );
});

it('pytorch', () => runPython(torch, bound, blocksOf('docs/pytorch.md', 'python')));

it('rust', async () => {
  const main = `#[path = "../../bound/k.rs"] mod k;
fn main() -> Result<(), k::ffi::LoadError> {
${blocksOf('docs/rust.md', 'rust').join('')}println!("{kept:?} {total}");
Ok(())
}`;
  writePackage(join(root, 'rust'), { files: { 'src/main.rs': main } });
  expect(await cargoChecked(['run'], join(root, 'rust'))).toBe('[2.0, 6.0] -4\n');
});

it('cpp', async () => {
  const [include, ...body] = blocksOf('docs/cpp.md', 'cpp')[0].split('\n');
  const main = `#include <array>\n#include <cstdio>\n${include}\nint main() {${body.join('\n')}
std::printf("%g %g", kept[1], view[1]); }`;
  const folder = folderWith('cpp', { 'main.cpp': main });
  const built = await tryCompile([
    '-I',
    bound,
    join(folder, 'main.cpp'),
    '-o',
    join(folder, 'app'),
  ]);
  expect(built.stderr).toBe('');
  expect(await output(join(folder, 'app'))).toBe('3 6');
});

it.each([0, 1])('cmake, example %i', async (index) => {
  const folder = folderWith(`cmake${index}`, { 'kernels/k.ea': K });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  await ea(bound, 'bind', 'k.ea', '--cmake', '--out-dir', join(folder, 'kernels/dist/cmake'));
  const main = printing('k.hpp', 'static_cast<int>(ea::k::sum(std::vector<float>{1, 2}))');
  const commands = [app()[0], blocksOf('docs/cmake.md', 'cmake')[index]];
  const prefix = index === 0 ? [`-DCMAKE_PREFIX_PATH=${folder}/kernels/dist/cmake`] : [];
  await cmake(...writeProject(folder, commands, { 'main.cpp': main }), ...prefix);
  await cmake('--build', join(folder, 'build'));
  expect(await output(join(folder, 'build/app'))).toBe('3');
});

it('architecture', async () => {
  const folder = folderWith('plugin', {
    'node_modules/ea-plugin-list/package.json':
      '{"name": "ea-plugin-list", "ea": {"flag": "list"}}',
    'node_modules/ea-plugin-list/index.js': blocksOf('docs/architecture.md', 'js')[0],
  });
  symlinkSync(join(ROOT, 'node_modules/@ea'), join(folder, 'node_modules/@ea'));
  expect(await run(EA, ['bind', join(bound, 'k.ea'), '--list'], { cwd: folder })).toMatchObject({
    ok: true,
  });
  expect(readFileSync(join(folder, 'k.txt'), 'utf8')).toContain('filter_into(input,result)\n');
});
