import { run } from '@ea/core/toolchain';
import { language } from '@ea/plugin-c';
import { renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { fill, scratchFolder } from '../../testing/files';
import { output, SANITIZERS } from '../cpp/cpp';
import { bindInto, buildSource } from '../fixtures';
import { answering, bindProject, conformLoading } from '../loading';
import { ANSWER, compile, tryCompile } from './c';

const root = scratchFolder();

/** Compiles the sources into a folder of their own, far from the library. */
async function build(bindings: string, sources: string[], ...flags: string[]) {
  const files = Object.fromEntries(sources.map((text, index) => [`${index}.c`, text]));
  const folder = fill(join(dirname(bindings), 'far', 'away'), files);
  const paths = Object.keys(files).map((path) => join(folder, path));
  await compile(['-I', bindings, ...paths, '-o', join(folder, 'program'), ...flags]);
  return join(folder, 'program');
}

/** A function that gives the header's answer, or 0. */
const asking = (name, header = 'k.h') => `#include "${header}"
int ${name}(void) { int32_t answer = 0; ea_k_answer(&answer, NULL); return answer; }\n`;

conformLoading(root, {
  language,
  errorPrefix: 'error: ',
  async build(bindings) {
    const program = await build(bindings, [ANSWER], ...SANITIZERS);
    return (env) => run(program, [], { env: { EA_LIBRARY_PATH: undefined, ...env } });
  },
});

it('looks beside the program, and never in the working folder', async () => {
  const { lib, bindings } = await bindProject(join(root, 'beside'), language);
  const program = await build(bindings, [ANSWER], `-ffile-prefix-map=${bindings}=.`);
  const { stderr } = await run(program, [], { cwd: lib, env: { EA_LIBRARY_PATH: undefined } });
  expect(stderr).toContain('cannot find libk.so');
  await buildSource(join(program, '../../lib'), 'k', answering(2));
  expect(await output(program)).toBe('2');
});

it('gives each shared object the library beside it', async () => {
  const { bindings } = await bindProject(join(root, 'shared'), language);
  const objects = [];
  for (const [name, answer] of Object.entries({ four: 4, two: 2 })) {
    const object = join(root, name, `lib${name}.so`);
    await buildSource(dirname(object), 'k', answering(answer));
    renameSync(await build(bindings, [asking(name)], '-shared', '-fPIC'), object);
    objects.push(object);
  }
  const main = 'int four(void), two(void);\nint main(void) { return 10 * four() + two(); }\n';
  expect(await run(await build(bindings, [main], ...objects), [])).toMatchObject({ code: 42 });
});

it('loads from a path once for all units of C and C++, but not for another version', async () => {
  const { lib, bindings } = await bindProject(join(root, 'units'), language);
  const old = await bindProject(join(root, 'old'), language, `${answering(20)}export func f() {}`);
  await buildSource(join(lib, 'chosen'), 'k', answering(7));
  const main = `#include <stdio.h>
#include "k.h"
#include "k.h"
int in_c(void), in_cpp(void), older(void);
int main(int count, char** paths) {
    ea_error error;
    for (int next = 1; next < count; ++next) puts(ea_k_load(paths[next], &error) ? error.message : "ok");
    printf("%d %d %d", in_c(), in_cpp(), older());
}`;
  const [source, object] = [join(lib, 'unit.cpp'), join(lib, 'unit.o')];
  fill(lib, { 'unit.cpp': `extern "C" int in_cpp();\n${asking('in_cpp')}` });
  await compile(['-I', bindings, '-fno-exceptions', '-c', source, '-o', object], 'g++');
  const units = [main, asking('in_c'), asking('older', `${old.bindings}/k.h`)];
  const program = await build(bindings, units, object, ...SANITIZERS);

  const [chosen, long] = [join(lib, 'chosen'), 'x'.repeat(5000)];
  const paths = ['libk.so', '', long, old.lib, chosen, join(chosen, 'libk.so'), lib];
  expect((await output(program, paths, { LD_LIBRARY_PATH: lib })).split('\n')).toEqual([
    expect.stringContaining('cannot load ./libk.so: '),
    expect.stringContaining('cannot load ./: '),
    'the path of libk.so is too long',
    expect.stringContaining('different interfaces'),
    'ok',
    'ok',
    `cannot load ${lib}/libk.so: another libk.so is in use already; load it before the first call`,
    '7 7 20',
  ]);
});

describe('linked statically', () => {
  const [folder, lib] = [join(root, 'static'), join(root, 'static/lib')];
  const [object, program] = [join(folder, 'main.o'), join(folder, 'main')];
  const OPTIONS = { static: true, cpu: ['x86-64-v2', 'x86-64-v3'] };
  const kernels = (answer) => `export func write(x: i32) -> i32 { return x + ${answer} }
export func malloc(table: *i32, keys: *i32) -> i32 { return table[keys[0]] }`;
  const MAIN = `#include <stdio.h>
#include "k.h"
#include "m.h"
int main(void) {
    const int32_t table[] = {7, 8}, one = 1, two = 2;
    int32_t a, b, c;
    ea_error error;
    if (!ea_k_load("nowhere", &error) && !ea_k_write(10, &a, &error) && !ea_m_write(10, &b, &error) &&
        !ea_k_malloc(table, 2, &one, 1, &c, &error)) printf("%d %d %d ", a, b, c);
    if (ea_k_malloc(table, 2, &two, 1, &c, &error)) puts(error.message);
}`;

  beforeAll(async () => {
    const metadata = [
      await buildSource(lib, 'k', kernels(1), OPTIONS),
      await buildSource(lib, 'm', kernels(2), OPTIONS),
    ];
    const bindings = await bindInto(folder, metadata, language, { link: 'static' });
    fill(folder, { 'main.c': MAIN });
    await compile(['-O2', '-I', bindings, '-c', join(folder, 'main.c'), '-o', object]);
    await compile(['-I', bindings, '-fsyntax-only', join(folder, 'main.c')], 'g++');
    await compile(['-static', object, join(lib, 'libk.a'), join(lib, 'libm.a'), '-o', program]);
  });

  it('carries two modules, with their dispatch and twins, and loads nothing', async () => {
    expect(await output(program)).toMatch(/^11 12 8 malloc: .*`table`/);
  });

  it('refuses a CPU that is too old', async () => {
    expect(await output(program, [], { EA_CPU: 'x86-64' })).toMatch(
      /^cannot use libk.a: it was compiled for x86-64-v2/,
    );
  });

  it('fails to link a stale archive', async () => {
    await buildSource(folder, 'k', `${kernels(1)} export func more() {}`, { static: true });
    const { stderr } = await tryCompile([
      object,
      join(folder, 'libk.a'),
      join(lib, 'libm.a'),
      '-o',
      join(folder, 'stale'),
    ]);
    expect(stderr).toMatch(/undefined reference to .__ea_k_/);
  });
});
