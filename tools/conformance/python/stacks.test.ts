import { buildKernel } from '@ea/core/toolchain';
import { join } from 'node:path';
import { beforeAll, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { succeeds } from '../../testing/results';
import { PYTHON } from './caller';
import { BACKENDS, PYTEST, python } from './python';

const root = scratchFolder();
const here = (file: string) => join(import.meta.dirname, file);
let bindings: string;
beforeAll(async () => {
  const { metadata } = await buildKernel(here('stacks.ea'), join(root, 'lib'));
  bindings = await PYTHON.bind(root, [metadata]);
});

it.each(BACKENDS)('takes stacks and views with %s', (backend) => {
  const files = ['test_stacks.py', 'test_stack_properties.py'].map(here);
  return succeeds(python([...PYTEST, '-W', 'error', ...files], bindings, { EA_BACKEND: backend }));
});

it('passes ruff', () =>
  succeeds(python(['-m', 'ruff', 'check', '--isolated', '--no-cache', '.'], bindings)));

it('passes mypy --strict', () => succeeds(python(['-m', 'mypy', '--strict', '.'], bindings)));
