// An editable install: a wheel that holds only a `.pth` file, which adds a folder to Python's path.
// Type checkers read such files too, and cannot see what an import hook would do.
import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { failure, quote } from '@ea/core';
import { inScratch, run, runChecked, writeFiles } from '@ea/core/toolchain';
import { REQUIRES_PYTHON } from './distribution';

export interface Editable {
  /** The distribution's. */
  readonly name: string;
  /** An absolute path. */
  readonly folder: string;
  readonly dependencies: readonly string[];
}

export interface EditableWheel {
  readonly fileName: string;
  readonly files: readonly { readonly path: string; readonly content: string }[];
}

const digest = (text: string, encoding: 'hex' | 'base64url'): string =>
  createHash('sha256').update(text).digest(encoding);

const linesOf = (lines: readonly string[]): string => lines.map((each) => `${each}\n`).join('');

export function editableWheel({ name, folder, dependencies }: Editable): EditableWheel {
  // Python runs a line of a `.pth` file that starts with `import`.
  const broken = [folder, ...dependencies].find((each) => /[\p{Cc}\p{Zl}\p{Zp}]/u.test(each));
  if (broken !== undefined) {
    throw failure(`${quote(broken)} holds a line break or a control character`, {
      hint: 'an editable install can record neither: remove it',
    });
  }
  if (!/^[a-z\d]([\w.-]*[a-z\d])?$/i.test(name)) {
    throw failure(`${quote(name)} cannot be the name of a distribution`, {
      hint: 'correct the `name` option of `package-python`',
    });
  }
  // pip passes over a version that it has, so another folder must give another version.
  const version = `0+editable.x${digest(linesOf([folder, ...dependencies]), 'hex').slice(0, 8)}`;
  const stem = name.toLowerCase().replace(/[-_.]+/g, '_');
  const info = `${stem}-${version}.dist-info`;
  const files = Object.entries({
    [`__editable__.${stem}.pth`]: [folder],
    [`${info}/METADATA`]: [
      'Metadata-Version: 2.1',
      `Name: ${name}`,
      `Version: ${version}`,
      `Requires-Python: ${REQUIRES_PYTHON}`,
      ...dependencies.map((each) => `Requires-Dist: ${each}`),
    ],
    [`${info}/WHEEL`]: [
      'Wheel-Version: 1.0',
      'Generator: @ea/plugin-python',
      'Root-Is-Purelib: true',
      'Tag: py3-none-any',
    ],
  }).map(([path, lines]) => ({ path, content: linesOf(lines) }));
  const record = files.map(
    ({ path, content }) =>
      `${path},sha256=${digest(content, 'base64url')},${Buffer.byteLength(content)}`,
  );
  return {
    fileName: `${stem}-${version}-py3-none-any.whl`,
    files: [
      ...files,
      { path: `${info}/RECORD`, content: linesOf([...record, `${info}/RECORD,,`]) },
    ],
  };
}

/** pip does the installing, so that it can list, replace and remove the result. */
export async function installEditable(python: string, editable: Editable): Promise<void> {
  const { fileName, files } = editableWheel(editable);
  const hint = 'correct the `python` option or EA_PYTHON';
  // An environment that uv made has no pip of its own.
  const hasPip = (await run(python, ['-I', '-c', 'import pip'], { timeLimit: 60, hint })).ok;
  const [installer, ...pip] = hasPip
    ? [python, '-m', 'pip']
    : ['python3', '-m', 'pip', '--python', python];
  await inScratch(async (cwd) => {
    writeFiles(join(cwd, 'files'), files);
    const members = readdirSync(join(cwd, 'files')).map((each) => `files/${each}`);
    const zip = ['-m', 'zipfile', '-c', fileName, ...members];
    await runChecked('write the wheel', python, zip, { cwd, timeLimit: 60 });
    await runChecked(
      `install ${editable.name}`,
      installer,
      [...pip, 'install', '--quiet', '--disable-pip-version-check', `./${fileName}`],
      {
        cwd,
        env: { PYTHONPATH: undefined },
        timeLimit: 3600,
        failureHint:
          'use a virtual environment that you can write to, and whose pip can reach its index',
      },
    );
  });
}
