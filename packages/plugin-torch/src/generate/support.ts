import { pythonSupport, readSupport, type Support } from '@ea/plugin-python';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = join(__dirname, '../../support');
const PYTHON_FILES = ['arguments.py', 'tensors.py', 'gradients.py', 'operators.py', 'backends.py'];

let cached: Support | undefined;

/** The Python plugin's support code, for its loader and arithmetic, and this package's own. */
export function torchSupport(): Support {
  if (cached) return cached;
  const parts = [pythonSupport(), readSupport(...PYTHON_FILES.map((file) => join(FOLDER, file)))];
  return (cached = {
    imports: parts.flatMap(({ imports }) => imports),
    helpers: parts.flatMap(({ helpers }) => helpers),
  });
}

export function supportText(file: string): string {
  return readFileSync(join(FOLDER, file), 'utf8');
}
