// EA_TEST_SEED gives other kernels, and EA_TEST_ROUNDS that many times as many.
import { runChecked } from '@ea/core/toolchain';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { SEED } from '../../../packages/core/src/model/testing';
import { scratchFolder } from '../../testing/files';
import { judgeSeed } from './oracle';

const program = join(scratchFolder(), 'oracle');
const seeds = Array.from({ length: Number(process.env.EA_TEST_ROUNDS ?? 1) }, (_, at) => SEED + at);

beforeAll(() =>
  runChecked('build the oracle', 'cc', [
    join(import.meta.dirname, 'oracle.c'),
    '-O1',
    '-ldl',
    '-o',
    program,
  ]),
);

it.each(seeds)(
  'sends no call that faults to the export, and refuses none that does not: %i',
  async (seed) => {
    const { wrong, counts } = await judgeSeed(seed, 100, program);
    expect(wrong.slice(0, 2)).toEqual([]);
    // The test says little unless many calls go each way.
    for (const way of ['bare', 'guarded', 'refused', 'stopped'])
      expect(counts[way]).toBeGreaterThan(50);
  },
);
