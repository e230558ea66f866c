// A released name or option is never removed or narrowed. After adding one, `-u` rewrites these files.
import { run } from '@ea/core/toolchain';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { EA, PACKAGES, ROOT } from '../testing/repository';
import { declarationsOf, optionsOf, withUnionsOf } from './api';

it.each(PACKAGES)('keeps the API and the options of %s', async (name) => {
  const folder = join(ROOT, 'packages', name);
  const path = join(import.meta.dirname, `api/${name}.txt`);
  const recorded = existsSync(path) ? readFileSync(path, 'utf8') : '';
  await expect(withUnionsOf(recorded, declarationsOf(folder))).toMatchFileSnapshot(path);
  await expect(optionsOf(folder)).toMatchFileSnapshot(`api/${name}.options.txt`);
});

it('keeps the flags of the command', async () => {
  const lines = [];
  for (const command of ['--lib', 'bind', 'verify', 'annotate', 'build']) {
    const { stdout } = await run(EA, [command, '--help']);
    lines.push(`ea ${command}`, ...(stdout.match(/^ {2}-(\S| (?! ))*/gm) ?? []));
  }
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('api/command.txt');
});
