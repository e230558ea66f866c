import { language } from '@ea/plugin-cpp';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bindInto } from '../fixtures';
import type { Caller, Driver, Outcome } from '../suite';
import { compile, COMPILERS, output, SANITIZERS } from './cpp';
import { printDriver } from './driver';

/** `execute` gives all that the program prints. */
export function cppDriver(
  compiler: string,
  flags: (bindings: string) => readonly string[],
  execute: (program: string) => Promise<string>,
): Driver {
  return {
    title: `C++, with ${compiler}`,
    supports: ['aliasing', 'defaults', 'f16', 'slices', 'structs', 'untyped'],
    errors: {
      size: 'std::invalid_argument',
      requirement: 'std::invalid_argument',
      overlap: 'std::invalid_argument',
      count: 'std::length_error',
      range: 'std::out_of_range',
      index: 'std::out_of_range',
      division: 'std::domain_error',
      overflow: 'std::overflow_error',
      recursion: 'std::runtime_error',
      lane: 'std::out_of_range',
    },
    async run(cases, bindings) {
      const [source, program] = [join(bindings, '../driver.cpp'), join(bindings, '../driver')];
      writeFileSync(source, printDriver(cases));
      const includes = ['-I', bindings, '-I', import.meta.dirname];
      await compile([...includes, source, '-o', program, ...flags(bindings)], compiler);
      const lines = (await execute(program)).split('\n');
      if (!lines.every((line) => line.startsWith('{'))) throw new Error(lines.join('\n'));
      return lines.map((line) => JSON.parse(line) as Outcome);
    },
  };
}

export const CPP: Caller = {
  language: 'cpp',
  bind: (root, metadata) => bindInto(root, metadata, language),
  drivers: COMPILERS.map((compiler) => cppDriver(compiler, () => SANITIZERS, output)),
};
