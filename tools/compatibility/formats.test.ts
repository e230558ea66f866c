// The files in formats/ were written by the release that brought each version. Never write them again.
import { readMetadata, writeMetadata } from '@ea/core';
import { bindFiles, compileLibrary, loadSource, run, writeFiles } from '@ea/core/toolchain';
import { language } from '@ea/plugin-python';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { CALLERS } from '../conformance/callers';
import { JS } from '../conformance/js/caller';
import { inModule, refused } from '../conformance/case';
import { buildSource } from '../conformance/fixtures';
import { BACKENDS, buildNative, python } from '../conformance/python/python';
import { conform } from '../conformance/suite';
import { array, f32, i32, u8, written } from '../conformance/values';
import { scratchFolder } from '../testing/files';
import { EA } from '../testing/repository';
import { succeeds } from '../testing/results';
import { OLD_PRINTER } from './old-printer';

const root = scratchFolder();
const FORMATS = join(import.meta.dirname, 'formats');
const VERSIONS = ['version_1', 'version_2', 'version_3'];

function released(version) {
  const name = `${version}.ea.json`;
  const text = readFileSync(join(FORMATS, name), 'utf8');
  return { name, text, ...readMetadata({ name, text }) };
}

const x = f32([1, -2, 3, -4]);
const TALLY = { name: 'Tally', fields: { total: 'f32', kept: 'i32' } } as const;
const ROWS = [
  { call: 'above', about: 'has a count', args: [x, f32(2)], returns: [f32([3])] },
  { call: 'above', about: 'has a default', args: [x], usesDefaults: true, returns: [f32([1, 3])] },
  { call: 'tally', about: 'has a struct', args: [x], returns: [f32([1]), array(TALLY, [[1, 1]])] },
  { call: 'twice', about: 'is a kernel', args: [x], returns: [f32([2, -4, 6, -8])] },
  { call: 'twice', about: 'has a step', args: [f32([1])], refused: refused('requirement', '4') },
  { call: 'total', about: 'has a result', args: [i32([1, 2])], returns: [i32(3)] },
  {
    call: 'trace',
    about: 'has a size',
    args: [i32([1, 2, 3]), i32(2), i32(2)],
    refused: refused('size', '`cells`'),
  },
  {
    call: 'trace',
    about: 'has a requirement',
    args: [i32([]), i32(0), i32(2)],
    refused: refused('requirement', 'rows > 0'),
  },
  {
    call: 'chase',
    about: 'has unknown sizes',
    args: [i32([1]), i32([5, 6])],
    returns: [i32(6)],
    unchecked: true,
  },
];
const [table, slots] = [i32([5, 6]), written(f32([0, 0]), [1, 3])];
const ROWS_OF_2 = [
  { call: 'pick', about: 'has a twin', args: [table, i32([1, 0])], returns: [i32([6, 5])] },
  {
    call: 'pick',
    about: 'is stopped',
    args: [table, i32([2])],
    refused: refused('index', '`table`'),
  },
  {
    call: 'chase',
    about: 'is unchecked',
    args: [i32([1]), table],
    returns: [i32(6)],
    unchecked: true,
  },
  { call: 'positives', about: 'has a worst case', args: [x, slots], returns: [i32(2)] },
  { call: 'negate', about: 'is element-wise', args: [x], returns: [f32([-1, 2, -3, 4])] },
  { call: 'reverse', about: 'clobbers', args: [x], returns: [f32([-4, 3, -2, 1])] },
  { call: 'running', about: 'is not split', args: [table], returns: [i32([5, 11])] },
];
const ROWS_OF_3 = [
  {
    call: 'pick',
    about: 'has an include',
    args: [table, i32([2])],
    refused: refused('index', 'line 2 of shared.ea'),
  },
  {
    call: 'squeeze',
    about: 'counts its input',
    args: [u8([13, 10]), written(u8([0]), [10])],
    returns: [i32(1)],
  },
  { call: 'twice', about: 'has a multiple', args: [x], returns: [f32([2, -4, 6, -8])] },
  { call: 'fib', about: 'is open-ended', args: [i32(10)], returns: [i32(55)] },
];
// The same programs, against the release's files and against its source as it compiles now.
const CASES = [
  ...inModule('version_1', ROWS),
  ...inModule('rebuilt', ROWS).map((row) => ({ ...row, unchecked: row.unchecked && 'formerly' })),
  ...inModule('version_2', ROWS_OF_2),
  ...inModule('version_3', ROWS_OF_3),
];

