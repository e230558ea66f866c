// The tutorial, and the other pages that go on from its result. Each test starts where the one before it ended.
import { managedPython, run } from '@ea/core/toolchain';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { python as withMypy, running } from '../conformance/python/python';
import { installTarballs, packedWorkspace } from '../e2e/tarballs';
import { PYRIGHT } from '../scripts/versions.mjs';
import { succeeds } from '../testing/results';
import { follow, pathTo, runPython, shell, tryShell } from './follow';
import { section } from './pages';

const { workspace } = packedWorkspace();
const { root, write, read, edit, list } = workspace;
afterAll(workspace.dispose);

const KERNEL = 'kernels/linalg.ea';
const interpreter = join(root, '.venv/bin/python');
/** A newcomer has no environment, and nothing may be installed into that of the test's runner. */
const NEW = { EA_PYTHON: '', VIRTUAL_ENV: '', PYTHONPATH: '', PIP_COMPILE: '0' };
const ACTIVE = { ...NEW, ...pathTo(interpreter), VIRTUAL_ENV: join(root, '.venv') };

const python = (args, cwd) => running(async () => interpreter)(args, cwd, { PYTHONPATH: '' });
const evaluate = (expression) =>
  succeeds(python(['-c', `from kernels import linalg; print(${expression})`], root));
const sideOf = (diff, sign) =>
  diff.replace(new RegExp(`^[^ ${sign}].*\n`, 'gm'), '').replace(/^./gm, '');

beforeAll(async () => {
  // This stands for the install from git, which has a test of its own.
  await installTarballs(workspace);
  await workspace.pass('g', '@ea/plugin-python:init');
});

describe('the tutorial', () => {
  it('opens with the commands that the install from git is tested by', () => {
    const [commands] = section('docs/getting-started.md', 'Install', 'sh');
    const [tested] = section('docs/installing.md', 'From git', 'sh');
    expect(commands).toBe(`npm init -y\n${tested}`);
  });

  it('is warned of its mistake, and led to the section that explains it', async () => {
    await follow(workspace, 'docs/getting-started.md', 'Write a kernel', NEW);
    const [command, warning, diff] = section(
      'docs/getting-started.md',
      'Catch a mistake',
      'sh',
      'text',
      'diff',
    );
    expect(await shell(workspace, command, NEW)).toContain(warning);
    expect(await shell(workspace, /see: (.*)/.exec(warning)[1])).toMatch(
      /^### A loop skips the last elements\n[^#]*@require n % 8 == 0[^#]*$/,
    );
    edit(KERNEL, sideOf(diff, '-'), sideOf(diff, '+'));
  });

  it('is annotated', async () => {
    const [command, diff] = section(
      'docs/getting-started.md',
      'Give it a natural signature',
      'sh',
      'diff',
    );
    expect(await shell(workspace, command)).toContain(diff);
    expect(read(KERNEL)).toContain(sideOf(diff, '+'));
  });

  it('imports the binding in the workspace root, on the native back end', async () => {
    const [commands, session] = section(
      'docs/getting-started.md',
      'Call it from Python',
      'sh',
      'python',
    );
    const printed = await shell(workspace, `${commands}command -v python`, NEW);
    expect(printed).toContain('.venv/bin/python now imports from kernels/dist/python.');
    expect(printed).not.toContain('warning');
    expect(printed.trimEnd().split('\n').at(-1)).toBe(interpreter);
    await runPython(python, root, session, 'assert linalg.BACKEND == "native"');
    expect(read('.venv/.gitignore')).toBe('*\n');
  });

  it('is typed there, for mypy and for pyright', async () => {
    write({
      'typed.py': `import numpy as np
from kernels import linalg
reveal_type(linalg.matvec(np.ones((2, 2), np.float32), [1, 2]))
linalg.matvec([[1.0]])
`,
    });
    const mypy = ['-m', 'mypy', '--strict', '--python-executable', interpreter, 'typed.py'];
    const pyright = ['-m', 'pyright', '--pythonpath', interpreter, 'typed.py'];
    // Without the variable, it asks PyPI for a newer version.
    const env = { ...ACTIVE, PYRIGHT_PYTHON_IGNORE_WARNINGS: '1' };
    for (const { stdout } of [
      await withMypy(mypy, root, NEW),
      await run(await managedPython([PYRIGHT]), pyright, { cwd: root, env }),
    ]) {
      expect(stdout).toMatch(/typed\.py:3:.*(ndarray|NDArray).*(float32|_32Bit)/);
      expect(stdout.match(/.*error:.*/g)).toEqual([expect.stringMatching(/typed\.py:4:.*"x"/)]);
    }
  });

  it('passes its tests', async () => {
    const printed = await follow(workspace, 'docs/getting-started.md', 'Test it', ACTIVE);
    expect(printed).toContain('4 passed');
    expect(printed).toContain('linalg: 1 passed');
  });

  it('imports the new kernel after an edit and a build', async () => {
    const source = read(KERNEL);
    // Both a body and the interface.
    const added = 'export func answer() -> i32 { return 42 }\n';
    write({ [KERNEL]: source.replace('splat(0.0)', 'splat(1.0)') + added });
    await shell(workspace, 'npx nx run kernels:native-python', ACTIVE);
    expect(await evaluate('linalg.BACKEND, linalg.answer(), linalg.matvec([[2]], [3])')).toBe(
      'native 42 [10.]\n',
    );
    write({ [KERNEL]: source });
  });

  it('builds a wheel, which replaces the editable install and passes the tests', async () => {
    const printed = await follow(workspace, 'docs/getting-started.md', 'Build the wheel', ACTIVE);
    expect(printed).toMatch(/Successfully installed kernels-0\.1\.0[^]*4 passed/);
    expect(list('kernels/dist/python-package')).toEqual([
      expect.stringMatching(/^kernels-0\.1\.0-py3-none-manylinux_2_\d+_x86_64\.whl$/),
    ]);
    expect(await evaluate('linalg.BACKEND, linalg.__file__')).toMatch(/^native .*site-packages/);
  });
});

it("packaging.md's settings and commands are the tutorial's", () => {
  const [settings] = section('docs/packaging.md', 'Choose a CPU first', 'json');
  const [commands] = section('docs/packaging.md', 'The wheel', 'sh');
  const [project, tested] = section('docs/getting-started.md', 'Build the wheel', 'jsonc', 'sh');
  expect(JSON.parse(project.replace(/^\/\/.*|,(?=\s*\})/g, ''))).toMatchObject(
    JSON.parse(settings),
  );
  expect(tested).toContain(commands);
});

describe('`develop`', () => {
  it('replaces the wheel in turn, and pip can remove it', async () => {
    await follow(workspace, 'docs/python.md', 'Importing from the workspace', NEW);
    expect(await evaluate('linalg.__file__')).toBe(
      `${root}/kernels/dist/python/kernels/linalg.py\n`,
    );
    await shell(workspace, 'pip uninstall --yes kernels', ACTIVE);
    const { stderr } = await python(['-c', 'from kernels import linalg'], root);
    expect(stderr).toContain("cannot import name 'linalg' from 'kernels'");
  });

  it('leaves a `.venv` that does not work as it is', async () => {
    workspace.remove('.venv/bin');
    const { ok, stdout } = await tryShell(workspace, 'npx nx g @ea/plugin-python:develop', NEW);
    expect([ok, stdout]).toEqual([false, expect.stringContaining('not a virtual environment')]);
    expect(list('.venv')).toContain('lib');
  });
});
