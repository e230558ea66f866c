// Random kernels against a reference. EA_TEST_SEED gives other ones, and EA_TEST_ROUNDS more of them.
import { buildKernel, compilerVersion, findCompiler } from '@ea/core/toolchain';
import { language } from '@ea/plugin-python';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { SEED } from '../../../packages/core/src/model/testing';
import { diceFor } from '../../../packages/core/src/pipeline/testing/dice';
import { scratchFolder } from '../../testing/files';
import { bindInto } from '../fixtures';
import { python } from '../python/python';
import { DATA } from './expressions';
import { helpers, randomKernel } from './kernels';
import { compare, convert, isFloat } from './reference';

const scratch = scratchFolder();
const seeds = Array.from(
  { length: Number(process.env.EA_TEST_ROUNDS ?? 1) },
  (_, round) => SEED + round,
);
const newer = compilerVersion() !== '1.10.0';

/** The compiler, saying that it is 1.15. What we write for that version is valid in every one. */
async function later(folder: string): Promise<string> {
  const script = `#!/bin/sh\n[ "$1" = --version ] && exec echo ea 1.15.0\nexec '${await findCompiler()}' "$@"\n`;
  writeFileSync(join(folder, 'ea'), script, { mode: 0o755 });
  return join(folder, 'ea');
}

it.each(seeds)(
  'gives the results of the reference, unoptimised and optimised (seed %i)',
  async (seed) => {
    const root = join(scratch, String(seed));
    mkdirSync(root);
    const dice = diceFor(seed);
    const kernels = Array.from({ length: 200 }, (_, index) =>
      randomKernel(dice, `k${index}`, { guarded: index % 4 === 0, newer }),
    );
    const builds = {
      level0: { optLevel: 0 },
      level3: { optLevel: 3 },
      later: { compiler: await later(root) },
    };
    const modules = Object.keys(builds);
    const metadata = [];
    for (const [module, options] of Object.entries(builds)) {
      const source = join(root, `${module}.ea`);
      writeFileSync(source, [...helpers(newer), ...kernels.map(({ text }) => text)].join('\n'));
      metadata.push((await buildKernel(source, join(root, 'lib'), options)).metadata);
    }
    const job = {
      data: DATA,
      kernels: Object.fromEntries(kernels.map(({ name, type }) => [name, type])),
    };
    const asText = (_, value) => (typeof value === 'bigint' ? String(value) : value);
    writeFileSync(join(root, 'job.json'), JSON.stringify(job, asText));
    const args = [join(import.meta.dirname, 'call.py'), join(root, 'job.json'), ...modules];
    const result = await python(args, await bindInto(root, metadata, language));
    expect(result).toMatchObject({ ok: true, stderr: '' });

    const found = JSON.parse(result.stdout);
    expect(Object.keys(found)).toHaveLength(modules.length * kernels.length);
    const wrong = modules.flatMap((module) =>
      kernels.flatMap(({ name, text, type, written }) => {
        const values = found[`${module}.${name}`].map((each) =>
          isFloat(type) ? Number(each.replace('inf', 'Infinity')) : BigInt(each),
        );
        const at = values.findIndex(
          (value, index) => !compare(value, '==', written.get(index) ?? convert(0n, type)),
        );
        return at < 0
          ? []
          : `${module}: result[${at}] is ${values[at]}, not ${written.get(at)}\n${text}`;
      }),
    );
    expect(wrong.slice(0, 2)).toEqual([]);
  },
);
