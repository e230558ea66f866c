import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { filesIn, workIn } from '../toolchain/testing';
import { recordOutputs, removeLeftovers } from './leftovers';

const ours = { metadata: { technologies: ['ea'] } };
const data = {
  root: 'a',
  metadata: { ea: { modules: [{ kind: 'source', name: 'k', path: 'k.ea' }] } },
  targets: { compile: ours, bind: ours, build: {} },
};
const WITH_KERNELS = { nodes: { a: { data } } };
const WITHOUT = { nodes: {} };
const OUTPUTS = ['dist/.build/rust/x.o', 'dist/lib/libk.so', 'dist/python/k.py'];

function build(...more) {
  const root = workIn(Object.fromEntries(['k.ea', ...OUTPUTS, ...more].map((p) => [`a/${p}`, ''])));
  const outputs = {
    compile: ['a/dist/lib/libk.so', 'a/notes.txt'],
    bind: ['a/dist/python'],
    build: ['a/dist/web'],
  };
  for (const [target, paths] of Object.entries(outputs)) {
    recordOutputs(root, WITH_KERNELS, [{ target: { project: 'a', target }, outputs: paths }]);
  }
  return root;
}

it('removes dist once the last kernel is gone', () => {
  const root = build();
  rmSync('a/k.ea');
  removeLeftovers(root, WITHOUT);
  expect(existsSync('a/dist')).toBe(false);
});

it('keeps what other tasks wrote, what lies outside dist, and what changed since', async () => {
  const others = ['dist/lib/index.js', 'dist/web/index.html', 'notes.txt'];
  const root = build(...others);
  await setTimeout(30);
  writeFileSync('a/dist/python/k.py', 'edited');
  rmSync('a/k.ea');
  removeLeftovers(root, WITHOUT);
  expect(filesIn('a')).toEqual([...others, 'dist/python/k.py'].sort());
});

it('keeps all while the project has other kernels, or is only hidden from Nx', () => {
  const root = build();
  removeLeftovers(root, WITHOUT);
  rmSync('a/k.ea');
  removeLeftovers(root, WITH_KERNELS);
  expect(filesIn('a')).toEqual(OUTPUTS);
});
