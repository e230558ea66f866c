import { ROWS_HEADER } from '@ea/core';
import { pythonSupport, readSupport, type Support } from '@ea/plugin-python';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../root';
import { RUNTIME } from './layout';

const FOLDER = join(ROOT, 'support');
const PYTHON_FILES = [
  'internals.py',
  'arguments.py',
  'overlaps.py',
  'tensors.py',
  'schemas.py',
  'held.py',
  'calls.py',
  'sums.py',
  'pool.py',
  'walks.py',
  'layouts.py',
  'gradients.py',
  'batches.py',
  'transforms.py',
  'caches.py',
  'operators.py',
  'backends.py',
];

let cached: Support | undefined;

/** The Python plugin's support code, for its loader and arithmetic, and this package's own. */
export function torchSupport(): Support {
  if (cached) return cached;
  const [base, own] = [
    pythonSupport(),
    readSupport(...PYTHON_FILES.map((file) => join(FOLDER, file))),
  ];
  // What that plugin does for arrays, this one does for tensors, and at times under the same name.
  const names = new Set(own.helpers.map(({ name }) => name));
  return (cached = {
    imports: [...base.imports, ...own.imports],
    helpers: [...base.helpers.filter(({ name }) => !names.has(name)), ...own.helpers],
  });
}

/** Changes with this package's support code, in either language. */
export function supportDigest(): Buffer {
  const files = [...PYTHON_FILES, RUNTIME.header, ...RUNTIME.shared, ...RUNTIME.sources];
  const texts = [...files.map(supportText), readFileSync(ROWS_HEADER, 'utf8')];
  const text = texts.join('').replaceAll('\r\n', '\n');
  return createHash('sha256').update(text).digest();
}

export function supportText(file: string): string {
  return readFileSync(join(FOLDER, file), 'utf8');
}
