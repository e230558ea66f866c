import { createHash } from 'node:crypto';
import { existsSync, lstatSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { failure } from '../../model/diagnostic';
import { cachedWhole } from './cache';
import {
  chosenPython,
  interpreterOf,
  PYTHON_HINT,
  requirementName,
  SYSTEM_PYTHON,
  type PythonChoice,
} from './host';
import { runChecked } from './run';

const PRINT_MISSING = `
import sys
from importlib.metadata import distributions
print(*(name for name in sys.argv[1:] if not any(True for _ in distributions(name=name))))`;

const PRINT_IDENTITY = 'import sys; print(sys.version, sys.base_prefix)';

/**
 * An interpreter that has `requirements`, such as `numpy==2.4.6`. The user's own is taken with
 * whatever versions it has, and is never changed; failing one, see `managedPython`. That
 * one holds `managed`, so that tasks with different needs can share a large environment.
 */
export async function findPython(
  requirements: readonly string[],
  choice: PythonChoice = {},
  managed: readonly string[] = requirements,
): Promise<string> {
  const python = chosenPython(choice);
  if (!python) return managedPython(managed);

  const printed = await runChecked(
    'list the installed packages',
    python,
    ['-B', '-c', PRINT_MISSING, ...requirements.map(requirementName)],
    { timeLimit: 60, hint: 'correct the `python` option or EA_PYTHON' },
  );
  const missing = printed.split(/\s+/).filter((name) => name !== '');
  if (missing.length === 0) return python;
  throw failure(`\`${python}\` lacks ${missing.join(' and ')}`, {
    hint: `run \`${python} -m pip install ${missing.join(' ')}\``,
  });
}

/**
 * The interpreter of a virtual environment in the cache folder that holds just `requirements`.
 * The environment is renamed once it is whole, so run its tools with `-m`, not by their scripts.
 */
export async function managedPython(requirements: readonly string[]): Promise<string> {
  const sorted = requirements.toSorted();
  const base = await runChecked('start Python', SYSTEM_PYTHON, ['-c', PRINT_IDENTITY], {
    timeLimit: 60,
    hint: PYTHON_HINT,
  });
  const key = createHash('sha256')
    .update([base, ...sorted].join('\n'))
    .digest('hex');

  // Without `pyvenv.cfg` the interpreter would be the system's, and have its packages.
  const isWhole = (folder: string): boolean =>
    [interpreterOf(folder), join(folder, 'pyvenv.cfg')].every((path) => existsSync(path));
  const folder = await cachedWhole(`python-${key.slice(0, 16)}`, isWhole, async (staging) => {
    console.error(`Installing ${sorted.join(', ')} into a private environment. This happens once.`);
    await makeEnvironment(staging, sorted);
  });
  return interpreterOf(folder);
}

/**
 * The user's own interpreter. Failing one, this makes `.venv` in the workspace root with
 * `requirements`, and tasks use that from then on.
 */
export async function workspacePython(
  requirements: readonly string[],
  choice: PythonChoice & { readonly root: string },
): Promise<string> {
  const python = chosenPython(choice);
  if (python) return python;
  const folder = join(choice.root, '.venv');
  if (lstatSync(folder, { throwIfNoEntry: false })) {
    throw failure('this is not a virtual environment that works', {
      file: '.venv',
      hint: 'remove it, or name another Python with --python',
    });
  }
  console.error(`Making .venv, with ${requirements.join(', ')}.`);
  try {
    await makeEnvironment(folder, requirements);
    writeFileSync(join(folder, '.gitignore'), '*\n');
  } catch (error) {
    // Every task would take what is left for the user's own environment, and fail.
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
  return interpreterOf(folder);
}

async function makeEnvironment(folder: string, requirements: readonly string[]): Promise<void> {
  await runChecked('make a virtual environment', SYSTEM_PYTHON, ['-m', 'venv', folder], {
    timeLimit: 600,
    failureHint: PYTHON_HINT,
  });
  await runChecked(
    `install ${requirements.join(', ')}`,
    interpreterOf(folder),
    ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', ...requirements],
    {
      // Packages on the user's path would count as installed, and `--user` is refused here.
      env: { PYTHONPATH: undefined, PIP_USER: '0' },
      timeLimit: 3600,
      failureHint: 'check that pip can reach its index, or set EA_PYTHON to a Python that has them',
    },
  );
}
