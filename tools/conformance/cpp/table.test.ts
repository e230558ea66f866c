import { language } from '@ea/plugin-cpp';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { bindFixtures, scratchFolder } from '../fixtures';
import { conform } from '../suite';
import { compile, COMPILERS, output, SANITIZERS, tryCompile } from './cpp';
import { printDriver } from './driver';

const root = scratchFolder();
let bindings: string;
beforeAll(async () => {
  bindings = await bindFixtures(root, language);
});

for (const compiler of COMPILERS) {
  conform({
    title: `C++, with ${compiler}`,
    supports: ['aliasing', 'defaults', 'f16', 'structs', 'untyped'],
    errors: {
      size: 'std::invalid_argument',
      requirement: 'std::invalid_argument',
      overlap: 'std::invalid_argument',
      count: 'std::length_error',
      range: 'std::out_of_range',
    },
    async run(cases) {
      const [source, program] = [join(root, 'driver.cpp'), join(root, 'driver')];
      writeFileSync(source, printDriver(cases));
      const includes = ['-I', bindings, '-I', import.meta.dirname];
      await compile([...SANITIZERS, ...includes, source, '-o', program], compiler);
      const lines = (await output(program)).split('\n');
      if (!lines.every((line) => line.startsWith('{'))) throw new Error(lines.join('\n'));
      return lines.map((line) => JSON.parse(line));
    },
  });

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
