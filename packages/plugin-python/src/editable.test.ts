import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inScratch, runChecked } from '@ea/core/toolchain';
import { expect, it } from 'vitest';
import { editableWheel, installEditable } from './editable';

const PLAIN = { name: 'Acme.image-ops', folder: '/work/dist/python', dependencies: [] };

it.each([
  [{ folder: '/a\nimport os' }, 'holds a line break'],
  [{ dependencies: ['scipy\nName: other'] }, 'holds a line break'],
  [{ name: '../up' }, 'cannot be the name of a distribution'],
])('refuses %j', (change, message) => {
  expect(() => editableWheel({ ...PLAIN, ...change })).toThrow(message);
});

it('installs where there is no pip, and moves with the workspace', () =>
  inScratch(async (scratch) => {
    const python = join(scratch, 'env/bin/python');
    await runChecked('make it', 'python3', ['-m', 'venv', '--without-pip', join(scratch, 'env')]);
    for (const place of ['first', 'à second, #2']) {
      const folder = join(scratch, place);
      mkdirSync(folder);
      writeFileSync(join(folder, 'k.py'), '');
      await installEditable(python, { ...PLAIN, folder });
      const found = await runChecked('import', python, ['-I', '-c', 'import k; print(k.__file__)']);
      expect(found).toBe(`${folder}/k.py\n`);
    }
  }));
