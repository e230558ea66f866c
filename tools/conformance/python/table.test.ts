import { language } from '@ea/plugin-python';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { bindFixtures, scratchFolder } from '../fixtures';
import { conform } from '../suite';
import { python, writeCases } from './python';

const root = scratchFolder();
let bindings: string;
beforeAll(async () => {
  bindings = await bindFixtures(root, language);
});

conform({
  title: 'Python, through ctypes',
  supports: ['aliasing', 'defaults', 'f16', 'structs', 'untyped'],
  errors: {
    type: 'TypeError',
    size: 'ValueError',
    requirement: 'ValueError',
    overlap: 'ValueError',
    count: 'ValueError',
    range: 'OverflowError',
  },
  async run(cases) {
    const driver = join(import.meta.dirname, 'driver.py');
    const result = await python([driver, writeCases(root, cases), 'ctypes'], bindings);
    expect(result).toMatchObject({ ok: true, stderr: '' });
    return JSON.parse(result.stdout);
  },
});

it.each([
  [
    'NumPy’s hazards',
    ['-m', 'pytest', '-q', '-p', 'no:cacheprovider', '-W', 'error', import.meta.dirname],
  ],
  ['ruff check', ['-m', 'ruff', 'check', '--isolated', '--no-cache', '.']],
  ['mypy --strict', ['-m', 'mypy', '--strict', '.', join(import.meta.dirname, 'typed_calls.py')]],
])('passes %s', async (_, args) => {
  const { ok, stdout, stderr } = await python(args, bindings);
  expect(ok, stdout + stderr).toBe(true);
});
