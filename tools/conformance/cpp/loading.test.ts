import { run, writeFiles } from '@ea/core/toolchain';
import { language } from '@ea/plugin-cpp';
import { copyFileSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { buildSource } from '../fixtures';
import { answering, bindProject, conformLoading } from '../loading';
import { compile, output, printing } from './cpp';

const root = scratchFolder();
const ANSWER = printing('k.hpp', 'ea::k::answer()');

/** Compiles the sources into a folder of their own, far from the library. */
async function build(bindings: string, sources: string[], ...flags: string[]) {
  const folder = join(dirname(bindings), 'far', 'away');
  const files = sources.map((content, index) => ({ path: `${index}.cpp`, content }));
  writeFiles(folder, files);
  const paths = files.map(({ path }) => join(folder, path));
  await compile(['-I', bindings, ...paths, '-o', join(folder, 'program'), ...flags]);
  return join(folder, 'program');
}

conformLoading(root, {
  language,
  errorPrefix: 'runtime_error: ',
  async build(bindings) {
    const program = await build(bindings, [ANSWER]);
    return (env) => run(program, [], { env: { EA_LIBRARY_PATH: undefined, ...env } });
  },
});

it('looks beside the program, also through a link, and never in the working folder', async () => {
  const { lib, bindings } = await bindProject(join(root, 'beside'), language);
  const program = await build(bindings, [ANSWER], `-ffile-prefix-map=${bindings}=.`);
  const { stderr } = await run(program, [], { cwd: lib, env: { EA_LIBRARY_PATH: undefined } });
  expect(stderr).toContain('cannot find libk.so');

  const link = join(root, 'link');
  symlinkSync(program, link);
  await buildSource(join(program, '../../lib'), 'k', answering(2));
  expect(await output(link)).toBe('2');
  await buildSource(dirname(program), 'k', answering(3));
  expect(await output(link)).toBe('3');
});

it('loads from a given path, and refuses a second copy', async () => {
  const { lib, bindings } = await bindProject(join(root, 'given'), language);
  await buildSource(join(lib, 'other'), 'k', answering(2));
  const main = `#include <cstdio>
#include "k.hpp"
int main(int count, char** paths) {
    for (int next = 1; next < count; ++next) {
        try {
            ea::k::load(paths[next]);
            std::printf("%d\\n", ea::k::answer());
        } catch (const std::runtime_error& error) { std::puts(error.what()); }
    }
}`;
  const paths = ['none.so', 'other', 'other/libk.so', 'libk.so'].map((path) => join(lib, path));
  const printed = await output(await build(bindings, [main]), paths);
  expect(printed).toMatch(/^cannot load .*none.so.*\n2\n2\ncannot load .*in use already/);
});

it('gives each shared object the library beside it', async () => {
  const { bindings } = await bindProject(join(root, 'shared'), language);
  const objects = [];
  for (const [name, answer] of Object.entries({ four: 4, two: 2 })) {
    const user = `#include "k.hpp"\nint ${name}() { return ea::k::answer(); }\n`;
    const object = join(root, name, `lib${name}.so`);
    await buildSource(dirname(object), 'k', answering(answer));
    renameSync(await build(bindings, [user], '-shared', '-fPIC'), object);
    objects.push(object);
  }
  const main = 'int four();\nint two();\nint main() { return 10 * four() + two(); }\n';
  expect(await run(await build(bindings, [main], ...objects), [])).toMatchObject({ code: 42 });
});

it('tries again after a failure, and goes on while its library is replaced', async () => {
  const { lib, bindings } = await bindProject(join(root, 'again'), language);
  await buildSource(join(lib, 'stale'), 'k', 'export func answer(x: i32) {}');
  await buildSource(join(lib, 'later'), 'k', answering(2));
  const main = `#include <cstdio>
#include "k.hpp"
int main(int count, char** paths) {
    for (int next = 2; next < count; ++next) {
        std::rename(paths[next], paths[1]);
        try { std::printf("%d ", ea::k::answer()); } catch (...) { std::printf("refused "); }
    }
}`;
  renameSync(join(lib, 'libk.so'), join(lib, 'right'));
  const paths = ['libk.so', 'stale/libk.so', 'right', 'later/libk.so'];
  const args = paths.map((path) => join(lib, path));
  expect(await output(await build(bindings, [main]), args)).toBe('refused 1 1');
});

it('works in several translation units, beside the headers of another version', async () => {
  const { bindings } = await bindProject(join(root, 'units'), language);
  copyFileSync(join(bindings, 'k.hpp'), join(bindings, 'copy.hpp'));
  // Another interface under the same name, with support code that is laid out differently.
  const old = await bindProject(join(root, 'old'), language, `${answering(20)}export func f() {}`);
  const text = readFileSync(join(old.bindings, 'k.hpp'), 'utf8');
  const content = text.replace('char path[eac_room];', 'char more_[64] = {};\n$&');
  expect(content).not.toBe(text);
  writeFiles(old.bindings, [
    { path: 'k.hpp', content },
    { path: 'other.hpp', content: content.replaceAll('namespace ea::k', 'namespace ea::other') },
  ]);
  const program = await build(bindings, [
    `#include "${old.bindings}/other.hpp"\nint older();\nconst void* table();\n` +
      printing(
        'k.hpp',
        'ea::k::answer() + older() + ea::other::answer() + (table() == &ea::k::ffi())',
      ),
    '#include "k.hpp"\n#include "copy.hpp"\nconst void* table() { return &ea::k::ffi(); }\n',
    `#include "${old.bindings}/k.hpp"\nint older() { return ea::k::answer(); }\n`,
  ]);
  expect(await output(program)).toBe('42');
});
