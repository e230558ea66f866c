// Unreadable memory judges the guards of generated kernels. EA_TEST_SEED gives other ones.
import { buildKernel } from '@ea/core/toolchain';
import { language } from '@ea/plugin-python';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { SEED } from '../../../packages/core/src/model/testing';
import { diceFor } from '../../../packages/core/src/pipeline/testing/dice';
import { HELPERS } from '../../../packages/core/src/pipeline/testing/ordinary';
import { RECKLESS_HELPERS, wildKernel } from '../../../packages/core/src/pipeline/testing/wild';
import { scratchFolder } from '../../testing/files';
import { bindInto } from '../fixtures';
import { python } from '../python/python';

const root = scratchFolder();

it('stops just the calls that would crash, and gives the same bits for all others', async () => {
  const dice = diceFor(SEED);
  const kernels = Array.from({ length: 48 }, (_, index) =>
    wildKernel(dice, `k${index}`, index % 4 > 0),
  );
  const metadata = [];
  for (const optLevel of [0, 3]) {
    const source = join(root, `level${optLevel}.ea`);
    writeFileSync(source, [HELPERS, RECKLESS_HELPERS, ...kernels].join('\n'));
    metadata.push((await buildKernel(source, join(root, 'lib'), { optLevel })).metadata);
  }
  const bindings = await bindInto(root, metadata, language);
  const args = [join(import.meta.dirname, 'judge.py'), String(SEED), '16', 'level0', 'level3'];
  const result = await python(args, bindings);
  expect(result).toMatchObject({ ok: true, stderr: '' });

  const counts = JSON.parse(result.stdout);
  const wrong = Object.keys(counts).flatMap((verdict) => {
    const [, index] = /^k(\d+):/.exec(verdict) ?? [];
    return index ? `${verdict}\n${kernels[index]}` : [];
  });
  expect(wrong.slice(0, 2)).toEqual([]);
  // The test says little unless many calls go each way.
  expect(Math.min(counts.agreed, counts.stopped)).toBeGreaterThan(100);
});
