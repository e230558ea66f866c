import { join } from 'node:path';
import { expect, it } from 'vitest';
import { workIn } from '../../core/src/toolchain/testing';
import { checkOwnCode, ownCode } from './own-code';

const projectWith = (...paths) => workIn(Object.fromEntries(paths.map((path) => [path, ''])));

it('takes the whole top package, but no kernel and nothing that was built', () => {
  const taken = ['acme/__init__.py', 'acme/data/table.bin', 'acme/fast/tools.py'];
  const left = ['k.ea', 'k.ea.json', 'libk.so', '_k_native.abi3.so', '.env', '__pycache__/a.pyc'];
  const paths = [...taken, 'other/a.py', ...left.map((each) => `acme/fast/${each}`)];
  const root = projectWith(...paths.map((each) => join('src', each)));
  const own = ownCode(root, 'acme.fast', ['k']);
  expect(own.map(({ path }) => path)).toEqual(taken);
  checkOwnCode(root, 'acme.fast', ['k'], own);
});

it.each([
  ['src/acme/fast/k.py', '`acme.fast.k` is also the name'],
  ['src/acme/fast/k/__init__.py', '`acme.fast.k` is also the name'],
  ['src/acme/fast/k.abi3.so', '`acme.fast.k` is also the name'],
  ['src/acme/fast/_ea.py', '`acme.fast._ea` is also the name'],
  ['src/acme/fast.py', '`acme.fast` is also the name'],
  ['acme/__init__.py', 'move it to `src/acme`'],
])('refuses %s', (path, message) => {
  const root = projectWith(path);
  expect(() => checkOwnCode(root, 'acme.fast', ['k'], ownCode(root, 'acme.fast', ['k']))).toThrow(
    message,
  );
});
