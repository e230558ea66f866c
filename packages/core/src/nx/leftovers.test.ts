import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { writeFiles } from '../toolchain/system/files';
import { filesIn, workIn } from '../toolchain/testing';
import { recordOutputs, removeLeftovers } from './leftovers';

const ours = { metadata: { technologies: ['ea'] } };
const project = {
  root: 'a',
  metadata: { ea: { modules: [{ kind: 'source', name: 'k', path: 'k.ea' }] } },
  targets: {
    compile: { ...ours, outputs: ['{projectRoot}/dist/lib/libk.so', '{projectRoot}/notes.txt'] },
    bind: { ...ours, outputs: ['{projectRoot}/dist/python'] },
    build: { outputs: ['{projectRoot}/dist/web'] },
  },
};
const [WITH_KERNELS, WITHOUT] = [[project], []];
const OUTPUTS = ['dist/.build/rust/x.o', 'dist/lib/libk.so', 'dist/python/k.py'];

function build(...more) {
  const root = workIn(Object.fromEntries(['k.ea', ...OUTPUTS, ...more].map((p) => [`a/${p}`, ''])));
  for (const target of Object.keys(project.targets)) recordOutputs(root, project, target);
  return root;
}

it('removes dist once the last kernel is gone, with what the cache has restored', async () => {
  const root = build();
  await setTimeout(30);
  writeFileSync('a/dist/lib/libk.so', '');
  rmSync('a/k.ea');
  removeLeftovers(root, WITHOUT);
  expect(existsSync('a/dist')).toBe(false);
});

it('keeps what other tasks wrote, what lies outside dist, and what changed since', async () => {
  const others = ['dist/lib/index.js', 'dist/web/index.html', 'notes.txt'];
  const root = build(...others);
  await setTimeout(30);
  writeFileSync('a/dist/python/k.py', 'edited');
  writeFiles('a', [{ path: 'dist/.build/own.txt', content: '' }]);
  rmSync('a/k.ea');
  removeLeftovers(root, WITHOUT);
  expect(filesIn('a')).toEqual([...others, 'dist/.build/own.txt', 'dist/python/k.py'].sort());
});

it('keeps all while the project has other kernels, or is only hidden from Nx', () => {
  const root = build();
  removeLeftovers(root, WITHOUT);
  rmSync('a/k.ea');
  removeLeftovers(root, WITH_KERNELS);
  expect(filesIn('a')).toEqual(OUTPUTS);
});
