import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { buildFixtures } from '../fixtures';
import { conform } from '../suite';
import { CPP } from './caller';
import { compile, COMPILERS, output, tryCompile } from './cpp';

const root = scratchFolder();
let bindings: string;
beforeAll(async () => {
  bindings = await CPP.bind(root, await buildFixtures(join(root, 'lib')));
});

for (const driver of CPP.drivers) conform(driver, () => bindings);

for (const compiler of COMPILERS) {
  it(`has the promised interface, with ${compiler}`, async () => {
    const [source, program] = [join(import.meta.dirname, 'interface.cpp'), join(root, 'interface')];
    // Some warnings need the optimiser.
    await compile(['-O2', '-pthread', '-I', bindings, source, '-o', program], compiler);
    expect(await output(program)).toBe('done');
  });

  it(`warns of a dropped result, with ${compiler}`, async () => {
    const source = join(root, 'dropped.cpp');
    const calls = ['spec::sum(x)', 'spec::filter_into(x, y)', 'names::f_into_({}, {})'];
    const lines = calls.map((call) => `ea::${call};`).join('\n');
    const head = 'void drop(std::span<float> x, std::span<float> y) {';
    writeFileSync(source, `#include "spec.hpp"\n#include "names.hpp"\n${head}\n${lines}\n}\n`);
    const { stderr } = await tryCompile(['-fsyntax-only', '-I', bindings, source], compiler);
    const warned = stderr.match(/(?<=dropped.cpp:)\d+(?=:\d+: error: ignoring return value)/g);
    expect(warned).toEqual(['4', '5']);
  });
}
