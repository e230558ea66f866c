// A released name or option is never removed or narrowed. After adding one, `-u` rewrites these files.
import { run } from '@ea/core/toolchain';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { EA, PACKAGES, ROOT } from '../testing/repository';
import { declarationsOf, optionsOf } from './api';

it.each(PACKAGES)('keeps the API and the options of %s', async (name) => {
  const folder = join(ROOT, 'packages', name);
  await expect(declarationsOf(folder)).toMatchFileSnapshot(`api/${name}.txt`);
  await expect(optionsOf(folder)).toMatchFileSnapshot(`api/${name}.options.txt`);
});

it('keeps the flags of the command', async () => {
  const lines = [];
  for (const command of ['--lib', 'bind', 'verify', 'annotate', 'build', 'check']) {
    const { stdout } = await run(EA, [command, '--help']);
    lines.push(`ea ${command}`, ...(stdout.match(/^ {2}-(\S| (?! ))*/gm) ?? []));
  }
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('api/command.txt');
});
