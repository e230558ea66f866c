// The files in formats/ were written by the release that brought each version. Never write them again.
import { readMetadata, writeMetadata } from '@ea/core';
import { bindFiles, compileLibrary, loadSource, run, writeFiles } from '@ea/core/toolchain';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { CALLERS } from '../conformance/callers';
import { inModule, refused } from '../conformance/case';
import { buildSource } from '../conformance/fixtures';
import { python } from '../conformance/python/python';
import { conform } from '../conformance/suite';
import { array, f32, i32 } from '../conformance/values';
import { scratchFolder } from '../testing/files';
import { EA } from '../testing/repository';
import { succeeds } from '../testing/results';
import { OLD_PRINTER } from './old-printer';

const root = scratchFolder();
const name = 'version_1.ea.json';
const text = readFileSync(join(import.meta.dirname, 'formats', name), 'utf8');
const { module, diagnostics } = readMetadata({ name, text });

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
// The same programs, against the release's files and against its source as it compiles now.
const CASES = [
  ...inModule('version_1', ROWS),
  ...inModule('rebuilt', ROWS).map((row) => ({ ...row, unchecked: row.unchecked && 'formerly' })),
];

it('opens version 1 whole', () => {
  expect(diagnostics).toEqual([]);
  expect(JSON.parse(writeMetadata(module))).toMatchObject({
    ...JSON.parse(text),
    formatVersion: expect.any(Number),
  });
});

beforeAll(async () => {
  // The library holds the fingerprint of its day, whatever would be proven of its source now.
  const source = loadSource(join(import.meta.dirname, 'formats/version_1.ea'));
  const library = await compileLibrary({ ...source, module });
  writeFiles(join(root, 'lib'), [library, { path: name, content: text }]);
  await buildSource(join(root, 'lib'), 'rebuilt', source.file.text);
});

it('binds the source beside the files of version 1, as they are', async () => {
  const source = join(import.meta.dirname, 'formats/version_1.ea');
  const cwd = join(root, 'lib');
  const { ok, stderr } = await run(EA, ['bind', source, '--python', '--out-dir', '../bound'], {
    cwd,
  });
  expect(ok, stderr).toBe(true);
  expect(stderr).toContain('with other proofs and no guards');
  const call = 'import version_1 as k; print(k.chase([1], [5, 6]))';
  expect(await succeeds(python(['-c', call], join(root, 'bound')))).toBe('6\n');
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

describe.each(CALLERS)('version 1 in $language', ({ bind, drivers }) => {
  let bindings: string;
  beforeAll(async () => {
    bindings = await bind(
      root,
      [name, 'rebuilt.ea.json'].map((file) => join(root, 'lib', file)),
    );
  });
  for (const driver of drivers) conform(driver, () => bindings, CASES);
});
