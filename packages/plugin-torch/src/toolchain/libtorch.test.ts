import { inScratch, writeFiles } from '@ea/core/toolchain';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { findLibtorch } from './libtorch';

it.each([
  ['2.5.1+cpu', /need torch 2\.6 or later, but `.*` has 2\.5\.1\+cpu/],
  ['1.13.1', /need torch 2\.6 or later/],
  ['2.10.0a0', /has no C\+\+ headers/],
  ['3.0.0', /has no C\+\+ headers/],
])('says why it cannot build with torch %s', (version, message) =>
  inScratch(async (folder) => {
    const content = `#!/bin/sh\nprintf '${version}\\n1\\n/nowhere\\n'\n`;
    writeFiles(folder, [{ path: 'python', content, executable: true }]);
    await expect(findLibtorch(join(folder, 'python'))).rejects.toThrow(message);
  }),
);
