// One story in one workspace: each test starts where the one before it ended.
import { managedPython, readBinary, readFolder } from '@ea/core/toolchain';
import { unzipSync } from 'fflate';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { NUMPY } from '../../packages/plugin-python/src/versions';
import { TWICE } from './kernels';
import { createWorkspace, emptyWorkspace } from './workspace';

const PYINSTALLER = 'pyinstaller==6.22.3';

const workspace = createWorkspace(['python']);
const away = emptyWorkspace({ EA_LIBRARY_PATH: undefined, PYTHONPATH: undefined });
afterAll(() => [workspace, away].forEach(({ dispose }) => dispose()));

/** Every `utils` has one interface, so only a result shows that the wrong library was loaded. */
const times = (factor) => TWICE.replace('x * 2', `x * ${factor}`);
const settings = (name, more = {}) =>
  JSON.stringify({ targets: { 'bind-python': { options: { package: name } }, ...more } });
const uses = (...projects) =>
  `[tool.pytest.ini_options]\npythonpath = ${JSON.stringify(projects.map((each) => `../${each}/dist/python`))}\n`;

const wheelOf = (project) => readFolder(join(workspace.root, project, 'dist/python-package'))[0];
const filesOf = (project) => unzipSync(wheelOf(project).content);

const CALLS = `import random
import mylib, utils as loose
from acme.b import utils as b
from mylib import random as ours, utils as a
modules = a, b, loose, ours
print(*[each.twice(1) for each in modules], mylib.four_times(1), *{each.BACKEND for each in modules})
assert random.random is not None`;
const RESULTS = '2 3 5 7 4';

beforeAll(() => {
  workspace.configure({
    plugins: ['@ea/core/plugin', '@ea/plugin-python/plugin'],
    targetDefaults: { '@ea/core:compile': { options: { cpu: 'x86-64' } } },
  });
  workspace.write({
    '.gitignore': `${workspace.read('.gitignore')}dist/\n_version.py\n`,
    'a/project.json': settings('mylib', {
      'package-python': { options: { dependencies: ['scipy>=1'] } },
    }),
    'a/pyproject.toml': uses('b'),
    'a/utils.ea': times(2),
    'a/src/mylib/random.ea': times(7),
    'a/src/mylib/_version.py': 'VERSION = 1\n',
    'a/src/mylib/__init__.py':
      'from .utils import twice\n\ndef four_times(x):\n    return twice(twice(x))\n',
    'a/src/mylib/test_inside.py': `import pickle
from acme.b import utils as other
from . import four_times, utils

def test_inside():
    assert (four_times(1), other.twice(1), utils.BACKEND) == (4, 3, "native")
    assert pickle.loads(pickle.dumps(utils.twice)) is utils.twice
`,
    'b/project.json': settings('acme.b'),
    'b/utils.ea': times(3),
    'loose/utils.ea': times(5),
    'app/pyproject.toml': uses('a', 'b', 'loose'),
    'app/test_all.py': `def test_all(capsys):\n${CALLS.replace(/^/gm, '    ')}
    assert capsys.readouterr().out == "${RESULTS} native\\n"\n`,
  });
});

it('tests and packages projects that have modules of one name, and a consumer of all', async () => {
  const { output } = await workspace.pass('run-many', '-t', 'test-python', 'package-python');
  expect(output).toMatch(/test_inside\.py \./);
  expect(output).toMatch(/test_all\.py \./);
  expect(output).toContain('The bindings import: acme.b.utils.');
  expect(output).not.toContain('warning');
});

it('keeps one copy of the support code, and the own code beside it', () => {
  const files = filesOf('a');
  const text = (path) => Buffer.from(files[path]).toString();
  const names = ['__init__.py', '_ea.py', '_random_native.abi3.so', '_utils_native.abi3.so'];
  names.push('_version.py', 'librandom.so', 'libutils.so', 'py.typed', 'random.py');
  expect(
    Object.keys(files)
      .filter((path) => !path.includes('.dist-info/'))
      .sort(),
  ).toEqual([...names, 'test_inside.py', 'utils.py'].map((name) => `mylib/${name}`));
  expect(text('mylib/_ea.py')).toContain('def _load(');
  expect(text('mylib/utils.py').match(/^def \w+/gm)).toEqual(['def twice']);
  expect(text('a-0.1.0.dist-info/METADATA')).toContain('Requires-Dist: scipy>=1\n');
});