it.each(VERSIONS)('opens %s whole', (version) => {
  const { text, module, diagnostics } = released(version);
  expect(diagnostics).toEqual([]);
  expect(JSON.parse(writeMetadata(module))).toMatchObject({
    ...JSON.parse(text),
    formatVersion: expect.any(Number),
  });
});

beforeAll(async () => {
  for (const version of VERSIONS) {
    const { name, text, module } = released(version);
    // The library holds the fingerprint of its day, whatever would be proven of its source now.
    const library = await compileLibrary({ ...loadSource(join(FORMATS, `${version}.ea`)), module });
    writeFiles(join(root, 'lib'), [library, { path: name, content: text }]);
  }
  await buildSource(
    join(root, 'lib'),
    'rebuilt',
    readFileSync(join(FORMATS, 'version_1.ea'), 'utf8'),
  );
});

it('binds the source beside the files of version 1, as they are', async () => {
  const source = join(FORMATS, 'version_1.ea');
  const cwd = join(root, 'lib');
  const { ok, stderr } = await run(EA, ['bind', source, '--python', '--out-dir', '../bound'], {
    cwd,
  });
  expect(ok, stderr).toBe(true);
  expect(stderr).toContain('with other proofs and no guards');
  const call = 'import version_1 as k; print(k.chase([1], [5, 6]))';
  expect(await succeeds(python(['-c', call], join(root, 'bound')))).toBe('6\n');
});

it('binds the source beside the files of version 2, whatever is proven of it now', async () => {
  const text = readFileSync(join(FORMATS, 'version_2.ea'), 'utf8');
  const cwd = join(root, 'lib');
  const bind = (source, ...flags) => {
    writeFiles(root, [{ path: 'version_2.ea', content: source }]);
    return run(EA, ['bind', '../version_2.ea', '--python', '--out-dir=../bound', ...flags], {
      cwd,
    });
  };
  await succeeds(bind(text));
  // Other bodies give other proofs, as another release may.
  const proven = text.replace('table[at[i]]', 'table[i] + at[i]').replace('= sum + x[i]', '= x[i]');
  expect(await bind(proven, '--strict')).toMatchObject({
    ok: true,
    stderr: expect.stringContaining('note: this is bound as it was compiled'),
  });
  const calls = 'import version_2 as k; print(k.corner([[1, 2], [3, 4]])); k.pick([5], [1])';
  expect(await python(['-c', calls], join(root, 'bound'))).toMatchObject({
    stdout: '4\n',
    stderr: expect.stringContaining('IndexError'),
  });
  for (const directive of ['// @unchecked', '// @inplace y: x'])
    expect((await bind(text.replace(directive, ''))).stderr).toContain('the interface has changed');
});

it.each(BACKENDS)('gives the library of version 2 stacks, with %s', async (backend) => {
  const folder = join(root, backend, 'python');
  const metadata = [join(root, 'lib/version_2.ea.json')];
  await bindFiles(metadata, language, folder, { native: true });
  if (backend === 'native') await buildNative(['version_2'], folder);
  const call =
    'import numpy, version_2 as k; print(k.corner(numpy.int32([[[1, 2], [3, 4]], [[5, 6], [7, 8]]])))';
  expect(await succeeds(python(['-c', call], folder, { EA_BACKEND: backend }))).toBe('[ 4 12]\n');
});

it('serves a printer that knows only the plan of the first release', async () => {
  const folder = join(root, 'old');
  const { warnings } = await bindFiles([join(root, 'lib/rebuilt.ea.json')], OLD_PRINTER, folder);
  expect(warnings.map(({ message }) => message)).toContainEqual(
    expect.stringContaining('`chase` needs guards, which the old binding lacks'),
  );
  const calls =
    'import rebuilt as k; print(k.chase([1], [5, 6]), k.total([1, 2])); k.trace([1], 2, 2)';
  const { stdout, stderr } = await python(['-c', calls], folder);
  expect(stdout).toBe('6 3\n');
  expect(stderr).toContain('`cells` must have at least 4 elements');
});

// With no source, there is no WebAssembly.
const NATIVE_JS = { ...JS, drivers: JS.drivers.slice(0, 1) };

describe.each([...CALLERS, NATIVE_JS])('each version in $language', ({ bind, drivers }) => {
  let bindings: string;
  beforeAll(async () => {
    bindings = await bind(
      root,
      [...VERSIONS, 'rebuilt'].map((name) => join(root, 'lib', `${name}.ea.json`)),
    );
  });
  for (const driver of drivers) conform(driver, () => bindings, CASES);
});
