// An editable install: a wheel that holds only a `.pth` file, which adds a folder to Python's path.
// Type checkers read such files too, and cannot see what an import hook would do.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { failure, printToml, quote } from '@ea/core';
import { replaceFolder, run, runChecked, type OutputFile } from '@ea/core/toolchain';
import { REQUIRES_PYTHON } from './distribution';
import { ROOT } from './root';

export interface Editable {
  /** The distribution's. */
  readonly name: string;
  /** That of the project's wheel. */
  readonly version: string;
  /** An absolute path. */
  readonly folder: string;
  readonly dependencies: readonly string[];
}

const BACKEND = 'editable_backend';

const digest = (text: string): string => createHash('sha256').update(text).digest('base64url');

const linesOf = (lines: readonly string[]): string => lines.map((each) => `${each}\n`).join('');

/** Python reads the file in the locale's encoding, and does not start if it cannot. So it is ASCII. */
function pathLine(folder: string): string {
  if (/^[ -~]*$/.test(folder)) return folder;
  const bytes = encodeURIComponent(folder).replaceAll('%2F', '/').replaceAll('%', '\\x');
  return `import os, sys; sys.path.append(os.fsdecode(b"${bytes}"))`;
}

/** The wheel's files. */
export function editableWheel(editable: Editable): OutputFile[] {
  const { name, folder, dependencies } = editable;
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
  // It meets what the wheel's version would, but pip does not take it for that wheel, and keep it.
  const version = `${editable.version}${editable.version.includes('+') ? '.' : '+'}editable`;
  const stem = name.toLowerCase().replace(/[-_.]+/g, '_');
  const info = `${stem}-${version}.dist-info`;
  const files = Object.entries({
    [`__editable__.${stem}.pth`]: [pathLine(folder)],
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
    ({ path, content }) => `${path},sha256=${digest(content)},${Buffer.byteLength(content)}`,
  );
  return [...files, { path: `${info}/RECORD`, content: linesOf([...record, `${info}/RECORD,,`]) }];
}

/** Writes a project into `source`, for pip to install. So pip can list, freeze, replace and remove the result. */
export async function installEditable(
  python: string,
  editable: Editable,
  source: string,
): Promise<void> {
  const system = { requires: [], 'build-backend': BACKEND, 'backend-path': ['.'] };
  const backend = `${BACKEND}.py`;
  replaceFolder(source, [
    { path: 'pyproject.toml', content: printToml({ 'build-system': system }) },
    { path: backend, content: readFileSync(join(ROOT, 'support/wheel', backend)) },
    ...editableWheel(editable).map((file) => ({ ...file, path: `wheel/${file.path}` })),
  ]);
  const hint = 'correct the `python` option or EA_PYTHON';
  // An environment that uv made has no pip of its own.
  const hasPip = (await run(python, ['-I', '-c', 'import pip'], { timeLimit: 60, hint })).ok;
  const [installer, ...pip] = hasPip
    ? [python, '-m', 'pip']
    : ['python3', '-m', 'pip', '--python', python];
  await runChecked(
    `install ${editable.name}`,
    installer,
    [...pip, 'install', '--quiet', '--disable-pip-version-check', '--editable=.'],
    {
      cwd: source,
      env: { PYTHONPATH: undefined },
      timeLimit: 3600,
      failureHint:
        'use a virtual environment that you can write to, and whose pip can reach its index',
    },
  );
}
