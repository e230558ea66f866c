import { language } from '@ea/plugin-python';
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { bindInto } from '../fixtures';
import type { Caller, Outcome } from '../suite';
import { BACKENDS, buildNative, FAULTS, python, writeCases } from './python';

export const PYTHON: Caller = {
  language: 'python',
  async bind(root, metadata) {
    const bindings = await bindInto(root, metadata, language, { native: true });
    const modules = readdirSync(bindings).flatMap((file) => /^(\w+)\.py$/.exec(file)?.[1] ?? []);
    await buildNative(modules, bindings);
    return bindings;
  },
  drivers: BACKENDS.map((backend) => ({
    title: `Python, ${backend}`,
    supports: ['aliasing', 'defaults', 'f16', 'shapes', 'structs', 'untyped'],
    errors: {
      type: 'TypeError',
      size: 'ValueError',
      requirement: 'ValueError',
      overlap: 'ValueError',
      count: 'ValueError',
      range: 'OverflowError',
      ...FAULTS,
    },
    async run(cases, bindings) {
      const args = [
        join(import.meta.dirname, 'driver.py'),
        writeCases(dirname(bindings), cases),
        backend,
      ];
      const result = await python(args, bindings, { EA_BACKEND: backend });
      expect(result).toMatchObject({ ok: true, stderr: '' });
      return JSON.parse(result.stdout) as Outcome[];
    },
  })),
};
