import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findPython, inScratch, writeFiles } from '@ea/core/toolchain';
import { expect, it } from 'vitest';
import { compileExtensions } from './native';
import { NUMPY, OLDEST_NUMPY } from './versions';

it('refuses a Python that says it is free-threaded', async () => {
  const script = `#!/bin/sh\nPYTHONPATH="\${0%/*}" exec '${await findPython([NUMPY])}' "$@"\n`;
  await inScratch(async (folder) => {
    writeFiles(folder, [
      { path: 'python', content: script, executable: true },
      {
        path: 'sitecustomize.py',
        content: 'import sys, sysconfig\nsysconfig.get_config_vars()\nsys.abiflags = "t"\n',
      },
    ]);
    const built = compileExtensions(['k'], folder, join(folder, 'python'));
    await expect(built).rejects.toThrow('is free-threaded');
  });
});

it('targets the oldest NumPy that a wheel accepts', () => {
  expect(readFileSync(join(__dirname, '../support/ea_call.h'), 'utf8')).toContain(
    `#define NPY_TARGET_VERSION NPY_${OLDEST_NUMPY.replace('.', '_')}_API_VERSION\n`,
  );
});
