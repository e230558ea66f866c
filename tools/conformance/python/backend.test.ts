import { bindFiles } from '@ea/core/toolchain';
import { language } from '@ea/plugin-python';
import { cpSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { buildSource } from '../fixtures';
import { buildNative, python } from './python';

const root = scratchFolder();
const EXTENSION = '_k_native.abi3.so';
const adding = (amount: number, type = 'i32') =>
  `export func add(x: ${type}) -> ${type} { return x + ${amount} }`;

async function bind(folder: string, source: string) {
  const metadata = await buildSource(join(folder, 'lib'), 'k', source);
  await bindFiles([metadata], language, join(folder, 'python'), { native: true });
}

beforeAll(async () => {
  await bind(join(root, 'built'), adding(1));
  await buildNative(['k'], join(root, 'built/python'));
});

/** A copy of the built project, laid out as Nx lays it out. */
function project(name: string) {
  const folder = join(root, name);
  cpSync(join(root, 'built'), folder, { recursive: true });
  const output = async (env = {}, first = '') => {
    const code = `${first}\nimport k; print(k.BACKEND, k.add(10))`;
    const { stdout, stderr } = await python(['-c', code], join(folder, 'python'), env);
    return (stdout + stderr).trim();
  };
  return { folder, extension: join(folder, 'python-native', EXTENSION), output };
}

const NATIVE = { EA_BACKEND: 'native' };

it('finds the extension where it was built or beside itself, and else uses ctypes', async () => {
  const { folder, extension, output } = project('places');
  expect(await output()).toBe('native 11');
  renameSync(extension, join(folder, 'python', EXTENSION));
  expect(await output()).toBe('native 11');
  rmSync(join(folder, 'python', EXTENSION));
  expect(await output()).toBe('ctypes 11');
  expect(await output(NATIVE)).toContain(`${extension}: there is no such file`);
});

it('obeys EA_BACKEND', async () => {
  const { output } = project('chosen');
  expect(await output({ EA_BACKEND: 'ctypes' })).toBe('ctypes 11');
  expect(await output({ EA_BACKEND: 'fast' })).toContain(
    "ImportError: EA_BACKEND must be `ctypes` or `native`, but is 'fast'",
  );
});

it('calls the library that the Python module loaded', async () => {
  const { folder, output } = project('library');
  await buildSource(join(folder, 'other'), 'k', adding(2));
  expect(await output({ EA_LIBRARY_PATH: join(folder, 'other') })).toBe('native 12');
});

it('keeps the extension when only bodies and comments change', async () => {
  const { folder, output } = project('body');
  await bind(folder, `// Now documented.\n${adding(3)}`);
  expect(await output()).toBe('native 13');
});

it('passes over an extension of another interface', async () => {
  const { folder, output } = project('stale');
  await bind(folder, adding(1, 'f64').replace('+ 1', '+ 0.5'));
  expect(await output()).toBe('ctypes 10.5');
  expect(await output(NATIVE)).toContain('it was built for another interface');
});

it('passes over a file that is no extension', async () => {
  const { extension, output } = project('corrupt');
  writeFileSync(extension, 'not a library');
  expect(await output()).toBe('ctypes 11');
});

it.each([
  ['NumPy', 'import numpy; numpy.__version__ = "3.0.0"', 'built for NumPy 2, and this is 3.0.0'],
  ['Python', 'import numpy, sys; sys.abiflags = "t"', 'this Python has no stable ABI'],
])('passes over an extension for another ABI of %s', async (name, pretend, reason) => {
  const { output } = project(name);
  expect(await output({}, pretend)).toBe('ctypes 11');
  expect(await output(NATIVE, pretend)).toContain(reason);
});
