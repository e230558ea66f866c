import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inScratch, runChecked } from '@ea/core/toolchain';
import { expect, it } from 'vitest';
import { editableWheel, installEditable } from './editable';

const PLAIN = {
  name: 'Acme.image-ops',
  version: '0.1.0',
  folder: '/work/dist/python',
  dependencies: [],
};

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
      await installEditable(python, { ...PLAIN, folder }, join(folder, 'source'));
      const script = 'import k, os; os.write(1, os.fsencode(k.__file__))';
      for (const LC_ALL of ['C', 'C.UTF-8']) {
        const found = await runChecked('import', python, ['-I', '-c', script], { env: { LC_ALL } });
        expect(found).toBe(`${folder}/k.py`);
      }
    }

    const pip = (...args) =>
      runChecked('ask', 'python3', ['-m', 'pip', '--python', python, ...args]);
    const source = join(scratch, 'à second, #2/source');
    expect(JSON.parse(await pip('list', '--editable', '--format=json'))).toMatchObject([
      { version: '0.1.0+editable', editable_project_location: source },
    ]);
    expect(await pip('freeze')).toContain(`-e ${source}\n`);
    expect(await pip('install', '--no-index', 'acme-image-ops>=0.1')).toContain(
      'already satisfied',
    );
  }));
