// A released name or option is never removed or narrowed. After adding one, `-u` rewrites these files.
import { run } from '@ea/core/toolchain';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { declarationsOf, optionsOf } from './api';

const PACKAGES = join(import.meta.dirname, '../../packages');

it.each(readdirSync(PACKAGES))('keeps the API and the options of %s', async (name) => {
  const folder = join(PACKAGES, name);
  await expect(declarationsOf(folder)).toMatchFileSnapshot(`api/${name}.txt`);
  await expect(optionsOf(folder)).toMatchFileSnapshot(`api/${name}.options.txt`);
});

it('keeps the flags of the command', async () => {
  const lines = [];
  for (const command of ['--lib', 'bind', 'verify']) {
    const { stdout } = await run(process.execPath, [
      join(PACKAGES, 'core/bin/ea.js'),
      command,
      '--help',
    ]);
    lines.push(`ea ${command}`, ...(stdout.match(/^ {2}-(\S| (?! ))*/gm) ?? []));
  }
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('api/command.txt');
});
