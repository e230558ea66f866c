import { language } from '@ea/plugin-python';
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { bindInto } from '../fixtures';
import type { Caller, Driver, Outcome } from '../suite';
import { BACKENDS, buildNative, FAULTS, python, writeCases, type Python } from './python';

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
    run: callingIn(python, { EA_BACKEND: backend }),
  })),
};

/** Makes the table's calls in that Python. `IMPORT_PREFIX` goes before each module's name. */
export function callingIn(
  interpreter: Python,
  env: { readonly EA_BACKEND: string; readonly IMPORT_PREFIX?: string },
): Driver['run'] {
  return async (cases, bindings) => {
    const driver = join(import.meta.dirname, 'driver.py');
    const args = [driver, writeCases(dirname(bindings), cases), env.EA_BACKEND];
    const result = await interpreter(args, bindings, env);
    expect(result).toMatchObject({ ok: true, stderr: '' });
    return JSON.parse(result.stdout) as Outcome[];
  };
}
