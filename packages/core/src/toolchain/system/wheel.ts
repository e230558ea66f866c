import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { failure } from '../../model/diagnostic';
import type { Architecture } from '../../model/platform';
import { digest } from './digest';
import { hostArchitecture, PYTHON_HINT, SYSTEM_PYTHON } from './host';
import { runChecked } from './run';

/** A tool on PyPI, and the SHA-256 of its wheel for each machine. */
export interface PinnedWheel {
  readonly name: string;
  readonly version: string;
  readonly sha256: Readonly<Record<Architecture, string>>;
}

/**
 * Downloads a wheel into an empty folder, and returns its path. It goes through pip so that the user's
 * index, proxy and certificates apply. `otherwise` says how to do without.
 */
export async function fetchWheel(
  { name, version, sha256 }: PinnedWheel,
  folder: string,
  { title, otherwise }: { readonly title: string; readonly otherwise: string },
): Promise<string> {
  console.error(`Fetching ${title} (${name} ${version}) with pip. This happens once.`);
  const flags = ['--no-deps', '--only-binary=:all:', '--disable-pip-version-check', '--quiet'];
  await runChecked(
    `download ${title}`,
    SYSTEM_PYTHON,
    ['-m', 'pip', 'download', ...flags, '--dest', folder, `${name}==${version}`],
    {
      // That setting guards against installs, and nothing is installed.
      env: { PIP_REQUIRE_VIRTUALENV: '0' },
      timeLimit: 1800,
      hint: PYTHON_HINT,
      failureHint: `check that pip is installed and can reach its index, or ${otherwise}`,
    },
  );

  const [path] = readdirSync(folder).map((file) => join(folder, file));
  const expected = sha256[hostArchitecture()];
  const found = digest(path ? readFileSync(path) : '');
  if (path && found === expected) return path;
  throw failure(`the download of ${name} ${version} has SHA-256 ${found}, not ${expected}`, {
    hint: `it was discarded; run \`pip cache remove ${name.replace('-', '_')}\` and try again, or ${otherwise}`,
  });
}
