// Each folder of released/ is a copy of api/ as a release left it. Never write one again.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lostFrom } from './released';

const read = (...path: string[]) => readFileSync(join(import.meta.dirname, ...path), 'utf8');
const list = (...path: string[]) => readdirSync(join(import.meta.dirname, ...path));

/** Release 2 spelled these lines anew, with the same meaning, and its own copy holds them from there. */
const RESPELLED_SINCE_1 = {
  'core.txt': ['function formatDiagnostic('],
  'plugin-cmake.txt': ['const createNodes:'],
  'plugin-cpp.txt': ['const createNodes:'],
  'plugin-python.txt': ['const createNodes:', 'function printFfi('],
  'plugin-rust.txt': ['const createNodes:'],
  'plugin-torch.txt': ['const createNodes:'],
};

describe.each(list('released'))('release %s', (release) => {
  it.each(list('released', release))('has lost no line of %s', (file) => {
    const respelled = (release === '1' && RESPELLED_SINCE_1[file]) || [];
    expect(lostFrom(file, read('released', release, file), read('api', file))).toEqual(
      respelled.map((start) => expect.toSatisfy((line) => line.startsWith(start))),
    );
  });
});

it('notices a line that changes or moves, and none that is added', () => {
  const before = 'interface A {\n    a: string;\n}\n\ninterface B {\n}\n';
  const lostTo = (text) => lostFrom('core.txt', before, text);
  expect(lostTo(before.replace('B {', 'B {\n    b?: string;'))).toEqual([]);
  expect(lostTo(before.replace('a:', 'a?:'))).toEqual(['interface A { > a: string;']);
  expect(lostTo('interface A {\n}\n\ninterface B {\n    a: string;\n}\n')).toHaveLength(1);
});

it('notices an option or a choice that leaves', () => {
  const lostTo = (text) => lostFrom('core.options.txt', '{"a": {"enum": [1, 2]}, "b": {}}', text);
  expect(lostTo('{"a": {"enum": [0, 1, 2]}, "b": {}, "c": 1}')).toEqual([]);
  expect(lostTo('{"a": {"enum": [2]}}')).toEqual(['/a/enum[] = 1', '/b']);
});