let python: string;

it('gives wheels that run side by side, on both back ends', async () => {
  python = await managedPython([NUMPY, PYINSTALLER]);
  const wheels = ['a', 'b', 'loose'].map(wheelOf);
  away.write(Object.fromEntries(wheels.map(({ path, content }) => [path, content])));
  await away.run(
    python,
    '-m',
    'pip',
    'install',
    '--no-deps',
    '--no-compile',
    '--target=site',
    ...wheels.map(({ path }) => path),
  );
  away.write({ 'app.py': CALLS });
  for (const backend of ['native', 'ctypes']) {
    const printed = await away.run(
      'env',
      'PYTHONPATH=site',
      `EA_BACKEND=${backend}`,
      python,
      'app.py',
    );
    expect(printed).toBe(`${RESULTS} ${backend}\n`);
  }
});

it('gives wheels, and plain modules, that PyInstaller bundles with no setting', async () => {
  // As `ea bind --python --native` leaves them.
  const plain = Object.entries(filesOf('loose')).filter(([path]) => /\.so$/.test(path));
  away.write({
    ...Object.fromEntries(plain.map(([path, content]) => [path.replace('utils/', ''), content])),
    'plain.py': workspace.read('loose/dist/python/utils.py'),
    'app.py': `${CALLS}\nimport plain\nprint(plain.twice(1), plain.BACKEND)`,
  });
  await away.run(python, '-m', 'PyInstaller', '--log-level=WARN', '--paths=site', 'app.py');
  for (const path of ['site', 'libutils.so', '_utils_native.abi3.so']) away.remove(path);
  expect(await away.run('dist/app/app')).toBe(`${RESULTS} native\n5 native\n`);

  // The system loader would give it another package's.
  away.remove('dist/app/_internal/mylib/libutils.so');
  await expect(away.run('dist/app/app')).rejects.toThrow('bundle it and any native module beside');
});

it('binds again after an edit to the own code, even ignored, but compiles nothing', async () => {
  workspace.write({ 'a/src/mylib/_version.py': 'VERSION = 2\n' });
  const { tasks } = await workspace.pass('run', 'a:native-python');
  expect(tasks).toMatchObject({
    'a:compile': 'cached',
    'a:bind-python': 'ran',
    'a:native-python': 'cached',
  });
  expect(workspace.read('a/dist/python/mylib/_version.py')).toBe('VERSION = 2\n');
});

it('warns where two projects collide, says why `random.ea` fails, and tags each wheel truly', async () => {
  const compile = (options) => ({ compile: { options } });
  workspace.write({
    'b/project.json': settings(
      false,
      compile({ cpu: 'generic', targetTriple: 'aarch64-unknown-linux-gnu' }),
    ),
    'a/project.json': settings('mylib', compile({ avx512: true })),
    'loose/random.ea': TWICE,
    'loose/test_dice.py': 'import random\n\ndef test():\n    assert random.random() < 1\n',
  });
  const { tasks, output } = await workspace.nx('run-many', '-t', 'test-python', 'package-python');

  const both = 'warning: the projects `b` and `loose` both give Python `utils`, so';
  expect(output).toContain(`${both} only one can be imported`);
  expect(output).toContain(`${both} their wheels would overwrite each other`);

  expect(tasks['loose:test-python']).toBe('failed');
  expect(output).toContain("this may be why: `random.py` would shadow Python's own module");

  expect(wheelOf('a').path).toBe('a-0.1.0-py3-none-linux_x86_64.whl');
  expect(output).toContain('this wheel needs `avx512`');

  expect(wheelOf('b').path).toBe('b-0.1.0-py3-none-manylinux_2_17_aarch64.whl');
  expect(output).toContain('b/dist/lib/libutils.so: it is for another architecture');
  const binaries = Object.entries(filesOf('b')).filter(([path]) => path.endsWith('.so'));
  away.write(Object.fromEntries(binaries));
  expect(binaries.map(([path]) => [path, readBinary(join(away.root, path)).architecture])).toEqual([
    ['utils/_utils_native.abi3.so', 'aarch64'],
    ['utils/libutils.so', 'aarch64'],
  ]);
});
