import { ROWS_HEADER } from '@ea/core';
import { runChecked } from '@ea/core/toolchain';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { SEED } from '../../../packages/core/src/model/testing';
import { scratchFolder } from '../../testing/files';

const program = join(scratchFolder(), 'rows');

it('judges overlap exactly, and walks each row once and in order', async () => {
  const flags = ['-std=c99', '-O2', '-Wall', '-Wextra', '-Werror', '-I', dirname(ROWS_HEADER)];
  const source = join(import.meta.dirname, 'rows.c');
  await runChecked('build the judge', 'cc', [...flags, source, '-o', program]);
  const printed = await runChecked('judge', program, [String(SEED)]);
  // It says little unless many cases go each way.
  for (const count of printed.trim().split(' ').map(Number)) {
    expect(count).toSatisfy((each) => each > 2000 && each < 80_000);
  }
});
