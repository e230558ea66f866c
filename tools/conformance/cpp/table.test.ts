import { language } from '@ea/plugin-cpp';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll } from 'vitest';
import { bindFixtures, scratchFolder } from '../fixtures';
import { conform } from '../suite';
import { compile, COMPILERS, output, SANITIZERS } from './cpp';
import { printDriver } from './driver';

const root = scratchFolder();
let bindings: string;
beforeAll(async () => {
  bindings = await bindFixtures(root, language);
});

for (const compiler of COMPILERS) {
  conform({
    title: `C++, with ${compiler}`,
    // Some `untyped` rows do not compile, and others have no literal: see interface.cpp.
    supports: ['aliasing', 'defaults', 'f16', 'structs'],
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
}
