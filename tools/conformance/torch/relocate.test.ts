import { join } from 'node:path';
import { findPython, inScratch, runChecked, writeFiles } from '@ea/core/toolchain';
import { expect, it } from 'vitest';
import { HATCHLING } from '../../../packages/plugin-python/src/versions';
import { relocate } from '../../../packages/plugin-torch/src/relocate';

const USER = `"""import a"""
é = "é"; import math, a, a as b
import deep.inner
import deep.other as other
from deep.inner import (
    Y,
)
def late():
    from a import X
    return X
print(__doc__, math.floor(1.5), a.X, b.X, deep.inner.Y, other.Z, Y, late())
`;

it('keeps every form of import working, and changes no text', async () => {
  const sources = {
    'user.py': USER,
    'a.py': 'X = 2\n',
    'deep/__init__.py': '',
    'deep/inner.py': 'Y = 3\n',
    'deep/other.py': 'from .inner import Y\nZ = Y + 1\n',
  };
  const files = Object.entries(sources).map(([path, content]) => ({ path, content }));
  const python = await findPython([HATCHLING]);
  const moved = await relocate(files, 'acme.ops', ['user', 'a', 'deep'], python);
  const printed = await inScratch((cwd) => {
    writeFiles(join(cwd, 'acme/ops'), moved);
    return runChecked('import it', python, ['-c', 'import acme.ops.user'], { cwd });
  });
  expect(printed).toBe('import a 1 2 2 3 4 3 2\n');

  const broken = relocate([{ path: 'bad.py', content: 'import (' }], 'acme', [], python);
  await expect(broken).rejects.toThrow('bad.py: invalid syntax');
});
